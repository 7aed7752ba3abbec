using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Values.Tables;

/// <summary>Finds the index of a member from its hash. Zeroed memory is empty.</summary>
/// <remarks>
/// Extendible hashing (Fagin and others, 1979), as in <see cref="KeyIndex"/>: the first bits of a hash choose a
/// <see cref="MemberSegment"/>, which grows, shrinks or splits alone, so no change rebuilds more than a few kilobytes.
/// A hash has its lowest bit clear, and a scan cursor is the other 31 bits of the lowest hash not yet visited.
/// </remarks>
internal struct MemberIndex
{
    private const int MinSegmentSlots = 8;
    private const int MaxSegmentSlots = 1364;
    private const int MaxDepth = 22;

    private BlockId _directory;
    private int _depth;

    /// <summary>The member's index, or -1 and then the empty place at which the search ended.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Find(
        ValueBlocks blocks, in MemberPages members, uint hash, ReadOnlySpan<byte> member, out int place)
    {
        place = 0;
        if (_directory == BlockId.None)
        {
            return -1;
        }

        MemberSegment segment = Open(blocks, LinkOf(blocks, hash));
        ulong wanted = segment.SlotFor(hash, -1);
        int at = segment.Home(wanted);
        for (ulong slot; (slot = segment[at]) != 0; at = segment.Next(at))
        {
            if (segment.HashPartOf(slot) == wanted
                && members.MemberAt(blocks, segment.IndexOf(slot)).SequenceEqual(member))
            {
                return segment.IndexOf(slot);
            }
        }

        place = at;
        return -1;
    }

    /// <summary>The first index with this hash, or -1. It reads no member, and is almost always right.</summary>
    public readonly int Guess(ValueBlocks blocks, uint hash)
    {
        MemberSegment segment = Open(blocks, LinkOf(blocks, hash));
        ulong wanted = segment.SlotFor(hash, -1);
        int place = segment.Home(wanted);
        while (segment[place] is not 0 and var slot && segment.HashPartOf(slot) != wanted)
        {
            place = segment.Next(place);
        }

        return segment.IndexOf(segment[place]);
    }

    public readonly void Prefetch(ValueBlocks blocks, uint hash)
    {
        Link link = LinkOf(blocks, hash);
        MemberSegment segment = Open(blocks, link);
        int offset = segment.Home(segment.SlotFor(hash, -1)) * MemberSegment.SlotBytes;
        blocks.Prefetch(link.Segment, offset);
        blocks.Prefetch(link.Segment, offset + (CacheLine.Bytes * 3 / 4));
    }

    /// <summary>Adds a member, at the place that <see cref="Find"/> gave unless the segment must first grow.</summary>
    public void Add(ValueBlocks blocks, uint hash, int index, int place)
    {
        if (_directory == BlockId.None)
        {
            Start(blocks);
            place = -1;
        }

        Link link = LinkOf(blocks, hash);
        while (CountOf(blocks, hash, link) * 5 >= Open(blocks, link).Capacity * 4
            || !MemberSegment.CanHold(link.Depth, index))
        {
            Rebuild(blocks, hash, mustSplit: !MemberSegment.CanHold(link.Depth, index));
            link = LinkOf(blocks, hash);
            place = -1;
        }

        Span<byte> block = blocks.Edit(link.Segment);
        var segment = new MemberSegment(block, link.Depth);
        ulong slot = segment.SlotFor(hash, index);
        MemberSegment.Write(block, place >= 0 ? place : segment.Seek(segment.Home(slot), 0), slot);
        EditLinks(blocks)[FirstLinkOf(hash, link.Depth)].Count++;
    }

    /// <summary>Gives a member a lower index.</summary>
    public readonly void Renumber(ValueBlocks blocks, uint hash, int from, int to)
    {
        Link link = LinkOf(blocks, hash);
        Span<byte> block = blocks.Edit(link.Segment);
        var segment = new MemberSegment(block, link.Depth);
        ulong slot = segment.SlotFor(hash, from);
        MemberSegment.Write(block, segment.Seek(segment.Home(slot), slot), segment.SlotFor(hash, to));
    }

    public void Remove(ValueBlocks blocks, uint hash, int index)
    {
        Link link = LinkOf(blocks, hash);
        Span<byte> block = blocks.Edit(link.Segment);
        var segment = new MemberSegment(block, link.Depth);
        ulong slot = segment.SlotFor(hash, index);
        int hole = segment.Seek(segment.Home(slot), slot);

        // Later slots of the run shift back over the hole, so that no tombstone lengthens a probe.
        for (int place = segment.Next(hole); (slot = segment[place]) != 0; place = segment.Next(place))
        {
            if (segment.Distance(segment.Home(slot), place) >= segment.Distance(hole, place))
            {
                MemberSegment.Write(block, hole, slot);
                hole = place;
            }
        }

        MemberSegment.Write(block, hole, 0);
        int count = --EditLinks(blocks)[FirstLinkOf(hash, link.Depth)].Count;
        if (count * 4 < segment.Capacity && segment.Capacity > 4 * MinSegmentSlots)
        {
            Rebuild(blocks, hash, mustSplit: false);
        }
    }

    /// <summary>True when so few members are left that a new index would be much smaller, and cheap to build.</summary>
    public readonly bool IsTooLargeFor(int count) => _depth > 0 && count < 1 << _depth;

    /// <summary>Adds about <paramref name="count"/> indexes, and returns the next cursor, or 0 at the end.</summary>
    public readonly ulong Scan(ValueBlocks blocks, ulong cursor, long count, List<int> found)
    {
        long wanted = found.Count + Math.Min(count, int.MaxValue);
        ulong hash = _directory == BlockId.None || cursor > int.MaxValue ? ulong.MaxValue : cursor << 1;
        while (hash <= uint.MaxValue && found.Count < wanted)
        {
            Link link = LinkOf(blocks, (uint)hash);
            ulong width = 1UL << (32 - link.Depth);
            ulong step = width * (ulong)(wanted - found.Count) / (ulong)Math.Max(1, CountOf(blocks, (uint)hash, link));
            ulong end = Math.Min(hash + (step | 1) + 1, (hash | (width - 1)) + 1);
            Collect(Open(blocks, link), (uint)hash, (uint)(end - 2), found);
            hash = end;
        }

        return hash > uint.MaxValue ? 0 : hash >> 1;
    }

    /// <summary>Frees every block, and leaves an empty index.</summary>
    public void Clear(ValueBlocks blocks)
    {
        ReadOnlySpan<Link> links = Links(blocks);
        for (int i = 0; i < links.Length; i += 1 << (_depth - links[i].Depth))
        {
            blocks.Free(links[i].Segment);
        }

        blocks.Free(_directory);
        this = default;
    }

    public readonly void ListBlocks(ValueBlocks blocks, List<BlockId> found)
    {
        found.Add(_directory);
        ReadOnlySpan<Link> links = Links(blocks);
        for (int i = 0; i < links.Length; i += 1 << (_depth - links[i].Depth))
        {
            found.Add(links[i].Segment);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static MemberSegment Open(ValueBlocks blocks, Link link) => new(blocks.Read(link.Segment), link.Depth);

    // Leaves a segment at most 3/5 full, so that it grows by a third or more each time it reaches 4/5.
    private static int SlotsFor(int count) => (int)(count * 5L / 3) + MinSegmentSlots;

    private static Link NewSegment(ValueBlocks blocks, int depth, int count) =>
        new(blocks.Allocate(ValueBlocks.RoundUp(MemberSegment.BytesFor(SlotsFor(count)))), depth) { Count = count };

    private static void Collect(MemberSegment segment, uint first, uint last, List<int> found)
    {
        (ulong low, ulong high) = (segment.SlotFor(first, -1), segment.SlotFor(last, -1));
        int place = segment.Home(low);
        int homes = segment.Home(high) - place + 1;
        for (int seen = 0; seen < segment.Capacity && (seen < homes || segment[place] != 0); seen++)
        {
            if (segment[place] is not 0 and var slot && segment.HashPartOf(slot) - low <= high - low)
            {
                found.Add(segment.IndexOf(slot));
            }

            place = segment.Next(place);
        }
    }

    /// <summary>Fills a new segment with the old one's slots whose hashes, under the mask, have these bits.</summary>
    private static void Refill(ValueBlocks blocks, MemberSegment old, Link link, uint mask, uint bits)
    {
        Span<byte> block = blocks.Edit(link.Segment);
        var segment = new MemberSegment(block, link.Depth);
        for (int place = 0; place < old.Capacity; place++)
        {
            if (old[place] is not 0 and var slot && (old.LowHashOf(slot) & mask) == bits)
            {
                slot = segment.SlotFor(old.LowHashOf(slot), old.IndexOf(slot));
                MemberSegment.Write(block, segment.Seek(segment.Home(slot), 0), slot);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ReadOnlySpan<Link> Links(ValueBlocks blocks) =>
        MemoryMarshal.Cast<byte, Link>(blocks.Read(_directory));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Span<Link> EditLinks(ValueBlocks blocks) =>
        MemoryMarshal.Cast<byte, Link>(blocks.Edit(_directory));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Link LinkOf(ValueBlocks blocks, uint hash) => Links(blocks)[FirstLinkOf(hash, _depth)];

    private readonly int FirstLinkOf(uint hash, int depth) => (int)((ulong)hash >> (32 - depth)) << (_depth - depth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int CountOf(ValueBlocks blocks, uint hash, Link link) =>
        Links(blocks)[FirstLinkOf(hash, link.Depth)].Count;

    private void Start(ValueBlocks blocks)
    {
        _directory = blocks.Allocate(Unsafe.SizeOf<Link>());
        EditLinks(blocks)[0] = NewSegment(blocks, 0, 0);
    }

    /// <summary>Replaces a hash's segment with one that suits its count, or with two.</summary>
    private void Rebuild(ValueBlocks blocks, uint hash, bool mustSplit)
    {
        Link link = LinkOf(blocks, hash);
        MemberSegment old = Open(blocks, link);
        int count = CountOf(blocks, hash, link);
        if (!mustSplit && (SlotsFor(count) <= MaxSegmentSlots || link.Depth == MaxDepth))
        {
            Refill(blocks, old, Install(blocks, hash, NewSegment(blocks, link.Depth, count)), 0, 0);
        }
        else
        {
            if (link.Depth == _depth)
            {
                DoubleDirectory(blocks);
            }

            uint bit = 1u << (31 - link.Depth);
            int upper = 0;
            for (int place = 0; place < old.Capacity; place++)
            {
                upper += (old.LowHashOf(old[place]) & bit) != 0 ? 1 : 0;
            }

            Link low = NewSegment(blocks, link.Depth + 1, count - upper);
            Link high = NewSegment(blocks, link.Depth + 1, upper);
            Refill(blocks, old, Install(blocks, hash & ~bit, low), bit, 0);
            Refill(blocks, old, Install(blocks, hash | bit, high), bit, bit);
        }

        blocks.Free(link.Segment);
    }

    private void DoubleDirectory(ValueBlocks blocks)
    {
        blocks.Resize(_directory, Unsafe.SizeOf<Link>() << (_depth + 1));
        Span<Link> links = EditLinks(blocks);
        for (int i = links.Length - 1; i > 0; i--)
        {
            links[i] = links[i / 2];
        }

        _depth++;
    }

    private readonly Link Install(ValueBlocks blocks, uint hash, Link link)
    {
        EditLinks(blocks).Slice(FirstLinkOf(hash, link.Depth), 1 << (_depth - link.Depth)).Fill(link);
        return link;
    }

    /// <summary>A directory's entry. It holds what a segment's header would, which spares a cache miss.</summary>
    private struct Link(BlockId segment, int depth)
    {
        private const int DepthBits = 8;

        private int _countAndDepth = depth;

        public BlockId Segment { get; } = segment;

        public readonly int Depth => (byte)_countAndDepth;

        /// <summary>The segment's members. Only the first of the entries that name it is kept up to date.</summary>
        public int Count
        {
            readonly get => _countAndDepth >> DepthBits;
            set => _countAndDepth = (value << DepthBits) | Depth;
        }
    }
}
