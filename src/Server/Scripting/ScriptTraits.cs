namespace RespLru.Scripting;

/// <summary>What a script declares about itself, in its first line or when it registers a function.</summary>
[Flags]
internal enum ScriptTraits
{
    None = 0,
    NoWrites = 1 << 0,
    AllowOom = 1 << 1,
    AllowStale = 1 << 2,

    // These two concern clusters, so a standalone server only reports them.
    NoCluster = 1 << 3,
    AllowCrossSlotKeys = 1 << 4,

    /// <summary>A script without a shebang, which is checked command by command rather than before it starts.</summary>
    Undeclared = 1 << 5,
}

internal static class ScriptTraitNames
{
    /// <summary>In the order of their bits.</summary>
    private static readonly string[] Names =
        ["no-writes", "allow-oom", "allow-stale", "no-cluster", "allow-cross-slot-keys"];

    public static ScriptTraits? Parse(string name) =>
        Array.IndexOf(Names, name) is >= 0 and int bit ? (ScriptTraits)(1 << bit) : null;

    public static string[] Of(ScriptTraits traits) => [.. Names.Where((_, bit) => ((int)traits & (1 << bit)) != 0)];
}
