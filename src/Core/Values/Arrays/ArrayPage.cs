using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Values.Arrays;

/// <summary>The elements at 64 consecutive indexes of an array, in one block.</summary>
/// <remarks>
/// A word has a bit for each slot that is in use. Then come two bytes for each element, which say where it ends, and
/// then the elements' bytes. So an empty slot costs one bit, and counting the bits below a slot finds its element. A
/// long element has a block of its own, whose number stands in its place.
/// </remarks>
internal readonly ref struct ArrayPage
{
    public const int SlotBits = 6;
    public const int Slots = 1 << SlotBits;

    /// <summary>The length of a page with no elements.</summary>
    public const int HeaderBytes = sizeof(ulong);

    /// <summary>This keeps a page, which a change may have to move, near 8 KB at most.</summary>
    private const int MaxInlineBytes = 126;

    /// <summary>Set in the end of an element that has its own block.</summary>
    private const int LinkFlag = 1 << 15;

    private readonly ValueBlocks _blocks;
    private readonly ReadOnlySpan<ushort> _ends;
    private readonly ReadOnlySpan<byte> _elements;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ArrayPage(ValueBlocks blocks, BlockId id)
    {
        ReadOnlySpan<byte> bytes = blocks.Read(id);
        _blocks = blocks;
        Used = MemoryMarshal.Read<ulong>(bytes);
        int elementsOffset = EndOffset(BitOperations.PopCount(Used));
        _ends = MemoryMarshal.Cast<byte, ushort>(bytes[HeaderBytes..elementsOffset]);
        _elements = bytes[elementsOffset..];
    }

    /// <summary>A bit for each slot that has an element.</summary>
    public ulong Used { get; }

    private int Count => _ends.Length;

    /// <summary>The element in a slot that is in use.</summary>
    public ReadOnlySpan<byte> this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            int rank = RankOf(slot);
            ReadOnlySpan<byte> stored = StoredAt(rank);
            return IsLink(rank) ? _blocks.Read(MemoryMarshal.Read<BlockId>(stored)) : stored;
        }
    }

    /// <summary>Fills a slot, and tells whether it was empty.</summary>
    public static bool Set(ValueBlocks blocks, BlockId id, int slot, ReadOnlySpan<byte> element)
    {
        var page = new ArrayPage(blocks, id);
        bool isNew = !page.Has(slot);
        BlockId oldLink = isNew ? BlockId.None : page.LinkAt(page.RankOf(slot));
        BlockId link = element.Length > MaxInlineBytes ? blocks.Allocate(element) : BlockId.None;
        ReadOnlySpan<byte> stored =
            link == BlockId.None ? element : MemoryMarshal.AsBytes(new ReadOnlySpan<BlockId>(in link));
        Splice(blocks, id, slot, stored, isUsed: true, link == BlockId.None ? 0 : LinkFlag);
        if (oldLink != BlockId.None)
        {
            blocks.Free(oldLink);
        }

        return isNew;
    }

    /// <summary>Empties a slot that is in use.</summary>
    public static void Remove(ValueBlocks blocks, BlockId id, int slot)
    {
        var page = new ArrayPage(blocks, id);
        BlockId link = page.LinkAt(page.RankOf(slot));
        Splice(blocks, id, slot, default, isUsed: false, flag: 0);
        if (link != BlockId.None)
        {
            blocks.Free(link);
        }
    }

    public bool Has(int slot) => ((Used >> slot) & 1) != 0;

    /// <summary>Visits the block of each long element.</summary>
    public void VisitLinks(Action<BlockId> visit)
    {
        for (int rank = 0; rank < Count; rank++)
        {
            if (IsLink(rank))
            {
                visit(LinkAt(rank));
            }
        }
    }

    private static int EndOffset(int rank) => HeaderBytes + (rank * sizeof(ushort));

    /// <summary>Gives a slot new contents or none, and moves whatever follows.</summary>
    private static void Splice(
        ValueBlocks blocks, BlockId id, int slot, scoped ReadOnlySpan<byte> stored, bool isUsed, int flag)
    {
        var page = new ArrayPage(blocks, id);
        (int rank, int oldCount) = (page.RankOf(slot), page.Count);
        int oldLength = EndOffset(oldCount) + page._elements.Length;
        int start = page.StartOf(rank);
        int oldEnd = page.Has(slot) ? page.StartOf(rank + 1) : start;
        ulong used = isUsed ? page.Used | (1UL << slot) : page.Used & ~(1UL << slot);
        int count = BitOperations.PopCount(used);
        int growth = start + stored.Length - oldEnd;
        int shift = (count - oldCount) * sizeof(ushort);
        int length = oldLength + growth + shift;
        Span<byte> bytes = length > oldLength ? blocks.Resize(id, length) : blocks.Edit(id);

        // The middle is the later ends and the earlier elements. It and the tail move the same way, so the order of
        // the two copies keeps one from overwriting the other.
        Range middle = EndOffset(shift < 0 ? rank + 1 : rank)..(EndOffset(oldCount) + start);
        Range tail = (EndOffset(oldCount) + oldEnd)..oldLength;
        if (shift < 0)
        {
            bytes[middle].CopyTo(bytes[(middle.Start.Value + shift)..]);
        }

        if (length != oldLength)
        {
            bytes[tail].CopyTo(bytes[(tail.Start.Value + growth + shift)..]);
        }

        if (shift > 0)
        {
            bytes[middle].CopyTo(bytes[(middle.Start.Value + shift)..]);
        }

        MemoryMarshal.Write(bytes, used);
        stored.CopyTo(bytes[(EndOffset(count) + start)..]);
        Span<ushort> ends = MemoryMarshal.Cast<byte, ushort>(bytes[HeaderBytes..EndOffset(count)]);
        if (isUsed)
        {
            ends[rank++] = (ushort)((start + stored.Length) | flag);
        }

        for (; growth != 0 && rank < count; rank++)
        {
            ends[rank] = (ushort)(ends[rank] + growth);
        }

        if (length < oldLength)
        {
            blocks.Resize(id, length);
        }
    }

    private int RankOf(int slot) => BitOperations.PopCount(Used & ((1UL << slot) - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int StartOf(int rank) => rank == 0 ? 0 : _ends[rank - 1] & ~LinkFlag;

    private bool IsLink(int rank) => (_ends[rank] & LinkFlag) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> StoredAt(int rank) => _elements[StartOf(rank)..StartOf(rank + 1)];

    private BlockId LinkAt(int rank) => IsLink(rank) ? MemoryMarshal.Read<BlockId>(StoredAt(rank)) : BlockId.None;
}
