using RespLru.Eviction;

namespace RespLru.Advice;

/// <summary>One size of cache under every policy, scaled down to the keys that it samples.</summary>
/// <remarks>
/// A cache that sees one key in a hundred, and has a hundredth of the room, misses about a hundredth as often as the
/// whole one (Waldspurger and others, "Cache Modeling and Optimization using Miniature Simulations"). The sample is the
/// keys whose hash is below a threshold. When the table of keys is full, the threshold and the room are lowered
/// together, as in the same authors' SHARDS, so the memory is fixed however large the real cache is.
/// </remarks>
internal sealed class Miniature
{
    /// <summary>Five tables of this size, with their caches, take less than 4 MB.</summary>
    private const int MaxKeys = 1536;

    /// <summary>
    /// Events are simulated so many at a time, in about half a millisecond. One by one, each would find the tables gone
    /// from the processor's cache, and would cost several times as much.
    /// </summary>
    private const int QueueLength = 1536;

    private const int MinFreeKeys = MaxKeys / 8;
    private const long Never = long.MaxValue;
    private const double HashRange = 1L << 32;

    /// <summary>The threshold is lowered by this factor whenever too little of the table can be freed.</summary>
    private const double ThresholdStep = 0.85;

    /// <summary>The most misses that one real miss, too many or too few in the sample, may correct.</summary>
    private const double MaxLeverage = 2;

    private readonly (double Keys, double Bytes) _limit;
    private readonly Dictionary<SampledKey, uint> _numbers = new(MaxKeys);
    private readonly Stack<uint> _freeNumbers = new(MaxKeys);
    private readonly uint[] _hashes = new uint[MaxKeys + 1];
    private readonly KeyState[] _states = new KeyState[MaxKeys + 1];
    private readonly Model[] _models;
    private readonly BurstSchedule? _bursts;
    private readonly SampledEvent[] _queue = new SampledEvent[QueueLength];
    private int _queued;
    private uint _threshold;
    private (long Reads, long Misses) _serverTotals;

    // The real cache's reads and misses while this one was counting, and an estimate of those misses from the sample.
    private double _realReads;
    private double _realMisses;
    private double _sampledRealMisses;

    /// <param name="policies">The policies to simulate.</param>
    /// <param name="limit">The limits of the whole cache that this one stands for. They may be infinite.</param>
    /// <param name="rate">The share of all keys to sample at first.</param>
    /// <param name="bursts">When to run, or null for always.</param>
    public Miniature(
        IReadOnlyList<MaxMemoryPolicy> policies, (double Keys, double Bytes) limit, double rate, BurstSchedule? bursts)
    {
        _bursts = bursts;
        _limit = limit;
        _models = [.. policies.Select(policy => new Model(policy, new SimulatedCache(policy, MaxKeys, _hashes)))];
        for (uint number = MaxKeys; number > 0; number--)
        {
            _freeNumbers.Push(number);
        }

        SetThreshold((uint)(rate * HashRange));
    }

    /// <summary>Keys whose hash is below this are sampled. It is 0 between bursts.</summary>
    public uint Threshold => _bursts is { IsRunning: false } ? 0 : _threshold;

    /// <summary>The sampled reads that it has counted.</summary>
    public double Reads { get; private set; }

    /// <summary>How many keys of the real cache one sampled key stands for.</summary>
    private double KeyWeight { get; set; }

    private double TimeWeight => _bursts?.Weight ?? 1;

    /// <summary>How many misses of the whole cache a miss here stands for.</summary>
    private double Weight => KeyWeight * TimeWeight;

    /// <summary>The fewest keys in any cache that has run out of room, or else the number of keys seen.</summary>
    public int FewestKeys => _models.Min(model => model.Cache.HasBeenFull ? model.Cache.Count : _numbers.Count);

    /// <summary>The share of reads that the whole cache would have missed under a policy.</summary>
    /// <param name="policy">The policy's place in the list that was given.</param>
    /// <remarks>
    /// It divides by all reads, not by the sampled ones. Whether the few hottest keys fall in the sample changes the
    /// sampled reads greatly, but the sampled misses hardly at all.
    /// </remarks>
    public double MissRatio(int policy)
    {
        // By chance, the sampled keys miss more or less often than the rest. The real cache shows by how much. The
        // added term and the cap keep a few keys that really miss from deciding that for a cache that misses many.
        double misses = _models[policy].Misses;
        double leverage = Math.Min(misses / (_sampledRealMisses + (100 * KeyWeight)), MaxLeverage);
        misses += leverage * (_realMisses - _sampledRealMisses);
        return _realReads > 0 ? Math.Clamp(misses / _realReads, 0, 1) : 1;
    }

    /// <summary>Keeps an event for <see cref="CatchUp"/>, if its key is in the sample.</summary>
    public void Queue(in SampledEvent next)
    {
        // A deletion counts even between bursts, or the key would outlive it here.
        if (next.Key.Hash < (next.Action == SampledAction.Delete ? _threshold : Threshold))
        {
            _queue[_queued++] = next;
        }
    }

    /// <summary>True when the queue is full, or a pause is over.</summary>
    public bool MustCatchUp(long reads) => _queued == QueueLength || _bursts?.IsDueToWake(reads) == true;

    /// <summary>Simulates the queued events, and takes in the real cache's reads and misses on all keys.</summary>
    public void CatchUp(long reads, long misses)
    {
        foreach (ref readonly SampledEvent next in _queue.AsSpan(0, _queued))
        {
            // An earlier event may have lowered the threshold.
            if (next.Key.Hash < _threshold)
            {
                Apply(next);
            }
        }

        _queued = 0;
        _realReads += TimeWeight * (reads - _serverTotals.Reads);
        _realMisses += TimeWeight * (misses - _serverTotals.Misses);
        _serverTotals = (reads, misses);
        _bursts?.Advance(reads, KeyWeight);
    }

    public void ResetCounts()
    {
        ScaleCounts(0);
        _bursts?.Restart(_serverTotals.Reads, KeyWeight);
    }

    /// <summary>Multiplies the counts, so that older traffic weighs less.</summary>
    public void ScaleCounts(double factor)
    {
        Reads *= factor;
        _realReads *= factor;
        _realMisses *= factor;
        _sampledRealMisses *= factor;
        Array.ForEach(_models, model => model.Misses *= factor);
    }

    public void DeleteAll(Func<SampledKey, bool> matches)
    {
        foreach (SampledKey key in _numbers.Keys)
        {
            if (matches(key))
            {
                Delete(key);
            }
        }
    }

    private void Apply(in SampledEvent next)
    {
        Reads += next.Action == SampledAction.Read && TimeWeight > 0 ? 1 : 0;
        switch (next.Action)
        {
            case SampledAction.Read when next.Size == 0:
                Miss(next.Key, next.Now);
                break;
            case SampledAction.Read:
                Hit(next.Key, next.Size, next.ExpiresAt, next.Now);
                break;
            case SampledAction.Write:
                Write(next.Key, next.Size, next.ExpiresAt, next.Now);
                break;
            default:
                Delete(next.Key);
                break;
        }
    }

    private void Write(SampledKey key, uint size, long expiresAt, long now)
    {
        uint number = Track(key, now, out _);
        if (number == 0)
        {
            return;
        }

        bool isFill = _states[number].AwaitsFill;
        _states[number] = new KeyState { Lifetime = expiresAt == Never ? 0 : expiresAt - now };
        foreach (Model model in _models)
        {
            SimulatedCache cache = model.Cache;
            cache.Now = now;
            if (!cache.Holds(number))
            {
                cache.Put(number, size + model.BytesPerKey, expiresAt);
                continue;
            }

            // With a cache that held the key, the application would not have written it again after reading it.
            if (!isFill)
            {
                cache.Use(number);
                cache.Expire(number, expiresAt);
            }

            cache.Resize(number, size + model.BytesPerKey);
        }
    }

    private void Delete(SampledKey key)
    {
        if (_numbers.Remove(key, out uint number))
        {
            foreach (Model model in _models)
            {
                model.Cache.Remove(number);
            }

            _freeNumbers.Push(number);
        }
    }

    /// <summary>A read that the real cache hit. A cache that misses loads the key, as the application would.</summary>
    private void Hit(SampledKey key, uint size, long expiresAt, long now)
    {
        uint number = Track(key, now, out bool isNew);
        if (number == 0)
        {
            return;
        }

        long lifetime = _states[number].Lifetime;
        long deadline = lifetime == 0 || expiresAt == Never ? expiresAt : now + Math.Min(lifetime, Never - now);
        foreach (Model model in _models)
        {
            if (!model.Read(number, now))
            {
                // A key that was stored before sampling began is no miss for a cache that would have had room for it.
                model.Misses += isNew && !model.Cache.HasBeenFull ? 0 : Weight;
                model.Cache.Put(number, size + model.BytesPerKey, deadline);
            }
        }
    }

    /// <summary>A read that the real cache missed. Nothing is loaded until the application writes the key.</summary>
    private void Miss(SampledKey key, long now)
    {
        _sampledRealMisses += Weight;
        uint number = _numbers.GetValueOrDefault(key);
        _states[number].AwaitsFill = true;
        foreach (Model model in _models)
        {
            model.Misses += number != 0 && model.Read(number, now) ? 0 : Weight;
        }
    }

    /// <summary>The key's number, which is given now if need be; or 0 if the key has just left the sample.</summary>
    private uint Track(SampledKey key, long now, out bool isNew)
    {
        isNew = !_numbers.TryGetValue(key, out uint number);
        if (!isNew)
        {
            return number;
        }

        if (_freeNumbers.Count == 0)
        {
            FreeNumbers(now);
        }

        if (key.Hash < _threshold)
        {
            _numbers[key] = number = _freeNumbers.Pop();
            (_hashes[number], _states[number]) = ((uint)key.GetHashCode(), default);
        }

        return number;
    }

    private void FreeNumbers(long now)
    {
        foreach (Model model in _models)
        {
            model.Cache.Now = now;
        }

        foreach ((SampledKey key, uint number) in _numbers)
        {
            if (!IsHeld(number))
            {
                _numbers.Remove(key);
                _freeNumbers.Push(number);
            }
        }

        while (_freeNumbers.Count < MinFreeKeys)
        {
            uint threshold = (uint)(_threshold * ThresholdStep);
            DeleteAll(key => key.Hash >= threshold);
            SetThreshold(threshold);
        }
    }

    private bool IsHeld(uint number)
    {
        foreach (Model model in _models)
        {
            if (model.Cache.Holds(number))
            {
                return true;
            }
        }

        return false;
    }

    private void SetThreshold(uint threshold)
    {
        (_threshold, KeyWeight) = (threshold, HashRange / threshold);
        foreach (Model model in _models)
        {
            model.Cache.Limit = (Scaled(_limit.Keys), Scaled(_limit.Bytes));
            model.Cache.Trim();
        }

        long Scaled(double limit) => (long)Math.Max(1, Math.Round(limit / KeyWeight));
    }

    private struct KeyState
    {
        /// <summary>The time to live that its last write gave it, or 0.</summary>
        public long Lifetime;

        /// <summary>The real cache has missed it, so its next write is taken for the application's fill.</summary>
        public bool AwaitsFill;
    }

    private sealed class Model(MaxMemoryPolicy policy, SimulatedCache cache)
    {
        private readonly bool _readsAreUses = policy.CountsReads();

        public SimulatedCache Cache => cache;

        public uint BytesPerKey { get; } = (uint)policy.BytesPerKey();

        public double Misses { get; set; }

        public bool Read(uint number, long now)
        {
            cache.Now = now;
            bool holds = cache.Holds(number);
            if (holds && _readsAreUses)
            {
                cache.Use(number);
            }

            return holds;
        }
    }
}
