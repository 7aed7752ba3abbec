using System.Runtime.CompilerServices;

namespace RespLru.Storage;

/// <summary>Finds a database's records by key.</summary>
/// <remarks>
/// Extendible hashing: the first bits of a hash choose a segment, and each segment grows, shrinks or splits alone.
/// So no insert rebuilds more than a few thousand slots, and the bytes for each key stay level at any size.
/// A scan cursor is the lowest hash not yet visited, halved because some clients keep it in a signed 32-bit integer.
/// That means the same under every layout, so a scan returns each key that stays present exactly once, whatever is
/// resized meanwhile.
/// </remarks>
/// <param name="memory">Where its segments live.</param>
internal sealed class KeyIndex(Arena memory)
{
    private const int MinSegmentSlots = 8;
    private const int MaxSegmentSlots = 4096;
    private const int MaxDepth = 24;

    private IndexSegment[] _directory = [];
    private int _depth;

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Record Find(Arena arena, uint hash, ReadOnlySpan<byte> key) =>
        Count == 0 ? default : SegmentOf(hash).Find(arena, hash, key);

    /// <inheritdoc cref="IndexSegment.Guess"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Guess(uint hash) => Count == 0 ? 0 : SegmentOf(hash).Guess(hash);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(uint hash)
    {
        if (Count != 0)
        {
            SegmentOf(hash).Prefetch(hash);
        }
    }

    /// <summary>Must come before <see cref="Add"/>, which then needs no memory.</summary>
    public void MakeRoom(uint hash)
    {
        if (_directory.Length == 0)
        {
            _directory = [NewSegment(0, 0)];
        }

        IndexSegment segment = SegmentOf(hash);
        if (segment.Count * 5 >= segment.Capacity * 4)
        {
            Rebuild(segment, hash);
        }
    }

    public void Add(uint hash, uint handle)
    {
        SegmentOf(hash).Add(IndexSegment.Slot(hash, handle));
        Count++;
    }

    public void Replace(uint hash, uint from, uint to) => SegmentOf(hash).Replace(hash, from, to);

    public void Remove(uint hash, uint handle)
    {
        IndexSegment segment = SegmentOf(hash);
        segment.Remove(hash, handle);
        Count--;
        if ((_depth > 0 && Count < _directory.Length)
            || (segment.Count * 4 < segment.Capacity && segment.Capacity > 4 * MinSegmentSlots))
        {
            Shrink(segment, hash);
        }
    }

    /// <summary>Adds about <paramref name="count"/> handles, and returns the next cursor, or 0 at the end.</summary>
    public ulong Scan(ulong cursor, int count, List<uint> handles)
    {
        long wanted = (long)handles.Count + count;
        ulong hash = cursor > int.MaxValue ? ulong.MaxValue : cursor << 1;
        while (Count > 0 && hash <= uint.MaxValue && handles.Count < wanted)
        {
            IndexSegment segment = SegmentOf((uint)hash);
            ulong width = 1UL << (32 - segment.Depth);
            ulong step = width * (ulong)(wanted - handles.Count) / (ulong)Math.Max(1, segment.Count);
            ulong end = Math.Min(hash + (step | 1) + 1, (hash | (width - 1)) + 1);
            segment.Collect((uint)hash, (uint)(end - 1), handles);
            hash = end;
        }

        return Count == 0 || hash > uint.MaxValue ? 0 : hash >> 1;
    }

    /// <summary>A handle chosen about evenly, or 0 when there is none.</summary>
    public uint PickRandom(Random random)
    {
        uint handle = 0;
        while (Count > 0 && handle == 0)
        {
            IndexSegment segment = _directory[random.Next(_directory.Length)];
            handle = (uint)segment.Slots[random.Next(segment.Capacity)];
        }

        return handle;
    }

    /// <summary>Forgets every key, just before the arena of its segments is emptied.</summary>
    public void Forget()
    {
        _directory = [];
        _depth = 0;
        Count = 0;
    }

    // Once rounded up to a size class, a segment is about 2/3 full, and it grows again when it reaches 4/5.
    private static int SlotsFor(int count) => (int)(count * 10L / 7) + MinSegmentSlots;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private IndexSegment SegmentOf(uint hash) => _directory[DirectoryIndex(hash)];

    private int DirectoryIndex(uint hash) => (int)((ulong)hash >> (32 - _depth));

    private IEnumerable<IndexSegment> Segments()
    {
        for (int i = 0; i < _directory.Length; i += 1 << (_depth - _directory[i].Depth))
        {
            yield return _directory[i];
        }
    }

    private void Shrink(IndexSegment segment, uint hash)
    {
        try
        {
            if (_depth > 0 && Count < _directory.Length)
            {
                Collapse();
            }
            else
            {
                Rebuild(segment, hash);
            }
        }
        catch (NoRoomException)
        {
            // A deletion must succeed when the system has no memory, and the larger segment still works.
        }
    }

    private void Rebuild(IndexSegment old, uint hash)
    {
        if (SlotsFor(old.Count) <= MaxSegmentSlots || old.Depth == MaxDepth)
        {
            Install(NewSegment(old.Depth, old.Count), hash);
        }
        else
        {
            InstallHalves(old, hash);
        }

        Refill(old);
    }

    private void InstallHalves(IndexSegment old, uint hash)
    {
        if (old.Depth == _depth)
        {
            var doubled = new IndexSegment[2 * _directory.Length];
            for (int i = 0; i < doubled.Length; i++)
            {
                doubled[i] = _directory[i / 2];
            }

            _directory = doubled;
            _depth++;
        }

        uint bit = 1u << (31 - old.Depth);
        int upper = 0;
        foreach (ulong slot in old.Slots)
        {
            upper += (IndexSegment.HashOf(slot) & bit) != 0 ? 1 : 0;
        }

        IndexSegment low = NewSegment(old.Depth + 1, old.Count - upper);
        try
        {
            Install(NewSegment(old.Depth + 1, upper), hash | bit);
        }
        catch (NoRoomException)
        {
            low.Free(memory);
            throw;
        }

        Install(low, hash & ~bit);
    }

    // Once there are fewer keys than directory entries, one segment serves them all.
    private void Collapse()
    {
        IndexSegment[] segments = [.. Segments()];
        _directory = [NewSegment(0, Count)];
        _depth = 0;
        foreach (IndexSegment segment in segments)
        {
            Refill(segment);
        }
    }

    private void Install(IndexSegment segment, uint hash)
    {
        int entries = 1 << (_depth - segment.Depth);
        _directory.AsSpan(DirectoryIndex(hash) & -entries, entries).Fill(segment);
    }

    private void Refill(IndexSegment old)
    {
        foreach (ulong slot in old.Slots)
        {
            if (slot != 0)
            {
                SegmentOf(IndexSegment.HashOf(slot)).Add(slot);
            }
        }

        old.Free(memory);
    }

    private IndexSegment NewSegment(int depth, int count) => new(memory, depth, SlotsFor(count));
}
