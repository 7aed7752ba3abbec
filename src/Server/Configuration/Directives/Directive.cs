using System.Diagnostics;
using System.Text;
using System.Text.Unicode;

namespace RespLru.Configuration.Directives;

/// <summary>One row of the table that feeds flags, config files, CONFIG, <c>--help</c> and the manual.</summary>
/// <remarks>Values cross as bytes because a password need not be text.</remarks>
/// <param name="Name">The name, in lower case.</param>
/// <param name="Syntax">How a value is spelled.</param>
/// <param name="Read">Spells the current value as CONFIG GET does.</param>
/// <param name="Write">Stores a value, or throws <see cref="ConfigurationException"/> and changes nothing.</param>
internal sealed record Directive(
    string Name,
    Syntax Syntax,
    Func<ServerSettings, byte[]> Read,
    Action<ServerSettings, byte[]> Write)
{
    /// <summary>An older name that Redis still answers to.</summary>
    public string? Alias { get; init; }

    public DirectiveEffect Effect { get; init; }

    public DirectiveTraits Traits { get; init; }

    /// <summary>
    /// What it does; or, for one that is refused, why; or, for one without effect, the warning that setting it earns.
    /// </summary>
    public string Summary { get; init; } = "";

    public bool Has(DirectiveTraits trait) => (Traits & trait) != 0;

    public string ReadText(ServerSettings settings) => Encoding.UTF8.GetString(Read(settings));

    /// <summary>A directive whose values are text.</summary>
    public static Directive OfText(
        string name, Syntax syntax, Func<ServerSettings, string> read, Action<ServerSettings, string> write) => new(
        name,
        syntax,
        settings => Encoding.UTF8.GetBytes(read(settings)),
        (settings, value) => write(settings, Decode(value)));

    /// <summary>A directive that is one property of the settings.</summary>
    public static Directive OfProperty<T>(
        string name,
        Syntax<T> syntax,
        Func<ServerSettings, T> get,
        Action<ServerSettings, T> set,
        string summary,
        DirectiveTraits traits = DirectiveTraits.None)
    {
        Directive directive = OfText(
            name,
            syntax,
            settings => syntax.Format(get(settings)),
            (settings, text) => set(settings, syntax.Parse(text)));
        return directive with { Summary = summary, Traits = traits };
    }

    /// <summary>
    /// A directive that may be given many times, and that is kept as a <see cref="ConfigStatement"/>.
    /// </summary>
    public static Directive OfStatement(string name, string hint, string summary) =>
        new(name, Syntax.Text with { Hint = hint, IsList = true }, _ => [], (_, _) => throw new UnreachableException())
        {
            Summary = summary,
            Traits = DirectiveTraits.Statement | DirectiveTraits.StartupOnly | DirectiveTraits.Secret,
        };

    private static string Decode(byte[] value) => Utf8.IsValid(value) && !value.Contains((byte)0)
        ? Encoding.UTF8.GetString(value)
        : throw new ConfigurationException("argument must be UTF-8 text without zero bytes");
}
