namespace RespLru.Eviction;

/// <summary>Names and builds the eviction policies.</summary>
internal static class EvictionPolicies
{
    public static string Name(this MaxMemoryPolicy policy) => policy switch
    {
        MaxMemoryPolicy.AllKeysLru => "allkeys-lru",
        MaxMemoryPolicy.NoEviction => "noeviction",
        MaxMemoryPolicy.VolatileLru => "volatile-lru",
        MaxMemoryPolicy.AllKeysLfu => "allkeys-lfu",
        MaxMemoryPolicy.VolatileLfu => "volatile-lfu",
        MaxMemoryPolicy.AllKeysRandom => "allkeys-random",
        MaxMemoryPolicy.VolatileRandom => "volatile-random",
        MaxMemoryPolicy.VolatileTtl => "volatile-ttl",
        MaxMemoryPolicy.AllKeysSlru => "allkeys-slru",
        MaxMemoryPolicy.AllKeysArc => "allkeys-arc",
        MaxMemoryPolicy.AllKeysTinyLfu => "allkeys-tinylfu",
        MaxMemoryPolicy.AllKeysGdsf => "allkeys-gdsf",
        MaxMemoryPolicy.AllKeysLrm => "allkeys-lrm",
        MaxMemoryPolicy.VolatileLrm => "volatile-lrm",
        _ => throw new ArgumentOutOfRangeException(nameof(policy)),
    };

    /// <summary>True for the policies that evict only keys with an expiry time.</summary>
    public static bool IsVolatile(this MaxMemoryPolicy policy) =>
        policy.Name().StartsWith("volatile", StringComparison.Ordinal);

    /// <summary>
    /// False for "least recently modified". That is LRU whose owner reports only changes to an entry as uses.
    /// </summary>
    public static bool CountsReads(this MaxMemoryPolicy policy) =>
        policy is not (MaxMemoryPolicy.AllKeysLrm or MaxMemoryPolicy.VolatileLrm);

    /// <summary>False for the policies that are one list, and so need only each entry's links.</summary>
    public static bool UsesTags(this MaxMemoryPolicy policy) =>
        policy is not (MaxMemoryPolicy.AllKeysLru or MaxMemoryPolicy.AllKeysLrm or MaxMemoryPolicy.NoEviction);

    /// <summary>About what a full cache's policy holds for each key, beyond the links in the key's entry.</summary>
    public static int BytesPerKey(this MaxMemoryPolicy policy) => (policy.UsesTags() ? sizeof(uint) : 0) + policy switch
    {
        MaxMemoryPolicy.AllKeysArc => 24,
        MaxMemoryPolicy.VolatileTtl => 12,
        MaxMemoryPolicy.AllKeysTinyLfu => 8,
        MaxMemoryPolicy.AllKeysRandom or MaxMemoryPolicy.VolatileRandom => 4,
        _ => 0,
    };

    /// <summary>Builds an empty policy. With <paramref name="lfuAges"/> false, LFU never forgets past uses.</summary>
    public static EvictionPolicy Create<TEntries>(
        MaxMemoryPolicy policy, TEntries entries, Random random, bool lfuAges = true)
        where TEntries : struct, IEvictionEntries
    {
        return policy switch
        {
            MaxMemoryPolicy.AllKeysLru or MaxMemoryPolicy.AllKeysLrm => new LruPolicy<TEntries>(entries),
            MaxMemoryPolicy.NoEviction => new LruPolicy<TEntries>(entries, evicts: false),
            MaxMemoryPolicy.AllKeysLfu => new LfuPolicy<TEntries>(entries, lfuAges),
            MaxMemoryPolicy.AllKeysRandom => new RandomPolicy<TEntries>(entries, random),
            MaxMemoryPolicy.AllKeysSlru => new SlruPolicy<TEntries>(entries),
            MaxMemoryPolicy.AllKeysArc => new ArcPolicy<TEntries>(entries),
            MaxMemoryPolicy.AllKeysTinyLfu => new TinyLfuPolicy<TEntries>(entries),
            MaxMemoryPolicy.AllKeysGdsf => new GdsfPolicy<TEntries>(entries),
            MaxMemoryPolicy.VolatileLru or MaxMemoryPolicy.VolatileLrm => Volatile(new LruPolicy<TEntries>(entries)),
            MaxMemoryPolicy.VolatileLfu => Volatile(new LfuPolicy<TEntries>(entries, lfuAges)),
            MaxMemoryPolicy.VolatileRandom => Volatile(new RandomPolicy<TEntries>(entries, random)),
            MaxMemoryPolicy.VolatileTtl => Volatile(new TtlPolicy<TEntries>(entries)),
            _ => throw new ArgumentOutOfRangeException(nameof(policy)),
        };

        VolatilePolicy<TEntries> Volatile(EvictionPolicy expiring) =>
            new(entries, expiring, counts: expiring is LfuPolicy<TEntries>);
    }
}
