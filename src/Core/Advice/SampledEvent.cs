namespace RespLru.Advice;

internal enum SampledAction
{
    Read,
    Write,
    Delete,
}

/// <summary>Something that happened to a sampled key, and waits to be simulated.</summary>
/// <param name="Action">What happened.</param>
/// <param name="Key">The key.</param>
/// <param name="Size">The memory that it takes, or 0 for a read that missed.</param>
/// <param name="ExpiresAt">Its deadline, or <see cref="long.MaxValue"/>.</param>
/// <param name="Now">The time.</param>
internal readonly record struct SampledEvent(
    SampledAction Action, SampledKey Key, uint Size = 0, long ExpiresAt = 0, long Now = 0);
