using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Values.Json;

/// <summary>An array or an object whose entries are cut into pages, so that a change touches one page.</summary>
/// <remarks>
/// One block lists the pages, and another the position of each page's first entry, so a binary search finds any
/// position. An object adds a <see cref="NameTable"/>. Its members are added at the end, and the last takes the place
/// of one that is removed, so no other position in that table ever changes. No page is empty.
/// </remarks>
internal readonly struct LargeContainer(ValueBlocks blocks, BlockId header, bool isObject)
{
    private const int MaxPageEntries = 64;
    private const int MaxPageBytes = 4096;

    public int Count => Header.Count;

    public ReadOnlySpan<BlockId> Pages => MemoryMarshal.Cast<byte, BlockId>(blocks.Read(Header.Pages));

    private ReadOnlySpan<int> Starts => MemoryMarshal.Cast<byte, int>(blocks.Read(Header.Starts));

    private ref readonly Parts Header => ref blocks.Read<Parts>(header);

    private NameTable Names => new(blocks, Header.Names);

    /// <summary>Makes a container of coded entries, and gives its header's block.</summary>
    public static BlockId Create(ValueBlocks blocks, bool isObject, ReadOnlySpan<byte> entries, int count)
    {
        BlockId header = blocks.Allocate(Unsafe.SizeOf<Parts>());
        blocks.Edit<Parts>(header) = new Parts { Pages = blocks.Allocate(0), Starts = blocks.Allocate(0) };
        new LargeContainer(blocks, header, isObject).Insert(0, entries, count);
        return header;
    }

    /// <summary>The page of the entry at a position, and its offset there.</summary>
    public (int Page, int Offset) Locate(int position)
    {
        ReadOnlySpan<int> starts = Starts;
        int page = starts.BinarySearch(position);
        page = page >= 0 ? page : ~page - 1;
        return (page, JsonCoding.Skip(blocks.Read(Pages[page]), position - starts[page], isObject));
    }

    /// <summary>The position of a member, or -1, and where its value is.</summary>
    public int Find(ReadOnlySpan<byte> name, out BlockId block, out int valueOffset)
    {
        ReadOnlySpan<NameTable.Slot> slots = Names.Slots;
        uint hash = NameTable.Hash(name);
        for (int mask = slots.Length - 1, i = (int)hash & mask; !slots[i].IsFree; i = (i + 1) & mask)
        {
            if (slots[i].Hash == hash)
            {
                (int page, int offset) = Locate(slots[i].Position);
                block = Pages[page];
                ReadOnlySpan<byte> entry = blocks.Read(block)[offset..];
                if (JsonCoding.InlineText(entry).SequenceEqual(name))
                {
                    valueOffset = offset + JsonCoding.Length(entry);
                    return slots[i].Position;
                }
            }
        }

        (block, valueOffset) = (BlockId.None, 0);
        return -1;
    }

    /// <summary>Sizes an object's table of names, the one allocation that a small change can make large.</summary>
    public void ExpectMembers(int count) => blocks.Edit<Parts>(header).Names = Names.SizedFor(count);

    /// <summary>Puts coded entries before a position. An object takes only new names, and only at its end.</summary>
    public void Insert(int position, ReadOnlySpan<byte> entries, int count)
    {
        if (isObject)
        {
            ExpectMembers(Count + count);
            for (int i = 0, offset = 0; i < count; i++, offset += JsonCoding.Skip(entries[offset..], 1, isObject))
            {
                Names.Add(NameTable.Hash(JsonCoding.InlineText(entries[offset..])), position + i);
            }
        }

        if (Count == 0)
        {
            AddPages(0, 0, entries, MaxPageEntries, MaxPageBytes);
            blocks.Edit<Parts>(header).Count = count;
        }
        else
        {
            (int page, int offset) = Locate(position);
            Splice(page, offset, 0, entries, count);
        }
    }

    public void SetValue(int position, ReadOnlySpan<byte> value)
    {
        (int page, int offset) = Locate(position);
        ReadOnlySpan<byte> bytes = blocks.Read(Pages[page]);
        offset += isObject ? JsonCoding.Length(bytes[offset..]) : 0;
        Splice(page, offset, JsonCoding.Length(bytes[offset..]), value, 0);
    }

    public void RemoveElements(int position, int count)
    {
        // From the far end, so that the positions still to be removed stay as they are.
        for (int end = position + count; end > position;)
        {
            int page = Locate(end - 1).Page;
            int first = Math.Max(position, Starts[page]);
            ReadOnlySpan<byte> bytes = blocks.Read(Pages[page]);
            int offset = JsonCoding.Skip(bytes, first - Starts[page], isObject);
            Splice(page, offset, JsonCoding.Skip(bytes[offset..], end - first, isObject), [], first - end);
            end = first;
        }
    }

    public void RemoveMember(int position)
    {
        int last = Count - 1;
        byte[] moved = EntryAt(last).ToArray();
        Names.Remove(NameTable.Hash(JsonCoding.InlineText(EntryAt(position))), position);
        RemoveElements(last, 1);
        if (position != last)
        {
            Names.Move(NameTable.Hash(JsonCoding.InlineText(moved)), last, position);
            (int page, int offset) = Locate(position);
            Splice(page, offset, EntryAt(position).Length, moved, 0);
        }

        ExpectMembers(last);
    }

    /// <summary>Adds the container's own blocks, but not those of its values.</summary>
    public void ListBlocks(List<BlockId> found)
    {
        found.AddRange([header, Header.Pages, Header.Starts]);
        found.AddRange(Pages);
        if (isObject)
        {
            found.Add(Header.Names);
        }
    }

    private ReadOnlySpan<byte> EntryAt(int position)
    {
        (int page, int offset) = Locate(position);
        ReadOnlySpan<byte> rest = blocks.Read(Pages[page])[offset..];
        return rest[..JsonCoding.Skip(rest, 1, isObject)];
    }

    /// <summary>Replaces bytes of a page with others that hold <paramref name="gained"/> more entries.</summary>
    private void Splice(int page, int offset, int removed, ReadOnlySpan<byte> added, int gained)
    {
        BlockId block = Pages[page];
        ReadOnlySpan<byte> old = blocks.Read(block);
        int start = Starts[page];
        bool isLast = page == Pages.Length - 1;
        int entries = (isLast ? Count : Starts[page + 1]) - start + gained;
        MoveStarts(page + 1, gained);
        if (entries is > 0 and <= MaxPageEntries && old.Length - removed + added.Length <= MaxPageBytes)
        {
            SpliceBlock(block, offset, removed, added);
            return;
        }

        // Appending fills pages. Elsewhere they are left half full, or each next insertion would cut off another.
        int share = isLast && offset == old.Length ? 1 : 2;
        byte[] contents = [.. old[..offset], .. added, .. old[(offset + removed)..]];
        blocks.Free(block);
        SpliceBlock(Header.Pages, page * sizeof(BlockId), sizeof(BlockId), []);
        SpliceBlock(Header.Starts, page * sizeof(int), sizeof(int), []);
        AddPages(page, start, contents, MaxPageEntries / share, MaxPageBytes / share);
    }

    private void AddPages(int page, int position, ReadOnlySpan<byte> entries, int maxEntries, int maxBytes)
    {
        List<BlockId> pages = [];
        List<int> starts = [];
        while (!entries.IsEmpty)
        {
            int length = JsonCoding.Skip(entries, 1, isObject);
            int count = 1;
            for (int next; count < maxEntries && length < entries.Length; count++, length += next)
            {
                next = JsonCoding.Skip(entries[length..], 1, isObject);
                if (length + next > maxBytes)
                {
                    break;
                }
            }

            pages.Add(blocks.Allocate(entries[..length]));
            starts.Add(position);
            position += count;
            entries = entries[length..];
        }

        SpliceBlock(Header.Pages, page * sizeof(BlockId), 0, MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(pages)));
        SpliceBlock(Header.Starts, page * sizeof(int), 0, MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(starts)));
    }

    private void MoveStarts(int firstPage, int gained)
    {
        if (gained == 0)
        {
            return;
        }

        blocks.Edit<Parts>(header).Count += gained;
        Span<int> starts = MemoryMarshal.Cast<byte, int>(blocks.Edit(Header.Starts))[firstPage..];
        for (; starts.Length >= Vector<int>.Count; starts = starts[Vector<int>.Count..])
        {
            (new Vector<int>(starts) + new Vector<int>(gained)).CopyTo(starts);
        }

        foreach (ref int start in starts)
        {
            start += gained;
        }
    }

    private void SpliceBlock(BlockId block, int offset, int removed, ReadOnlySpan<byte> added)
    {
        int oldLength = blocks.Read(block).Length;
        int length = oldLength - removed + added.Length;
        Span<byte> bytes = length > oldLength ? blocks.Resize(block, length) : blocks.Edit(block);
        bytes[(offset + removed)..oldLength].CopyTo(bytes[(offset + added.Length)..]);
        added.CopyTo(bytes[offset..]);
        if (length < oldLength)
        {
            blocks.Resize(block, length);
        }
    }

    private struct Parts
    {
        public int Count;
        public BlockId Pages;
        public BlockId Starts;
        public BlockId Names;
    }
}
