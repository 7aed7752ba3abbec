namespace RespLru.Values.Streams;

/// <summary>A copy of what a group knows of an entry that was delivered and is not yet acknowledged.</summary>
/// <param name="Id">The entry, which may since have been deleted.</param>
/// <param name="Consumer">Its owner, or null once XNACK has released it.</param>
/// <param name="DeliveryTime">When it was last delivered, in Unix milliseconds.</param>
/// <param name="DeliveryCount">How often it has been delivered.</param>
internal readonly record struct PendingEntry(
    StreamId Id, StreamConsumer? Consumer, long DeliveryTime, long DeliveryCount)
{
    /// <summary>The milliseconds since it was last delivered, or 0 if the clock has gone back.</summary>
    public long IdleTime(long now) => Math.Max(0, now - DeliveryTime);

    /// <summary>A released entry may be claimed at once, whatever idle time is asked for.</summary>
    public bool HasIdled(long now, long milliseconds) => Consumer is null || IdleTime(now) >= milliseconds;

    /// <summary>The count after one more delivery. It stays at the greatest, which marks a fatal entry.</summary>
    public long NextDeliveryCount => DeliveryCount == long.MaxValue ? DeliveryCount : DeliveryCount + 1;
}
