using RespLru.Eviction;

namespace RespLru.Core.Tests.Eviction;

/// <summary>
/// Owns entries as the keyspace does: sparse handles, links full of garbage, and no use after a free.
/// </summary>
internal sealed class PolicyHost
{
    private readonly Dictionary<uint, Entry> _entries = [];
    private readonly Dictionary<int, uint> _handles = [];
    private readonly Random _random = new(1);
    private uint _lastHandle;

    public PolicyHost(MaxMemoryPolicy policy, bool lfuAges = true) =>
        Policy = EvictionPolicies.Create(policy, new View(_entries), _random, lfuAges);

    public EvictionPolicy Policy { get; private set; }

    public int Count => _handles.Count;

    public IEnumerable<int> Keys => _handles.Keys;

    public bool Contains(int key) => _handles.ContainsKey(key);

    public uint HandleOf(int key) => _handles[key];

    public int KeyOf(uint handle) => _entries[handle].Key;

    public long ExpiryOf(int key) => _entries[_handles[key]].ExpiresAt;

    /// <summary>One request to a cache of fixed capacity. Returns the key that it evicted, if any.</summary>
    public int? Access(int key, int capacity)
    {
        if (_handles.TryGetValue(key, out uint handle))
        {
            Policy.Use(handle);
            return null;
        }

        Policy.Prepare((uint)key);
        int? victim = Count >= capacity ? Evict() : null;
        Add(key);
        return victim;
    }

    public void Add(int key, long expiresAt = long.MaxValue, long size = 1)
    {
        var entry = new Entry { Key = key, ExpiresAt = expiresAt, Size = size };
        (entry.Links, entry.Tag) = (new EvictionLinks { Colder = 7, Warmer = 7 }, (uint)_random.NextInt64());
        Policy.Add(Store(entry));
    }

    public int? Evict()
    {
        uint victim = Policy.Victim();
        if (victim == 0)
        {
            return null;
        }

        int key = KeyOf(victim);
        Policy.Evict(victim);
        Free(key);
        return key;
    }

    public void Remove(int key)
    {
        Policy.Remove(_handles[key]);
        Free(key);
    }

    public void Move(int key)
    {
        uint from = _handles[key];
        _entries.Remove(from, out Entry? entry);
        Policy.Move(from, Store(entry!));
    }

    public void SetExpiry(int key, long expiresAt)
    {
        _entries[_handles[key]].ExpiresAt = expiresAt;
        Policy.ExpiryChanged(_handles[key]);
    }

    public void Resize(int key, long size)
    {
        _entries[_handles[key]].Size = size;
        Policy.SizeChanged(_handles[key]);
    }

    public void SwitchTo(MaxMemoryPolicy policy)
    {
        EvictionPolicy next = EvictionPolicies.Create(policy, new View(_entries), _random);
        for (uint handle = Policy.Coldest; handle != 0;)
        {
            uint warmer = Policy.Warmer(handle);
            next.Add(handle);
            handle = warmer;
        }

        Policy = next;
    }

    public List<int> Walk()
    {
        var keys = new List<int>();
        for (uint handle = Policy.Coldest; handle != 0 && keys.Count <= Count; handle = Policy.Warmer(handle))
        {
            keys.Add(KeyOf(handle));
        }

        return keys;
    }

    private uint Store(Entry entry)
    {
        _lastHandle += 0x9E3779B1;
        _entries.Add(_lastHandle, entry);
        return _handles[entry.Key] = _lastHandle;
    }

    private void Free(int key)
    {
        _handles.Remove(key, out uint handle);
        _entries.Remove(handle);
    }

    private sealed class Entry
    {
        public EvictionLinks Links;
        public uint Tag;
        public int Key;
        public long ExpiresAt;
        public long Size;
    }

    private readonly struct View(Dictionary<uint, Entry> entries) : IEvictionEntries
    {
        public ref EvictionLinks Links(uint handle) => ref entries[handle].Links;

        public ref uint Tag(uint handle) => ref entries[handle].Tag;

        public uint Hash(uint handle) => (uint)entries[handle].Key;

        public long ExpiresAt(uint handle) => entries[handle].ExpiresAt;

        public long Size(uint handle) => entries[handle].Size;
    }
}
