namespace RespLru.Eviction;

/// <summary>
/// Evicts any entry with equal chance, from a dense list of handles. A tag is a position in that list.
/// </summary>
/// <remarks>The order of use plays no part, but is kept for a later switch of policy.</remarks>
internal sealed class RandomPolicy<TEntries>(TEntries entries, Random random) : EvictionPolicy
    where TEntries : struct, IEvictionEntries
{
    private readonly PagedList<uint> _handles = new();
    private HandleList<TEntries> _recency;

    public override long MemoryUsage => _handles.MemoryUsage;

    public override int EvictableCount => _handles.Count;

    public override uint Coldest => _recency.Coldest;

    public override uint Warmer(uint handle) => entries.Links(handle).Warmer;

    public override void Add(uint handle)
    {
        _recency.AddHottest(entries, handle);
        entries.Tag(handle) = (uint)_handles.Count;
        _handles.Add(handle);
    }

    public override void Use(uint handle) => _recency.MoveToHottest(entries, handle);

    public override void Remove(uint handle)
    {
        _recency.Remove(entries, handle);
        uint last = _handles.RemoveLast();
        if (last != handle)
        {
            uint position = entries.Tag(handle);
            _handles[(int)position] = last;
            entries.Tag(last) = position;
        }
    }

    public override uint Victim() => _handles.Count == 0 ? 0 : _handles[random.Next(_handles.Count)];

    public override void Move(uint from, uint to)
    {
        _recency.Relink(entries, to);
        _handles[(int)entries.Tag(to)] = to;
    }
}
