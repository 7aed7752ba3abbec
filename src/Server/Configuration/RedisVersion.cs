namespace RespLru.Configuration;

/// <summary>The version of Redis that a server stands in for: the value of <c>redis-version</c>.</summary>
internal sealed class RedisVersion
{
    public const string Choices = "6.0|6.2|7.0|7.2|7.4|8.0|8.2|8.4|8.6|8.8|8.x";

    /// <summary>What is reported for each series, unless a patch release is named.</summary>
    private static readonly Version[] Releases =
    [
        new(6, 0, 20), new(6, 2, 14), new(7, 0, 15), new(7, 2, 4), new(7, 4, 1),
        new(8, 0, 0), new(8, 2, 0), new(8, 4, 0), new(8, 6, 2), new(8, 8, 0),
    ];

    private RedisVersion(string name, Version reported) => (Name, Reported) = (name, reported);

    /// <summary>
    /// The default. It refuses nothing, not even the few commands that came after the version it reports.
    /// </summary>
    public static RedisVersion Newest { get; } = new("8.x", Releases[^1]);

    /// <summary>The directive's value.</summary>
    public string Name { get; }

    /// <summary>What INFO, HELLO and scripts are told.</summary>
    public Version Reported { get; }

    /// <summary>True when replies keep the fields and the error texts of Redis 7.4.</summary>
    public bool IsBefore8 => Reported.Major < 8;

    /// <summary>Takes a series such as <c>7.2</c>, or one of its releases such as <c>7.2.5</c>.</summary>
    public static RedisVersion Parse(string text)
    {
        if (text == "8" || text.Equals(Newest.Name, StringComparison.OrdinalIgnoreCase))
        {
            return Newest;
        }

        return Version.TryParse(text, out Version? given) && given is { Revision: < 0, Build: <= byte.MaxValue }
            && Array.Find(Releases, known => known.Major == given.Major && known.Minor == given.Minor) is { } usual
                ? new RedisVersion(given.ToString(), given.Build < 0 ? usual : given)
                : throw new ConfigurationException(
                    "argument(s) must be one of the following: " + string.Join(", ", Choices.Split('|')));
    }

    /// <summary>Whether it has what came in a version such as <c>"6.2.0"</c>. What is ours has no version.</summary>
    public bool Has(string since) => this == Newest || since.Length == 0 || Version.Parse(since) <= Reported;
}
