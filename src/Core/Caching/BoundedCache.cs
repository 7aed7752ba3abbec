using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using RespLru.Eviction;

namespace RespLru.Caching;

/// <summary>
/// An in-process cache of at most <see cref="Capacity"/> entries, under one of the server's policies.
/// </summary>
/// <remarks>
/// Operations take O(1), and memory is taken as entries come. The cache is not thread-safe, and
/// <see cref="TryGet"/> changes it: use it from one thread at a time, or use
/// <see cref="ConcurrentCache{TKey, TValue}"/>. Threads that overlap usually get an
/// <see cref="InvalidOperationException"/>.
/// </remarks>
/// <typeparam name="TKey">The type of the keys.</typeparam>
/// <typeparam name="TValue">The type of the values.</typeparam>
[SuppressMessage("Naming", "CA1710", Justification = "It is a cache first, and a collection only for inspection.")]
public class BoundedCache<TKey, TValue> : IReadOnlyCollection<KeyValuePair<TKey, TValue>>
    where TKey : notnull
{
    private readonly Dictionary<TKey, uint> _handles;
    private readonly ArrayEntries _entries = new(length: 0);
    private readonly MaxMemoryPolicy _policyKind;
    private readonly Action<TKey, TValue>? _onEvicted;
    private EvictionPolicy _policy;

    // Handles run from 1 to Count with no gaps, and index this array.
    private (TKey Key, TValue Value)[] _items = [];
    private ChangeGuard _guard;
    private int _capacity;
    private long _hits;
    private long _misses;
    private long _evictions;

    /// <summary>Creates an empty cache.</summary>
    /// <param name="capacity">The most entries that it holds.</param>
    /// <param name="policy">How it chooses the entry to evict.</param>
    /// <param name="onEvicted">
    /// Called with each entry that was evicted for room, as the last step of the call; it may use the cache.
    /// It is not called for entries that are overwritten, removed or cleared.
    /// </param>
    /// <param name="comparer">Compares keys; null for the default.</param>
    /// <exception cref="ArgumentOutOfRangeException">The capacity is below 1, or the policy is unknown.</exception>
    public BoundedCache(
        int capacity,
        CachePolicy policy,
        Action<TKey, TValue>? onEvicted = null,
        IEqualityComparer<TKey>? comparer = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, 1);
        _capacity = capacity;
        _handles = new(comparer);
        _onEvicted = onEvicted;
        _policyKind = policy switch
        {
            CachePolicy.Lru => MaxMemoryPolicy.AllKeysLru,
            CachePolicy.Lfu => MaxMemoryPolicy.AllKeysLfu,
            CachePolicy.Slru => MaxMemoryPolicy.AllKeysSlru,
            CachePolicy.Arc => MaxMemoryPolicy.AllKeysArc,
            CachePolicy.TinyLfu => MaxMemoryPolicy.AllKeysTinyLfu,
            CachePolicy.Random => MaxMemoryPolicy.AllKeysRandom,
            _ => throw new ArgumentOutOfRangeException(nameof(policy)),
        };
        _policy = EvictionPolicies.Create(_policyKind, _entries, Random.Shared);
    }

    /// <summary>The most entries that the cache holds. Lowering it evicts those that no longer fit.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The new capacity is below 1.</exception>
    public int Capacity
    {
        get => _capacity;
        set
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, 1);
            foreach ((TKey evictedKey, TValue evictedValue) in Resize(value))
            {
                _onEvicted!(evictedKey, evictedValue);
            }
        }
    }

    /// <summary>The number of entries.</summary>
    public int Count => _handles.Count;

    /// <summary>The hits and misses of <c>TryGet</c> and <c>GetOrAdd</c>, and the evictions.</summary>
    public CacheStatistics Statistics => new(_hits, _misses, _evictions);

    /// <summary>Tells whether a key is present, without counting a use.</summary>
    /// <param name="key">The key to look up.</param>
    /// <returns>Whether it is present.</returns>
    public bool ContainsKey(TKey key) => _handles.ContainsKey(key);

    /// <summary>Reads a value, and counts that as a use.</summary>
    /// <param name="key">The key to look up.</param>
    /// <param name="value">The value, on a hit.</param>
    /// <returns>Whether the key was present.</returns>
    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        if (!_handles.TryGetValue(key, out uint handle))
        {
            _misses++;
            value = default;
            return false;
        }

        _hits++;
        value = _items[handle].Value;
        Use(handle);
        return true;
    }

    /// <summary>Reads a value, or on a miss loads and adds it.</summary>
    /// <param name="key">The key to look up.</param>
    /// <param name="load">Makes the value. It may use the cache. If it throws, nothing is added.</param>
    /// <returns>The value.</returns>
    public TValue GetOrAdd(TKey key, Func<TKey, TValue> load)
    {
        ArgumentNullException.ThrowIfNull(load);
        if (!TryGet(key, out TValue? value))
        {
            value = load(key);
            Put(key, value);
        }

        return value;
    }

    /// <summary>Reads a value without counting a use.</summary>
    /// <param name="key">The key to look up.</param>
    /// <param name="value">The value, on a hit.</param>
    /// <returns>Whether the key was present.</returns>
    public bool TryPeek(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        bool found = _handles.TryGetValue(key, out uint handle);
        value = found ? _items[handle].Value : default;
        return found;
    }

    /// <summary>Adds an entry, or overwrites one and counts a use. A new key in a full cache evicts another.</summary>
    /// <param name="key">The key, which is present afterwards under every policy.</param>
    /// <param name="value">Its value.</param>
    public void Put(TKey key, TValue value)
    {
        if (_handles.TryGetValue(key, out uint handle))
        {
            _items[handle].Value = value;
            Use(handle);
            return;
        }

        bool remembersKeys = _policyKind is MaxMemoryPolicy.AllKeysArc or MaxMemoryPolicy.AllKeysTinyLfu;
        uint hash = remembersKeys ? (uint)_handles.Comparer.GetHashCode(key) : 0;
        bool isFull = Count >= _capacity;
        (TKey Key, TValue Value) evicted = default;
        int change = _guard.Begin();
        try
        {
            _policy.Prepare(hash);
            handle = isFull ? EvictOne(out evicted) : NextHandle();
            _handles.Add(key, handle);
            _items[handle] = (key, value);
            _entries.SetHash(handle, hash);
            _policy.Add(handle);
        }
        finally
        {
            _guard.End(change);
        }

        if (isFull)
        {
            _onEvicted?.Invoke(evicted.Key!, evicted.Value);
        }
    }

    /// <summary>Removes an entry.</summary>
    /// <param name="key">The key to remove.</param>
    /// <returns>Whether it was present.</returns>
    public bool Remove(TKey key)
    {
        if (!_handles.Remove(key, out uint handle))
        {
            return false;
        }

        int change = _guard.Begin();
        try
        {
            _policy.Remove(handle);
            CloseGap(handle);
            return true;
        }
        finally
        {
            _guard.End(change);
        }
    }

    /// <summary>Removes all entries, and all that the policy has learnt.</summary>
    public void Clear()
    {
        int change = _guard.Begin();
        _handles.Clear();
        Array.Clear(_items);
        _policy = EvictionPolicies.Create(_policyKind, _entries, Random.Shared);
        _guard.End(change);
    }

    /// <summary>
    /// Lists the entries, without counting uses. Under LRU they come from the least to the most recently used; under
    /// other policies the order is unspecified.
    /// </summary>
    /// <returns>An enumerator, which any change or <see cref="TryGet"/> hit invalidates.</returns>
    public IEnumerator<KeyValuePair<TKey, TValue>> GetEnumerator()
    {
        int version = _guard.Version;
        int unlisted = Count;
        for (uint handle = _policy.Coldest; handle != 0 || unlisted > 0; handle = _policy.Warmer(handle))
        {
            // Only a race that the guard missed can leave the order shorter or longer than the count.
            if (handle == 0 || unlisted-- == 0)
            {
                ChangeGuard.ThrowForSharedUse();
            }

            yield return new(_items[handle].Key, _items[handle].Value);
            if (version != _guard.Version)
            {
                throw new InvalidOperationException("The cache was used during enumeration. TryPeek is safe there.");
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Use(uint handle)
    {
        int change = _guard.Begin();
        if (_policy is LruPolicy<ArrayEntries> lru)
        {
            // Naming the sealed type lets the compiler inline the commonest call of all.
            lru.Use(handle);
        }
        else
        {
            _policy.Use(handle);
        }

        _guard.End(change);
    }

    private uint NextHandle()
    {
        int handle = Count + 1;
        if (handle >= _items.Length)
        {
            int length = (int)Math.Min(Math.Min(2L * handle, Capacity + 1L), Array.MaxLength);
            _entries.Resize(length);
            Array.Resize(ref _items, length);
        }

        return (uint)handle;
    }

    /// <summary>Evicts the policy's victim, and returns the handle that it leaves free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint EvictOne(out (TKey Key, TValue Value) evicted)
    {
        uint handle = _policy.Victim();
        if (handle == 0)
        {
            ChangeGuard.ThrowForSharedUse();
        }

        evicted = _items[handle];
        _handles.Remove(evicted.Key);
        _policy.Evict(handle);
        _evictions++;
        return handle;
    }

    /// <summary>Moves the entry with the highest handle to one that has just been freed.</summary>
    private void CloseGap(uint handle)
    {
        uint last = (uint)Count + 1;
        if (handle != last)
        {
            _items[handle] = _items[last];
            _handles[_items[handle].Key] = handle;
            _entries.Copy(last, handle);
            _policy.Move(last, handle);
        }

        _items[last] = default;
    }

    /// <summary>Sets the capacity, and returns the evicted entries if there is a callback to tell of them.</summary>
    private List<(TKey Key, TValue Value)> Resize(int capacity)
    {
        List<(TKey Key, TValue Value)> unreported = [];
        int change = _guard.Begin();
        try
        {
            _capacity = capacity;
            while (Count > capacity)
            {
                CloseGap(EvictOne(out (TKey Key, TValue Value) evicted));
                if (_onEvicted is not null)
                {
                    unreported.Add(evicted);
                }
            }

            // Only a large cut gives memory back, so that many small ones do not each copy the cache.
            if (_items.Length / 2 > capacity)
            {
                _entries.Resize(capacity + 1);
                Array.Resize(ref _items, capacity + 1);
                _handles.TrimExcess(capacity);
            }

            return unreported;
        }
        finally
        {
            _guard.End(change);
        }
    }
}
