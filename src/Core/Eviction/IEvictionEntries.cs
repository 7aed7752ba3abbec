namespace RespLru.Eviction;

/// <summary>
/// A policy's view of the entries that it orders. Handles are sparse, and 0 means none. Implemented by structs, so
/// that each policy is compiled for each kind of store with these calls inlined.
/// </summary>
internal interface IEvictionEntries
{
    ref EvictionLinks Links(uint handle);

    /// <summary>
    /// Free for the policy's use: a list number, a bucket, a position. A store need not have it unless the policy
    /// <see cref="EvictionPolicies.UsesTags"/>.
    /// </summary>
    ref uint Tag(uint handle);

    /// <summary>A hash of the entry's key, equal for equal keys. It may be computed on each call.</summary>
    uint Hash(uint handle);

    /// <summary>When the entry expires, or <see cref="long.MaxValue"/> for never.</summary>
    long ExpiresAt(uint handle);

    /// <summary>The bytes that evicting the entry would free.</summary>
    long Size(uint handle);
}
