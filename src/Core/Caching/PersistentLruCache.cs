using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace RespLru.Caching;

// A map gives each key its value and the stamp of its last use, and a min-heap of stamps finds the victim. A hit
// changes the map alone, so a heap node may be stale: its stamp is too old, or its key is gone. Two rules hold:
//
//  1. Every key has a heap node whose stamp is no newer than the key's own.
//  2. The root is not stale. With the first rule, that makes it the least recently used key.
//
// Settle restores the second rule after each change, by refreshing or dropping the root until it is current. A key
// that was removed and put again may have two nodes, which breaks neither rule.

/// <summary>
/// An immutable least-recently-used cache. Each change returns a new version; older versions stay valid and share
/// whatever did not change, so to fork a cache is to keep a reference to it. Any thread may use any version.
/// </summary>
/// <remarks>
/// Operations take O(log n), amortised along one line of versions. A single step takes O(n) at worst, and takes it
/// again each time that it is repeated from the same old version.
/// </remarks>
/// <typeparam name="TKey">The type of the keys.</typeparam>
/// <typeparam name="TValue">The type of the values.</typeparam>
[SuppressMessage("Naming", "CA1710", Justification = "It is a cache first, and a collection only for inspection.")]
public sealed class PersistentLruCache<TKey, TValue> : IReadOnlyCollection<KeyValuePair<TKey, TValue>>
    where TKey : notnull
{
    /// <summary>Correcting one node in this many costs about as much as building the heap anew.</summary>
    private const int NodesPerCorrection = 16;

    /// <summary>Spares small caches from constant rebuilding.</summary>
    private const int SlackNodes = 8;

    private readonly PersistentMap<TKey, TValue> _map;
    private readonly PersistentHeap<TKey> _heap;
    private readonly long _nextStamp;

    /// <summary>Creates an empty cache.</summary>
    /// <param name="capacity">The most entries that any version holds.</param>
    /// <param name="comparer">Compares keys; null for the default.</param>
    /// <exception cref="ArgumentOutOfRangeException"><paramref name="capacity"/> is below 1.</exception>
    public PersistentLruCache(int capacity, IEqualityComparer<TKey>? comparer = null)
        : this(capacity, 0, new PersistentMap<TKey, TValue>(comparer), default, 0) =>
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, 1);

    private PersistentLruCache(
        int capacity, int count, PersistentMap<TKey, TValue> map, PersistentHeap<TKey> heap, long nextStamp)
    {
        Capacity = capacity;
        Count = count;
        _map = map;
        _heap = heap;
        _nextStamp = nextStamp;
    }

    /// <summary>The most entries that any version holds.</summary>
    public int Capacity { get; }

    /// <summary>The number of entries in this version.</summary>
    public int Count { get; }

    /// <summary>Stale ones included, so that a test can check that they do not pile up.</summary>
    internal long HeapNodeCount => _heap.Count;

    /// <summary>Reads a value, and counts that as a use.</summary>
    /// <param name="key">The key to look up.</param>
    /// <param name="value">The value, on a hit.</param>
    /// <param name="next">The version in which the key is the most recently used; on a miss, this version.</param>
    /// <returns>Whether the key was present.</returns>
    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value, out PersistentLruCache<TKey, TValue> next)
    {
        if (Find(key) is not { } entry)
        {
            value = default;
            next = this;
            return false;
        }

        value = entry.Value;
        next = Overwrite(entry, value);
        return true;
    }

    /// <summary>Reads a value without counting a use.</summary>
    /// <param name="key">The key to look up.</param>
    /// <param name="value">The value, on a hit.</param>
    /// <returns>Whether the key was present.</returns>
    public bool TryPeek(TKey key, [MaybeNullWhen(false)] out TValue value) => TryPeek(key, out value, out _);

    /// <summary>Adds or overwrites an entry. A new key in a full cache evicts the least recently used one.</summary>
    /// <param name="key">The key, which becomes the most recently used.</param>
    /// <param name="value">Its value.</param>
    /// <returns>The new version.</returns>
    public PersistentLruCache<TKey, TValue> Put(TKey key, TValue value)
    {
        NullKey.ThrowIfNull(key);
        uint hash = _map.Hash(key);
        if (_map.Find(key, hash) is { } old)
        {
            return Overwrite(old, value);
        }

        PersistentMap<TKey, TValue> map = _map.Set(new(key, value, _nextStamp, hash));
        return Count < Capacity
            ? new(Capacity, Count + 1, map, _heap.Append(key, _nextStamp), _nextStamp + 1)
            : Settle(Count, map.Remove(_map.Find(_heap.RootKey)!), _heap.ReplaceRoot(key, _nextStamp));
    }

    /// <summary>Removes an entry.</summary>
    /// <param name="key">The key to remove.</param>
    /// <returns>The version without the key; this version if it was absent.</returns>
    public PersistentLruCache<TKey, TValue> Remove(TKey key) =>
        Find(key) is { } entry ? Settle(Count - 1, _map.Remove(entry), _heap) : this;

    /// <summary>Lists the entries from the least to the most recently used, in O(n log n).</summary>
    /// <returns>An enumerator over this version.</returns>
    public IEnumerator<KeyValuePair<TKey, TValue>> GetEnumerator()
    {
        PersistentMap<TKey, TValue>.Entry[] entries = _map.ToArray(Count);
        Array.Sort(Array.ConvertAll(entries, entry => entry.Stamp), entries);
        return entries.Select(entry => KeyValuePair.Create(entry.Key, entry.Value)).GetEnumerator();
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Builds a cache from distinct keys, the least recently used first, in O(n).</summary>
    internal static PersistentLruCache<TKey, TValue> Build(
        int capacity, IEnumerable<KeyValuePair<TKey, TValue>> coldToHot, IEqualityComparer<TKey>? comparer = null)
    {
        var map = PersistentMap<TKey, TValue>.Build(coldToHot, comparer, out PersistentMap<TKey, TValue>.Entry[] all);
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, Math.Max(1, all.Length));
        return new(capacity, all.Length, map, BuildHeap(all), all.Length);
    }

    /// <summary>Gives a present key a new value, without counting a use.</summary>
    internal PersistentLruCache<TKey, TValue> Replace(TKey key, TValue value)
    {
        PersistentMap<TKey, TValue>.Entry old = Find(key) ?? throw new KeyNotFoundException();
        return new(Capacity, Count, _map.Set(new(old.Key, value, old.Stamp, old.Hash)), _heap, _nextStamp);
    }

    /// <summary>Also gives the stamp of the key's last use. Within one version, larger means more recent.</summary>
    internal bool TryPeek(TKey key, [MaybeNullWhen(false)] out TValue value, out long stamp)
    {
        PersistentMap<TKey, TValue>.Entry? entry = Find(key);
        (value, stamp) = entry is null ? (default, 0) : (entry.Value, entry.Stamp);
        return entry is not null;
    }

    /// <summary>
    /// The keys that only one version holds, or whose value or stamp differs. Both must use the same comparer. When
    /// they descend from one ancestor, the time taken follows the changes made since then.
    /// </summary>
    internal List<TKey> KeysDifferingFrom(PersistentLruCache<TKey, TValue> other) => _map.KeysDifferingFrom(other._map);

    private static PersistentHeap<TKey> BuildHeap(PersistentMap<TKey, TValue>.Entry[] entries) =>
        PersistentHeap<TKey>.Build(Array.ConvertAll(entries, entry => (entry.Key, entry.Stamp)));

    private PersistentMap<TKey, TValue>.Entry? Find(TKey key)
    {
        NullKey.ThrowIfNull(key);
        return _map.Find(key);
    }

    private PersistentLruCache<TKey, TValue> Overwrite(PersistentMap<TKey, TValue>.Entry old, TValue value)
    {
        PersistentMap<TKey, TValue> map = _map.Set(new(old.Key, value, _nextStamp, old.Hash));
        return old.Stamp == _heap.RootStamp
            ? Settle(Count, map, _heap)
            : new(Capacity, Count, map, _heap, _nextStamp + 1);
    }

    private PersistentLruCache<TKey, TValue> Settle(
        int count, PersistentMap<TKey, TValue> map, PersistentHeap<TKey> heap)
    {
        bool mostlyStale = heap.Count > (2L * count) + SlackNodes;
        int corrections = (count / NodesPerCorrection) + SlackNodes;
        while (heap.Count > 0)
        {
            if (mostlyStale || corrections-- == 0)
            {
                heap = BuildHeap(map.ToArray(count));
                break;
            }

            PersistentMap<TKey, TValue>.Entry? current = map.Find(heap.RootKey);
            if (current?.Stamp == heap.RootStamp)
            {
                break;
            }

            heap = current is null ? heap.RemoveRoot() : heap.ReplaceRoot(current.Key, current.Stamp);
        }

        return new(Capacity, count, map, heap, _nextStamp + 1);
    }
}
