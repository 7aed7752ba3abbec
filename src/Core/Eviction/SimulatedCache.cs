namespace RespLru.Eviction;

/// <summary>
/// A cache that holds no data: only which keys the server's own policy code would keep. Keys are numbered from 1, and
/// the numbers serve as handles. Its results are repeatable.
/// </summary>
internal sealed class SimulatedCache
{
    private const long Never = long.MaxValue;

    /// <summary>Expired keys are swept out whenever this fraction of the cache has been replaced.</summary>
    private const int SweepsPerTurnover = 16;

    private readonly Row[] _rows;
    private readonly Deadlines _deadlines = new();
    private readonly EvictionPolicy _policy;
    private readonly uint[]? _hashes;
    private long _earliestDeadline = Never;
    private int _loadsSinceSweep;

    /// <param name="kind">The eviction policy.</param>
    /// <param name="keyCount">The highest number that a key can have.</param>
    /// <param name="hashes">Each key's hash, or null when a number always stands for the same key.</param>
    /// <param name="lfuAges">False for an LFU that never forgets past uses.</param>
    public SimulatedCache(MaxMemoryPolicy kind, int keyCount, uint[]? hashes = null, bool lfuAges = true)
    {
        _rows = new Row[keyCount + 1];
        _hashes = hashes;
        _policy = EvictionPolicies.Create(kind, new Entries(_rows, hashes, _deadlines), new Random(Seed: 0), lfuAges);
    }

    /// <summary>The limits. A lower one takes effect at the next <see cref="Put"/> or <see cref="Trim"/>.</summary>
    public (long Keys, long Bytes) Limit { get; set; } = (long.MaxValue, long.MaxValue);

    /// <summary>The time, in the unit of the deadlines.</summary>
    public long Now { get; set; }

    public int Count { get; private set; }

    public long Bytes { get; private set; }

    public bool HasBeenFull { get; private set; }

    /// <summary>Tells whether the key is present, and removes it if it has expired.</summary>
    public bool Holds(uint key)
    {
        if (_earliestDeadline <= Now && _deadlines.Of(key) <= Now)
        {
            Remove(key);
        }

        return _rows[key].Size != 0;
    }

    /// <summary>Records a use of a key that is present.</summary>
    public void Use(uint key) => _policy.Use(key);

    /// <summary>Gives a key that is present another size, and counts no use.</summary>
    public void Resize(uint key, uint size)
    {
        if (size > Limit.Bytes)
        {
            Remove(key);
        }
        else if (size != _rows[key].Size)
        {
            Bytes += (long)size - _rows[key].Size;
            _rows[key].Size = size;
            _policy.SizeChanged(key);
            Trim();
        }
    }

    /// <summary>Gives a key that is present another deadline.</summary>
    public void Expire(uint key, long deadline)
    {
        if (deadline != _deadlines.Of(key))
        {
            SetDeadline(key, deadline);
            _policy.ExpiryChanged(key);
        }
    }

    /// <summary>Adds a missing key of at least one byte. Like the server, it refuses one that cannot fit.</summary>
    public void Put(uint key, uint size, long deadline = Never)
    {
        if (size > Limit.Bytes)
        {
            return;
        }

        _loadsSinceSweep++;
        _policy.Prepare(_hashes?[key] ?? key);
        if (MakeRoom(keys: 1, size))
        {
            _rows[key].Size = size;
            SetDeadline(key, deadline);
            _policy.Add(key);
            Count++;
            Bytes += size;
        }
    }

    public void Remove(uint key)
    {
        if (_rows[key].Size != 0)
        {
            _policy.Remove(key);
            Release(key);
        }
    }

    public void Trim() => MakeRoom(keys: 0, bytes: 0);

    private bool MakeRoom(int keys, uint bytes)
    {
        while (Count + keys > Limit.Keys || Bytes + bytes > Limit.Bytes)
        {
            if (_earliestDeadline <= Now && _loadsSinceSweep > Count / SweepsPerTurnover)
            {
                SweepExpired();
                continue;
            }

            HasBeenFull = true;
            uint victim = _policy.Victim();
            if (victim == 0)
            {
                return false;
            }

            _policy.Evict(victim);
            Release(victim);
        }

        return true;
    }

    private void SweepExpired()
    {
        (_earliestDeadline, _loadsSinceSweep) = (Never, 0);
        for (uint key = 1; key < _rows.Length; key++)
        {
            long deadline = _deadlines.Of(key);
            if (deadline <= Now)
            {
                Remove(key);
            }
            else
            {
                _earliestDeadline = Math.Min(_earliestDeadline, deadline);
            }
        }
    }

    private void SetDeadline(uint key, long deadline)
    {
        if (deadline != Never && _deadlines.Times is null)
        {
            Array.Fill(_deadlines.Times = new long[_rows.Length], Never);
        }

        _deadlines.Times?[key] = deadline;
        _earliestDeadline = Math.Min(_earliestDeadline, deadline);
    }

    private void Release(uint key)
    {
        Count--;
        Bytes -= _rows[key].Size;
        _rows[key].Size = 0;
        _deadlines.Times?[key] = Never;
    }

    private struct Row
    {
        public EvictionLinks Links;
        public uint Tag;

        /// <summary>0 for a key that is not held.</summary>
        public uint Size;
    }

    /// <summary>Takes no memory until some key has a deadline.</summary>
    private sealed class Deadlines
    {
        public long[]? Times;

        public long Of(uint key) => Times?[key] ?? Never;
    }

    private readonly struct Entries(Row[] rows, uint[]? hashes, Deadlines deadlines) : IEvictionEntries
    {
        public ref EvictionLinks Links(uint handle) => ref rows[handle].Links;

        public ref uint Tag(uint handle) => ref rows[handle].Tag;

        public uint Hash(uint handle) => hashes?[handle] ?? handle;

        public long ExpiresAt(uint handle) => deadlines.Of(handle);

        public long Size(uint handle) => rows[handle].Size;
    }
}
