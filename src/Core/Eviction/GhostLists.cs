namespace RespLru.Eviction;

/// <summary>Which part of a cache a key was evicted from.</summary>
internal enum GhostKind : uint
{
    /// <summary>The part that holds keys for having come lately.</summary>
    Recent,

    /// <summary>The part that holds keys for having been used often.</summary>
    Frequent,
}

/// <summary>
/// Remembers the hashes of evicted keys, in one queue for each kind. The policy bounds their lengths.
/// </summary>
/// <remarks>
/// Slot i holds ghost i + 1 and also heads hash bucket i, so the table grows and shrinks with the ghosts, a slot at a
/// time. The slots stay dense but for one hole, which spares the usual removal and addition from moving anything.
/// A ghost's tag holds its serial number above one bit for its kind.
/// </remarks>
internal sealed class GhostLists
{
    private readonly PagedList<Slot> _slots = new();
    private HandleList<Ghosts> _recent;
    private HandleList<Ghosts> _frequent;
    private uint _recentAdditions;
    private uint _frequentAdditions;
    private uint _hole;

    public long MemoryUsage => _slots.MemoryUsage;

    public int Count(GhostKind kind) => Queue(kind).Count;

    public void Add(GhostKind kind, uint hash)
    {
        uint ghost = _hole != 0 ? _hole : Grow();
        _hole = 0;
        At(ghost).Hash = hash;
        At(ghost).Tag = (++Additions(kind) << 1) | (uint)kind;
        Chain(ghost);
        Queue(kind).AddHottest(new Ghosts(_slots), ghost);
    }

    /// <summary>Forgets the ghost with this hash, if there is one, and tells its kind.</summary>
    /// <param name="hash">The key's hash.</param>
    /// <param name="depth">How many ghosts of that kind were added after it.</param>
    public GhostKind? Take(uint hash, out int depth)
    {
        for (uint ghost = _slots.Count == 0 ? 0 : Head(hash); ghost != 0; ghost = At(ghost).NextInBucket)
        {
            if (At(ghost).Hash == hash)
            {
                GhostKind kind = KindOf(ghost);
                depth = (int)((Additions(kind) - (At(ghost).Tag >> 1)) & int.MaxValue);
                Remove(ghost);
                return kind;
            }
        }

        depth = 0;
        return null;
    }

    /// <summary>Forgets the oldest ghosts of a kind, until at most <paramref name="limit"/> are left.</summary>
    public void Trim(GhostKind kind, int limit)
    {
        while (Queue(kind).Count > Math.Max(0, limit))
        {
            Remove(Queue(kind).Coldest);
        }
    }

    private ref HandleList<Ghosts> Queue(GhostKind kind) => ref kind == GhostKind.Recent ? ref _recent : ref _frequent;

    private ref uint Additions(GhostKind kind) =>
        ref kind == GhostKind.Recent ? ref _recentAdditions : ref _frequentAdditions;

    private GhostKind KindOf(uint ghost) => (GhostKind)(At(ghost).Tag & 1);

    private ref Slot At(uint ghost) => ref _slots[(int)ghost - 1];

    private ref uint Head(uint hash) =>
        ref _slots[LinearHashing.Bucket((uint)LinearHashing.Mix(hash), _slots.Count)].BucketHead;

    private void Chain(uint ghost)
    {
        ref Slot slot = ref At(ghost);
        ref uint head = ref Head(slot.Hash);
        slot.NextInBucket = head;
        head = ghost;
    }

    private void Rechain(uint first)
    {
        while (first != 0)
        {
            uint next = At(first).NextInBucket;
            Chain(first);
            first = next;
        }
    }

    private ref uint LinkTo(uint ghost)
    {
        ref uint link = ref Head(At(ghost).Hash);
        while (link != ghost)
        {
            link = ref At(link).NextInBucket;
        }

        return ref link;
    }

    private void Remove(uint ghost)
    {
        LinkTo(ghost) = At(ghost).NextInBucket;
        Queue(KindOf(ghost)).Remove(new Ghosts(_slots), ghost);
        if (_hole == 0)
        {
            _hole = ghost;
            return;
        }

        Shrink(Math.Max(_hole, ghost));
        _hole = Math.Min(_hole, ghost);
    }

    private uint Grow()
    {
        _slots.Add(default);
        if (_slots.Count > 1)
        {
            ref uint parentHead = ref _slots[LinearHashing.Parent(_slots.Count - 1)].BucketHead;
            uint first = parentHead;
            parentHead = 0;
            Rechain(first);
        }

        return (uint)_slots.Count;
    }

    /// <summary>Drops the last slot, after moving its ghost into a free one.</summary>
    private void Shrink(uint free)
    {
        uint last = (uint)_slots.Count;
        if (free != last)
        {
            LinkTo(last) = free;
            At(free) = At(last) with { BucketHead = At(free).BucketHead };
            Queue(KindOf(free)).Relink(new Ghosts(_slots), free);
        }

        Rechain(_slots.RemoveLast().BucketHead);
    }

    private struct Slot
    {
        public EvictionLinks Links;
        public uint Tag;
        public uint Hash;
        public uint NextInBucket;
        public uint BucketHead;
    }

    private readonly struct Ghosts(PagedList<Slot> slots) : IEvictionEntries
    {
        public ref EvictionLinks Links(uint handle) => ref slots[(int)handle - 1].Links;

        public ref uint Tag(uint handle) => ref slots[(int)handle - 1].Tag;

        public uint Hash(uint handle) => slots[(int)handle - 1].Hash;

        public long ExpiresAt(uint handle) => long.MaxValue;

        public long Size(uint handle) => 1;
    }
}
