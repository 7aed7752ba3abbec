namespace RespLru.Engine;

/// <summary>What a command does with a key, in the flags of Redis's key specifications.</summary>
/// <remarks>Declarations use the combinations at the end.</remarks>
[Flags]
internal enum KeyUse
{
    None = 0,

    // What happens to the stored value: exactly one of these.
    ReadsOnly = 1 << 0,
    ReadsAndWrites = 1 << 1,
    Overwrites = 1 << 2,
    Removes = 1 << 3,

    // What happens to the user's data, which is what permissions go by.
    Accesses = 1 << 4,
    Updates = 1 << 5,
    Inserts = 1 << 6,
    Deletes = 1 << 7,

    /// <summary>A shard channel. It is declared as a key because a cluster routes by it.</summary>
    Channel = 1 << 8,

    /// <summary>Options decide the use, and the other flags give the most that it can be.</summary>
    Varies = 1 << 9,

    /// <summary>No fixed rule could find all of these keys, so a client must ask COMMAND GETKEYS.</summary>
    Incomplete = 1 << 10,

    Read = ReadsOnly | Accesses,
    Modify = ReadsAndWrites | Accesses | Updates,
    Take = ReadsAndWrites | Accesses | Deletes,
    Insert = ReadsAndWrites | Inserts,
    Update = ReadsAndWrites | Updates,
    Delete = ReadsAndWrites | Deletes,
    Overwrite = Overwrites | Updates,
    Create = Overwrites | Inserts,
}

/// <summary>Spells a <see cref="KeyUse"/> as COMMAND does.</summary>
internal static class KeyUseNames
{
    /// <summary>In the order of their bits.</summary>
    private static readonly string[] All =
        ["RO", "RW", "OW", "RM", "access", "update", "insert", "delete", "not_key", "variable_flags", "incomplete"];

    public static IEnumerable<string> Names(this KeyUse use) => All.Where((_, bit) => ((int)use & (1 << bit)) != 0);
}
