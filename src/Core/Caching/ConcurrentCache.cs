using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace RespLru.Caching;

/// <summary>A <see cref="BoundedCache{TKey, TValue}"/> that any thread may use, and that loads each key once.</summary>
/// <remarks>
/// One lock guards the entries, which keeps the eviction order exact. Loaders and the eviction callback run outside it.
/// </remarks>
/// <typeparam name="TKey">The type of the keys.</typeparam>
/// <typeparam name="TValue">The type of the values.</typeparam>
[SuppressMessage("Naming", "CA1710", Justification = "It is a cache first, and a collection only for inspection.")]
public sealed class ConcurrentCache<TKey, TValue> : IReadOnlyCollection<KeyValuePair<TKey, TValue>>
    where TKey : notnull
{
    private readonly Lock _lock = new();
    private readonly BoundedCache<TKey, TValue> _entries;
    private readonly Dictionary<TKey, Load> _loads;
    private readonly Action<TKey, TValue>? _onEvicted;

    /// <summary>What the holder of the lock has evicted, and will report when it has let go.</summary>
    private List<(TKey Key, TValue Value)>? _unreported;

    /// <summary>Creates an empty cache.</summary>
    /// <param name="capacity">The most entries that it holds.</param>
    /// <param name="policy">How it chooses the entry to evict.</param>
    /// <param name="onEvicted">
    /// Called with each entry that was evicted for room, on the thread that evicted it; it may use the cache.
    /// </param>
    /// <param name="comparer">Compares keys; null for the default.</param>
    /// <exception cref="ArgumentOutOfRangeException">The capacity is below 1, or the policy is unknown.</exception>
    public ConcurrentCache(
        int capacity,
        CachePolicy policy = CachePolicy.Lru,
        Action<TKey, TValue>? onEvicted = null,
        IEqualityComparer<TKey>? comparer = null)
    {
        _onEvicted = onEvicted;
        _loads = new(comparer);
        _entries = new(capacity, policy, onEvicted is null ? null : Remember, comparer);

        void Remember(TKey key, TValue value) => (_unreported ??= []).Add((key, value));
    }

    /// <inheritdoc cref="BoundedCache{TKey, TValue}.Capacity"/>
    public int Capacity
    {
        get => _entries.Capacity;
        set
        {
            using Change change = BeginChange();
            _entries.Capacity = value;
        }
    }

    /// <inheritdoc cref="BoundedCache{TKey, TValue}.Count"/>
    public int Count
    {
        get
        {
            using Lock.Scope scope = _lock.EnterScope();
            return _entries.Count;
        }
    }

    /// <inheritdoc cref="BoundedCache{TKey, TValue}.Statistics"/>
    public CacheStatistics Statistics
    {
        get
        {
            using Lock.Scope scope = _lock.EnterScope();
            return _entries.Statistics;
        }
    }

    /// <inheritdoc cref="BoundedCache{TKey, TValue}.ContainsKey"/>
    public bool ContainsKey(TKey key) => TryPeek(key, out _);

    /// <inheritdoc cref="BoundedCache{TKey, TValue}.TryGet"/>
    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        using Lock.Scope scope = _lock.EnterScope();
        return _entries.TryGet(key, out value);
    }

    /// <inheritdoc cref="BoundedCache{TKey, TValue}.TryPeek"/>
    public bool TryPeek(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        using Lock.Scope scope = _lock.EnterScope();
        return _entries.TryPeek(key, out value);
    }

    /// <summary>
    /// Reads a value, or loads and adds it. Callers that miss the same key meanwhile wait for that one load, and share
    /// its value or its exception. A failed load stores nothing.
    /// </summary>
    /// <param name="key">The key to look up.</param>
    /// <param name="load">Makes the value. It may use the cache, but must not wait for its own key.</param>
    /// <returns>The value.</returns>
    public TValue GetOrAdd(TKey key, Func<TKey, TValue> load)
    {
        ArgumentNullException.ThrowIfNull(load);
        if (FindOrJoin(key, out TValue value, out bool isFirst) is not { } shared)
        {
            return value;
        }

        if (!isFirst)
        {
            return shared.BlockedThread == Environment.CurrentManagedThreadId
                ? throw new InvalidOperationException("A loader asked the cache for the key that it is loading.")
                : shared.Task.GetAwaiter().GetResult();
        }

        try
        {
            shared.BlockedThread = Environment.CurrentManagedThreadId;
            value = load(key);
        }
        catch (Exception error)
        {
            Fail(key, shared, error);
            throw;
        }

        return Finish(key, shared, value);
    }

    /// <inheritdoc cref="GetOrAdd"/>
    /// <param name="key">The key to look up.</param>
    /// <param name="load">Makes the value. It may use the cache, but must not wait for its own key.</param>
    /// <param name="cancellationToken">Ends this caller's wait. The load goes on, since others may need it.</param>
    public ValueTask<TValue> GetOrAddAsync(
        TKey key, Func<TKey, Task<TValue>> load, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(load);
        if (cancellationToken.IsCancellationRequested)
        {
            return ValueTask.FromCanceled<TValue>(cancellationToken);
        }

        return FindOrJoin(key, out TValue value, out bool isFirst) is { } shared
            ? new((isFirst ? LoadAsync(key, load, shared) : shared.Task).WaitAsync(cancellationToken))
            : new(value);
    }

    /// <inheritdoc cref="BoundedCache{TKey, TValue}.Put"/>
    /// <remarks>A load of this key that is under way will not overwrite the value.</remarks>
    public void Put(TKey key, TValue value)
    {
        using Change change = BeginChange();
        _entries.Put(key, value);
        _loads.Remove(key);
    }

    /// <inheritdoc cref="BoundedCache{TKey, TValue}.Remove"/>
    /// <remarks>A load of this key that is under way will not be stored, since its value may be out of date.</remarks>
    public bool Remove(TKey key)
    {
        using Lock.Scope scope = _lock.EnterScope();
        _loads.Remove(key);
        return _entries.Remove(key);
    }

    /// <inheritdoc cref="BoundedCache{TKey, TValue}.Clear"/>
    /// <remarks>Loads that are under way will not be stored.</remarks>
    public void Clear()
    {
        using Lock.Scope scope = _lock.EnterScope();
        _loads.Clear();
        _entries.Clear();
    }

    /// <summary>Lists a copy of the entries, without counting uses.</summary>
    /// <returns>An enumerator, which later changes do not affect.</returns>
    public IEnumerator<KeyValuePair<TKey, TValue>> GetEnumerator()
    {
        using Lock.Scope scope = _lock.EnterScope();
        return _entries.ToList().GetEnumerator();
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Returns null on a hit. On a miss it returns the key's load, which the first caller must run.</summary>
    private Load? FindOrJoin(TKey key, out TValue value, out bool isFirst)
    {
        using Lock.Scope scope = _lock.EnterScope();
        Load? shared = null;
        isFirst = !_entries.TryGet(key, out value!) && !_loads.TryGetValue(key, out shared);
        return isFirst ? _loads[key] = new Load() : shared;
    }

    private async Task<TValue> LoadAsync(TKey key, Func<TKey, Task<TValue>> load, Load shared)
    {
        TValue value;
        try
        {
            value = await load(key).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            Fail(key, shared, error);
            throw;
        }

        return Finish(key, shared, value);
    }

    private TValue Finish(TKey key, Load shared, TValue value)
    {
        using Change change = BeginChange();
        shared.SetResult(value);
        if (Retire(key, shared))
        {
            _entries.Put(key, value);
        }

        return value;
    }

    private void Fail(TKey key, Load shared, Exception error)
    {
        using Lock.Scope scope = _lock.EnterScope();
        Retire(key, shared);
        shared.SetException(error);

        // The first caller gets the exception directly, so it is not unobserved even if nobody else was waiting.
        _ = shared.Task.Exception;
    }

    /// <summary>Ends a load. Returns false if a write or a removal of its key has overtaken it.</summary>
    private bool Retire(TKey key, Load shared) => _loads.GetValueOrDefault(key) == shared && _loads.Remove(key);

    private Change BeginChange()
    {
        _lock.Enter();
        return new Change(this);
    }

    /// <summary>Holds the lock for a step that may evict, and reports the evictions after releasing it.</summary>
    private readonly ref struct Change(ConcurrentCache<TKey, TValue> cache)
    {
        public void Dispose()
        {
            List<(TKey Key, TValue Value)>? evicted = cache._unreported;
            cache._unreported = null;
            cache._lock.Exit();
            for (int i = 0; i < evicted?.Count; i++)
            {
                cache._onEvicted!(evicted[i].Key, evicted[i].Value);
            }
        }
    }

    /// <summary>Waiters resume on other threads, because a load is completed under the lock.</summary>
    private sealed class Load() : TaskCompletionSource<TValue>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        /// <summary>The thread that runs a synchronous loader, or 0.</summary>
        public int BlockedThread { get; set; }
    }
}
