namespace RespLru.Caching;

/// <summary>What a cache has counted since it was made. Clearing the cache does not reset the counts.</summary>
public readonly struct CacheStatistics
{
    internal CacheStatistics(long hits, long misses, long evictions) =>
        (Hits, Misses, Evictions) = (hits, misses, evictions);

    /// <summary>The reads that found their key.</summary>
    public long Hits { get; }

    /// <summary>The reads that did not find their key.</summary>
    public long Misses { get; }

    /// <summary>The entries that were evicted for room.</summary>
    public long Evictions { get; }

    /// <summary>The share of reads that hit, from 0 to 1. It is 0 before the first read.</summary>
    public double HitRatio => Hits == 0 ? 0 : (double)Hits / (Hits + Misses);
}
