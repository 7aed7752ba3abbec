namespace RespLru.Eviction;

/// <summary>The values of the <c>maxmemory-policy</c> directive.</summary>
internal enum MaxMemoryPolicy
{
    AllKeysLru,
    NoEviction,
    VolatileLru,
    AllKeysLfu,
    VolatileLfu,
    AllKeysRandom,
    VolatileRandom,
    VolatileTtl,
    AllKeysSlru,
    AllKeysArc,
    AllKeysTinyLfu,
    AllKeysGdsf,
    AllKeysLrm,
    VolatileLrm,
}
