namespace RespLru.Tests.Support.Differential;

/// <summary>A pattern for commands, in the language of <see cref="TemplateExpander"/>.</summary>
/// <param name="Pattern">One command, or several with semicolons between them.</param>
/// <param name="Weight">How often it is drawn, against the other templates.</param>
/// <param name="Comparison">How replies are compared; exactly, unless given.</param>
public sealed record CommandTemplate(string Pattern, int Weight = 1, Comparison? Comparison = null)
{
    /// <summary>The oldest Redis that the tests run against.</summary>
    public const string OldestRedis = "7.0";

    /// <summary>The oldest Redis that it can be compared with, such as <c>"7.4"</c> or <c>"8.2"</c>.</summary>
    public string Since { get; init; } = OldestRedis;

    /// <summary>Whether it is sometimes spoiled on purpose. Turn it off where that could block or run away.</summary>
    public bool Mutates { get; init; } = true;

    public bool RunsOn(Version redis) => redis >= Version.Parse(Since);
}
