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
        _ => throw new ArgumentOutOfRangeException(nameof(policy)),
    };

    /// <summary>Builds an empty policy. With <paramref name="lfuAges"/> false, LFU never forgets past uses.</summary>
    public static EvictionPolicy Create<TEntries>(
        MaxMemoryPolicy policy, TEntries entries, Random random, bool lfuAges = true)
        where TEntries : struct, IEvictionEntries
    {
        return policy switch
        {
            MaxMemoryPolicy.AllKeysLru => new LruPolicy<TEntries>(entries),
            MaxMemoryPolicy.NoEviction => new LruPolicy<TEntries>(entries, evicts: false),
            MaxMemoryPolicy.AllKeysLfu => new LfuPolicy<TEntries>(entries, lfuAges),
            MaxMemoryPolicy.AllKeysRandom => new RandomPolicy<TEntries>(entries, random),
            MaxMemoryPolicy.AllKeysSlru => new SlruPolicy<TEntries>(entries),
            MaxMemoryPolicy.AllKeysArc => new ArcPolicy<TEntries>(entries),
            MaxMemoryPolicy.AllKeysTinyLfu => new TinyLfuPolicy<TEntries>(entries),
            MaxMemoryPolicy.AllKeysGdsf => new GdsfPolicy<TEntries>(entries),
            MaxMemoryPolicy.VolatileLru => Volatile(new LruPolicy<TEntries>(entries)),
            MaxMemoryPolicy.VolatileLfu => Volatile(new LfuPolicy<TEntries>(entries, lfuAges)),
            MaxMemoryPolicy.VolatileRandom => Volatile(new RandomPolicy<TEntries>(entries, random)),
            MaxMemoryPolicy.VolatileTtl => Volatile(new TtlPolicy<TEntries>(entries)),
            _ => throw new ArgumentOutOfRangeException(nameof(policy)),
        };

        VolatilePolicy<TEntries> Volatile(EvictionPolicy expiring) =>
            new(entries, expiring, counts: expiring is LfuPolicy<TEntries>);
    }
}
