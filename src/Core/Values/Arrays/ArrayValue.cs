using System.Numerics;
using RespLru.Storage;
using RespLru.Values.Streams;

namespace RespLru.Values.Arrays;

/// <summary>An array: strings at 64-bit indexes, with gaps anywhere, and a cursor for appending.</summary>
/// <remarks>
/// Elements live in <see cref="ArrayPage"/>s, which exist only where there are any. A B+ tree finds a page by its
/// number, so a walk costs what the range holds, however wide it is.
/// </remarks>
internal sealed class ArrayValue : Value, IValueOfKind
{
    public const ulong MaxIndex = ulong.MaxValue - 1;

    /// <summary>Only version 14 of the snapshot format has arrays.</summary>
    private const int FormatLevel = 2;

    public static ValueKind StoredKind => ValueKind.Array;

    public override ValueKind Kind => StoredKind;

    public override bool IsEmpty => Count == 0;

    public override string EncodingName => "sliced-array";

    // An element far from any other needs a page, and a row in the tree.
    public override int BytesPerWord => 32;

    /// <summary>The number of elements.</summary>
    public long Count => Root.Count;

    /// <summary>The highest index in use, plus one.</summary>
    public ulong Length => Root.Length;

    /// <summary>
    /// The index after the last one appended at. It is 0 before any, and may be past the last valid one.
    /// </summary>
    public ulong Cursor
    {
        get => Root.Cursor;
        set => EditedRoot.Cursor = value;
    }

    public int PageCount => Root.Pages.Count;

    public int TreePageCount => Root.Pages.PageCount;

    private ref readonly ArrayRoot Root => ref Blocks.Read<ArrayRoot>(BlockId.Root);

    private ref ArrayRoot EditedRoot => ref Blocks.Edit<ArrayRoot>(BlockId.Root);

    public override void LoadPacked(ReadOnlySpan<byte> packed)
    {
        MoveIntoBlocks<ArrayRoot>();
        ValueBlocks blocks = Blocks;
        blocks.FormatLevel = FormatLevel;
    }

    public bool TryGet(ulong index, out ReadOnlySpan<byte> element)
    {
        BlockId id = FindPage(index >> ArrayPage.SlotBits);
        ArrayPage page = id == BlockId.None ? default : new ArrayPage(Blocks, id);
        bool exists = page.Has(SlotOf(index));
        element = exists ? page[SlotOf(index)] : default;
        return exists;
    }

    /// <summary>Stores an element, and tells whether its slot was empty.</summary>
    public bool Set(ulong index, ReadOnlySpan<byte> element)
    {
        ref ArrayRoot root = ref EditedRoot;
        ulong number = index >> ArrayPage.SlotBits;
        BlockId page = FindPage(number);
        if (page == BlockId.None)
        {
            page = Blocks.Allocate(ArrayPage.HeaderBytes);
            root.Pages.Put(Blocks, new Row(KeyOf(number), (ulong)page), out _);
        }

        (root.RecentNumber, root.RecentPage) = (number, page);
        bool isNew = ArrayPage.Set(Blocks, page, SlotOf(index), element);
        root.Count += isNew ? 1 : 0;
        root.Length = Math.Max(root.Length, index + 1);
        return isNew;
    }

    /// <summary>Removes the elements from one index through a later one, and counts them.</summary>
    public long Remove(ulong first, ulong last)
    {
        long removed = 0;
        for (ulong number = last >> ArrayPage.SlotBits;
            TryFindPage(ref number, backward: true, out BlockId page) && number >= first >> ArrayPage.SlotBits;
            number--)
        {
            removed += RemoveSlots(number, page, SlotsWithin(number, first, last));
            if (number == first >> ArrayPage.SlotBits)
            {
                break;
            }
        }

        if (removed > 0)
        {
            ref ArrayRoot root = ref EditedRoot;
            root.Count -= removed;
            if (last >= root.Length - 1)
            {
                ArrayWalk highest = Walk(MaxIndex, 0);
                root.Length = highest.MoveNext() ? highest.Index + 1 : 0;
            }
        }

        return removed;
    }

    /// <summary>The elements between two indexes, both included. It goes backward if the first is the higher.</summary>
    public ArrayWalk Walk(ulong from, ulong to) => new(this, from, to);

    /// <summary>Moves a page's number to the nearest one that exists, at it or beyond it.</summary>
    public bool TryFindPage(ref ulong number, bool backward, out BlockId page)
    {
        Row row;
        bool found;
        if (backward)
        {
            found = Root.Pages.TryFindAtOrBefore(Blocks, KeyOf(number), out row);
        }
        else
        {
            RowTree.Enumerator rows = Root.Pages.From(Blocks, KeyOf(number));
            (found, row) = (rows.MoveNext(), rows.Current);
        }

        (number, page) = (row.Key.Milliseconds, (BlockId)row.Value(0));
        return found;
    }

    /// <summary>The slots of a page that lie in a range of indexes, which must reach the page.</summary>
    public static ulong SlotsWithin(ulong number, ulong first, ulong last) =>
        (number == first >> ArrayPage.SlotBits ? ulong.MaxValue << SlotOf(first) : ulong.MaxValue)
        & (number == last >> ArrayPage.SlotBits ? (2UL << SlotOf(last)) - 1 : ulong.MaxValue);

    public override void ListBlocks(List<BlockId> found)
    {
        Root.Pages.ListBlocks(Blocks, found);
        foreach (Row row in Root.Pages.From(Blocks, KeyOf(0)))
        {
            found.Add((BlockId)row.Value(0));
            new ArrayPage(Blocks, found[^1]).VisitLinks(found.Add);
        }
    }

    private static int SlotOf(ulong index) => (int)(index % ArrayPage.Slots);

    private static StreamId KeyOf(ulong number) => new(number, 0);

    private BlockId FindPage(ulong number)
    {
        ref readonly ArrayRoot root = ref Root;
        return root.RecentPage != BlockId.None && root.RecentNumber == number ? root.RecentPage
            : root.Pages.TryFind(Blocks, KeyOf(number), out Row row) ? (BlockId)row.Value(0)
            : BlockId.None;
    }

    private int RemoveSlots(ulong number, BlockId id, ulong slots)
    {
        var page = new ArrayPage(Blocks, id);
        slots &= page.Used;
        if (slots == page.Used)
        {
            ref ArrayRoot root = ref EditedRoot;
            root.Pages.Remove(Blocks, KeyOf(number), out _);
            root.RecentPage = BlockId.None;
            page.VisitLinks(Blocks.Free);
            Blocks.Free(id);
        }
        else
        {
            for (ulong left = slots; left != 0; left &= left - 1)
            {
                ArrayPage.Remove(Blocks, id, BitOperations.TrailingZeroCount(left));
            }
        }

        return BitOperations.PopCount(slots);
    }

    private struct ArrayRoot
    {
        public RowTree Pages;
        public long Count;
        public ulong Length;
        public ulong Cursor;

        // The page last written to, which spares a run of neighbouring writes the tree.
        public ulong RecentNumber;
        public BlockId RecentPage;
    }
}
