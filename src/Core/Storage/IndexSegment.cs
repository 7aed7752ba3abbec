using System.Runtime.CompilerServices;

namespace RespLru.Storage;

/// <summary>
/// A linear-probing table for the keys whose hashes share their first <see cref="Depth"/> bits. A slot holds a hash
/// above a handle, so growing reads no record. Home slots rise with the hash, which is what scanning relies on.
/// </summary>
internal sealed unsafe class IndexSegment
{
    private readonly ulong* _slots;
    private readonly int _depth;
    private readonly int _capacity;
    private readonly uint _handle;

    /// <summary>It has at least so many slots, and as many more as its size class has room for.</summary>
    public IndexSegment(Arena memory, int depth, int minCapacity)
    {
        int sizeClass = SizeClasses.Of(minCapacity * (long)sizeof(ulong));
        _handle = memory.Allocate(sizeClass);
        _slots = (ulong*)memory.Address(_handle);
        _depth = depth;
        _capacity = (int)(SizeClasses.SlotBytes(sizeClass) / sizeof(ulong));
        new Span<ulong>(_slots, _capacity).Clear();
    }

    public int Depth => _depth;

    public int Capacity => _capacity;

    public int Count { get; private set; }

    public ReadOnlySpan<ulong> Slots => new(_slots, _capacity);

    public static ulong Slot(uint hash, uint handle) => ((ulong)hash << 32) | handle;

    public static uint HashOf(ulong slot) => (uint)(slot >> 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Record Find(Arena arena, uint hash, ReadOnlySpan<byte> key)
    {
        for (int i = Home(hash); _slots[i] != 0; i = Next(i))
        {
            if (HashOf(_slots[i]) == hash)
            {
                var record = new Record(arena, (uint)_slots[i]);
                if (record.Key.SequenceEqual(key))
                {
                    return record;
                }
            }
        }

        return default;
    }

    /// <summary>
    /// The first handle with this hash, or 0. Almost always the key's own, and found without reading it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Guess(uint hash)
    {
        int i = Home(hash);
        while (_slots[i] != 0 && HashOf(_slots[i]) != hash)
        {
            i = Next(i);
        }

        return (uint)_slots[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(uint hash)
    {
        ulong* home = _slots + Home(hash);
        CacheLine.Prefetch(home);
        CacheLine.PrefetchUnchecked(home + 5);
    }

    public void Add(ulong slot)
    {
        _slots[Position(HashOf(slot), 0)] = slot;
        Count++;
    }

    public void Replace(uint hash, uint from, uint to) => _slots[Position(hash, Slot(hash, from))] = Slot(hash, to);

    // Later entries of the run shift back over the hole, so that no tombstone lengthens a probe.
    public void Remove(uint hash, uint handle)
    {
        int hole = Position(hash, Slot(hash, handle));
        for (int i = Next(hole); _slots[i] != 0; i = Next(i))
        {
            if (Distance(Home(HashOf(_slots[i])), i) >= Distance(hole, i))
            {
                _slots[hole] = _slots[i];
                hole = i;
            }
        }

        _slots[hole] = 0;
        Count--;
    }

    /// <summary>Adds the handles whose hashes lie from <paramref name="first"/> to <paramref name="last"/>.</summary>
    public void Collect(uint first, uint last, List<uint> handles)
    {
        int i = Home(first);
        int homes = Home(last) - i + 1;
        for (int seen = 0; seen < _capacity && (seen < homes || _slots[i] != 0); seen++, i = Next(i))
        {
            if (_slots[i] != 0 && HashOf(_slots[i]) - first <= last - first)
            {
                handles.Add((uint)_slots[i]);
            }
        }
    }

    public void Free(Arena memory) => memory.Free(_handle);

    private int Home(uint hash) => (int)(((ulong)(hash << _depth) * (uint)_capacity) >> 32);

    private int Next(int i) => i + 1 == _capacity ? 0 : i + 1;

    private int Distance(int from, int to) => to >= from ? to - from : to + _capacity - from;

    private int Position(uint hash, ulong wanted)
    {
        int i = Home(hash);
        while (_slots[i] != wanted)
        {
            i = _slots[i] != 0 ? Next(i) : throw new InvalidOperationException("A record is missing from the index.");
        }

        return i;
    }
}
