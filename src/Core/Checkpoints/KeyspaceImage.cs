using RespLru.Caching;

namespace RespLru.Checkpoints;

/// <summary>
/// A whole keyspace at one moment, as a version of a persistent LRU. It never changes, and any thread may read it.
/// </summary>
/// <param name="Entries">Every key, in the order of use.</param>
/// <param name="Log">Finds a key's neighbour in that order.</param>
/// <param name="DatabasesNeeded">One more than the highest database number that holds a key.</param>
/// <param name="DataBytes">The memory of its keys and values, whether or not other images share them.</param>
internal sealed record KeyspaceImage(
    PersistentLruCache<SavedKey, SavedValue> Entries, StampLog Log, int DatabasesNeeded, long DataBytes)
{
    /// <summary>In Unix milliseconds.</summary>
    public long TakenAt { get; init; }

    /// <summary>
    /// What to add to each <see cref="SavedValue.ExpiresAt"/> for the key's real expiry time. With it, images share
    /// their values even when all expiry times have been moved between them.
    /// </summary>
    public long ExpiryShift { get; init; }

    /// <summary>The key used just before the one with this stamp, or null.</summary>
    public SavedKey? Colder(long stamp) => Log.Before(stamp)
        .FirstOrDefault(logged => Entries.TryPeek(logged.Key, out _, out long current) && current == logged.Stamp).Key;
}
