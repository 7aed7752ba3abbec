namespace RespLru.Eviction;

/// <summary>An entry's place in the eviction order.</summary>
internal struct EvictionLinks
{
    /// <summary>The neighbour towards the cold end, or 0. Always a handle: the keyspace prefetches it.</summary>
    public uint Colder;

    /// <summary>The neighbour towards the hot end, or 0. Always a handle: the keyspace prefetches it.</summary>
    public uint Warmer;
}
