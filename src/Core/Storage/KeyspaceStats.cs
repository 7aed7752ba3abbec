namespace RespLru.Storage;

/// <summary>The keyspace's counters that CONFIG RESETSTAT clears.</summary>
internal sealed class KeyspaceStats
{
    private const int RememberedVictims = 128;

    private long[]? _victimIdleSeconds;

    public long Hits { get; set; }

    public long Misses { get; set; }

    public long ExpiredKeys { get; set; }

    public long ExpiredMembers { get; set; }

    /// <summary>Those of <see cref="ExpiredKeys"/> that went without being looked up.</summary>
    public long ExpiredKeysUnasked { get; set; }

    public long ExpiredMembersUnasked { get; set; }

    public long EvictedKeys { get; private set; }

    /// <summary>How long each of the latest victims had gone unused, in no order.</summary>
    public ReadOnlySpan<long> RecentVictimIdleSeconds =>
        _victimIdleSeconds.AsSpan(0, (int)Math.Min(EvictedKeys, RememberedVictims));

    public void CountEviction(long idleSeconds) =>
        (_victimIdleSeconds ??= new long[RememberedVictims])[EvictedKeys++ % RememberedVictims] = idleSeconds;
}
