using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Values.Tables;

/// <summary>Numbered entries in blocks, each a member and the bytes attached to it. Zeroed memory is empty.</summary>
/// <remarks>
/// A page holds 64 consecutive entries: where each ends, and then their bytes with no gaps. An entry is its member
/// alone; or the member's length, the member and the attachment; or, when that would be long, the number of a block
/// that holds the two. So a member costs two or three bytes more than its own, and a change moves at most one page.
/// </remarks>
internal struct MemberPages
{
    private const int PageShift = 6;
    private const int PageEntries = 1 << PageShift;

    // A page starts with a zero, so that the end before an entry is always its start.
    private const int HeaderBytes = (PageEntries + 1) * sizeof(ushort);

    // The top bits of an end tell the entry's form. The longest entry is what lets the rest address a full page.
    private const int HasAttachment = 1 << 14;
    private const int HasOwnBlock = 1 << 15;
    private const int EndMask = HasAttachment - 1;
    private const int MaxEntryBytes = 255;

    private BlockList<BlockId> _pages;

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ReadOnlySpan<byte> MemberAt(ValueBlocks blocks, int index) => Read(blocks, index, out _);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ReadOnlySpan<byte> Read(ValueBlocks blocks, int index, out ReadOnlySpan<byte> attachment)
    {
        ReadOnlySpan<byte> entry = EntryAt(blocks, index, out int form);
        int length = entry.Length;
        if (form == HasAttachment)
        {
            length = entry[0];
            entry = entry[1..];
        }
        else if (form == HasOwnBlock)
        {
            LongEntry reference = MemoryMarshal.Read<LongEntry>(entry);
            length = reference.MemberLength;
            entry = blocks.Read(reference.Block);
        }

        attachment = entry[length..];
        return entry[..length];
    }

    /// <summary>Asks the processor for the entry's place in its page.</summary>
    public readonly void PrefetchPlace(ValueBlocks blocks, int index) =>
        blocks.Prefetch(PageOf(blocks, index), (index & (PageEntries - 1)) * sizeof(ushort));

    /// <summary>Asks the processor for the entry's bytes, which needs its place.</summary>
    public readonly void PrefetchBytes(ValueBlocks blocks, int index)
    {
        BlockId page = PageOf(blocks, index);
        blocks.Prefetch(page, HeaderBytes + (Ends(blocks.Read(page))[index & (PageEntries - 1)] & EndMask));
    }

    /// <summary>Adds an entry, whose index is the old count. Its bytes must come from outside these pages.</summary>
    public void Append(ValueBlocks blocks, ReadOnlySpan<byte> member, ReadOnlySpan<byte> attachment)
    {
        if (Count == _pages.Count << PageShift)
        {
            // The next entries are probably like the last, and then this page is never resized.
            int length = Count == 0 ? HeaderBytes : blocks.Read(PageOf(blocks, Count - 1)).Length;
            _pages.Add(blocks, blocks.Allocate(ValueBlocks.RoundUp(length)));
        }

        Write(blocks, Count, member, attachment);
        Count = checked(Count + 1);
    }

    /// <summary>Replaces an entry's attachment. Both spans must come from outside these pages.</summary>
    public readonly void SetAttachment(
        ValueBlocks blocks, int index, ReadOnlySpan<byte> member, ReadOnlySpan<byte> attachment)
    {
        BlockId own = OwnBlockOf(blocks, index);
        Write(blocks, index, member, attachment);
        if (own != BlockId.None)
        {
            blocks.Free(own);
        }
    }

    /// <summary>Removes an entry. The last entry takes over its index.</summary>
    public void RemoveAt(ValueBlocks blocks, int index)
    {
        BlockId own = OwnBlockOf(blocks, index);
        int last = Count - 1;
        if (index != last)
        {
            ReadOnlySpan<byte> moving = EntryAt(blocks, last, out int form);
            Span<byte> copy = stackalloc byte[moving.Length];
            moving.CopyTo(copy);
            copy.CopyTo(MakeRoom(blocks, index, copy.Length, form));
        }

        Count = last;
        if ((Count & (PageEntries - 1)) == 0)
        {
            blocks.Free(_pages.RemoveLast(blocks));
        }

        if (own != BlockId.None)
        {
            blocks.Free(own);
        }
    }

    public readonly void ListBlocks(ValueBlocks blocks, List<BlockId> found)
    {
        _pages.ListBlocks(blocks, found);
        for (int page = 0; page < _pages.Count; page++)
        {
            found.Add(_pages.Read(blocks, page));
        }

        for (int index = 0; index < Count; index++)
        {
            if (OwnBlockOf(blocks, index) is not BlockId.None and var own)
            {
                found.Add(own);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<ushort> Ends(ReadOnlySpan<byte> page) =>
        MemoryMarshal.Cast<byte, ushort>(page[..HeaderBytes]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly BlockId PageOf(ValueBlocks blocks, int index) => _pages.Read(blocks, index >> PageShift);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ReadOnlySpan<byte> EntryAt(ValueBlocks blocks, int index, out int form)
    {
        ReadOnlySpan<byte> page = blocks.Read(PageOf(blocks, index));
        ReadOnlySpan<ushort> ends = Ends(page);
        int place = index & (PageEntries - 1);
        int start = ends[place] & EndMask;
        form = ends[place + 1] & ~EndMask;
        return page.Slice(HeaderBytes + start, (ends[place + 1] & EndMask) - start);
    }

    private readonly BlockId OwnBlockOf(ValueBlocks blocks, int index)
    {
        ReadOnlySpan<byte> entry = EntryAt(blocks, index, out int form);
        return form == HasOwnBlock ? MemoryMarshal.Read<LongEntry>(entry).Block : BlockId.None;
    }

    private readonly void Write(ValueBlocks blocks, int index, ReadOnlySpan<byte> member, ReadOnlySpan<byte> attachment)
    {
        int length = checked(member.Length + attachment.Length);
        Span<byte> target;
        if (length >= MaxEntryBytes)
        {
            var reference = new LongEntry(blocks.Allocate(length), member.Length);
            MemoryMarshal.Write(MakeRoom(blocks, index, Unsafe.SizeOf<LongEntry>(), HasOwnBlock), in reference);
            target = blocks.Edit(reference.Block);
        }
        else if (attachment.IsEmpty)
        {
            target = MakeRoom(blocks, index, length, form: 0);
        }
        else
        {
            target = MakeRoom(blocks, index, 1 + length, HasAttachment);
            target[0] = (byte)member.Length;
            target = target[1..];
        }

        member.CopyTo(target);
        attachment.CopyTo(target[member.Length..]);
    }

    /// <summary>Gives an entry, or the one after the last, a new length and form, and returns its bytes.</summary>
    private readonly Span<byte> MakeRoom(ValueBlocks blocks, int index, int length, int form)
    {
        BlockId id = PageOf(blocks, index);
        Span<byte> page = blocks.Edit(id);
        int place = index & (PageEntries - 1);
        int entries = Math.Min(PageEntries, Count - (index - place));
        int start = Ends(page)[place] & EndMask;
        int used = Ends(page)[entries] & EndMask;
        int oldEnd = place < entries ? Ends(page)[place + 1] & EndMask : start;
        int change = start + length - oldEnd;
        int needed = HeaderBytes + used + change;
        bool isFull = entries == PageEntries || place == PageEntries - 1;
        if (needed > page.Length)
        {
            page = blocks.Resize(id, isFull ? needed : ValueBlocks.RoundUp(needed + (needed / 8)));
        }

        Span<ushort> ends = MemoryMarshal.Cast<byte, ushort>(page[..HeaderBytes]);
        ends[place + 1] = (ushort)((start + length) | form);
        if (change != 0 && place + 1 < entries)
        {
            page[(HeaderBytes + oldEnd)..(HeaderBytes + used)].CopyTo(page[(HeaderBytes + oldEnd + change)..]);
            foreach (ref ushort end in ends[(place + 2)..(entries + 1)])
            {
                end = (ushort)(end + change);
            }
        }

        if (isFull && needed < page.Length)
        {
            page = blocks.Resize(id, needed);
        }

        return page.Slice(HeaderBytes + start, length);
    }

    private readonly record struct LongEntry(BlockId Block, int MemberLength);
}
