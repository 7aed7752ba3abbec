namespace RespLru.Values.Streams;

/// <summary>What removing an entry does about the groups that have yet to read or acknowledge it.</summary>
internal enum GroupReferences
{
    /// <summary>KEEPREF: it stays pending where it was.</summary>
    Keep,

    /// <summary>DELREF: it stops being pending in every group.</summary>
    Delete,

    /// <summary>ACKED: it is removed only if every group has read and acknowledged it.</summary>
    RequireNone,
}

/// <summary>Which entries to drop from the head: those beyond a length, and those below an ID.</summary>
/// <param name="MaxLength">The number of entries to keep.</param>
/// <param name="MinId">The least ID to keep.</param>
/// <param name="WholeBlocksOnly">Stop at the first block that holds an entry to keep, as <c>~</c> asks.</param>
/// <param name="Limit">Stop at the block that would take the number dropped past this.</param>
/// <param name="References">With any but the default, entries go one by one and never in whole blocks.</param>
internal readonly record struct StreamTrim(
    long MaxLength = long.MaxValue,
    StreamId MinId = default,
    bool WholeBlocksOnly = false,
    long Limit = long.MaxValue,
    GroupReferences References = GroupReferences.Keep)
{
    /// <summary>
    /// Redis stops at the block in which the threshold falls, even if it had to pass over referenced entries. A
    /// replayed trim goes on, since its blocks may not end where those of the first one did.
    /// </summary>
    public bool GoesPastBlock { get; init; }
}
