namespace RespLru.Walks;

/// <summary>What a snapshot holds of a key besides its name and its value.</summary>
/// <param name="Database">The number of its database.</param>
/// <param name="ExpiresAt">In Unix milliseconds, or <see cref="Values.Value.Never"/>.</param>
/// <param name="IdleSeconds">The time since its last use.</param>
/// <param name="Frequency">Its count of uses, under a policy that keeps one.</param>
internal readonly record struct KeyFacts(int Database, long ExpiresAt, long IdleSeconds, long? Frequency);
