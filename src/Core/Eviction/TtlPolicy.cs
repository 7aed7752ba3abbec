using System.Runtime.InteropServices;

namespace RespLru.Eviction;

/// <summary>
/// Evicts the entry that expires soonest, from a min-heap in O(log n). A tag is a position in the heap.
/// </summary>
/// <remarks>The order of use plays no part, but is kept for a later switch of policy.</remarks>
internal sealed class TtlPolicy<TEntries>(TEntries entries) : EvictionPolicy
    where TEntries : struct, IEvictionEntries
{
    /// <summary>
    /// Each level that an item passes rewrites the tag of some cold entry, so the heap is wide and low.
    /// </summary>
    private const int Arity = 8;

    private readonly PagedList<Item> _heap = new();
    private HandleList<TEntries> _recency;

    public override long MemoryUsage => _heap.MemoryUsage;

    public override int EvictableCount => _heap.Count;

    public override uint Coldest => _recency.Coldest;

    public override uint Warmer(uint handle) => entries.Links(handle).Warmer;

    public override void Add(uint handle)
    {
        _recency.AddHottest(entries, handle);
        _heap.Add(default);
        Sift(_heap.Count - 1, new Item(entries.ExpiresAt(handle), handle));
    }

    public override void Use(uint handle) => _recency.MoveToHottest(entries, handle);

    public override void Remove(uint handle)
    {
        _recency.Remove(entries, handle);
        Item last = _heap.RemoveLast();
        if (last.Handle != handle)
        {
            Sift(PositionOf(handle), last);
        }
    }

    public override uint Victim() => _heap.Count == 0 ? 0 : _heap[0].Handle;

    public override void Move(uint from, uint to)
    {
        _recency.Relink(entries, to);
        ref Item item = ref _heap[PositionOf(to)];
        item = item with { Handle = to };
    }

    public override void ExpiryChanged(uint handle) =>
        Sift(PositionOf(handle), new Item(entries.ExpiresAt(handle), handle));

    public override void ExpiriesShifted()
    {
        for (int position = 0; position < _heap.Count; position++)
        {
            ref Item item = ref _heap[position];
            item = item with { ExpiresAt = entries.ExpiresAt(item.Handle) };
        }
    }

    private int PositionOf(uint handle) => (int)entries.Tag(handle);

    /// <summary>Moves a vacant position up or down to where the item belongs, and puts the item there.</summary>
    private void Sift(int position, Item item)
    {
        while (position > 0 && (position - 1) / Arity is int parent && _heap[parent].ExpiresAt > item.ExpiresAt)
        {
            Store(position, _heap[parent]);
            position = parent;
        }

        while (SoonestChild(position) is > 0 and int child && _heap[child].ExpiresAt < item.ExpiresAt)
        {
            Store(position, _heap[child]);
            position = child;
        }

        Store(position, item);
    }

    /// <summary>The position of the child that expires first, or 0 for a leaf.</summary>
    private int SoonestChild(int position)
    {
        long first = ((long)position * Arity) + 1;
        int soonest = 0;
        long soonestTime = long.MaxValue;
        for (long child = first; child < Math.Min(first + Arity, _heap.Count); child++)
        {
            long time = _heap[(int)child].ExpiresAt;
            if (time < soonestTime)
            {
                (soonest, soonestTime) = ((int)child, time);
            }
        }

        return soonest;
    }

    private void Store(int position, Item item)
    {
        _heap[position] = item;
        entries.Tag(item.Handle) = (uint)position;
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Item(long ExpiresAt, uint Handle);
}
