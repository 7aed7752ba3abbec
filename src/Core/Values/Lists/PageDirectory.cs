using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Values.Lists;

/// <summary>A list's pages in order: an array in one block, with spare room at both ends. It starts zeroed.</summary>
internal struct PageDirectory
{
    private int _first;

    public BlockId Block { get; private set; }

    public int Count { get; private set; }

    public readonly ReadOnlySpan<Item> Read(ValueBlocks blocks) =>
        MemoryMarshal.Cast<byte, Item>(blocks.Read(Block)).Slice(_first, Count);

    public readonly Span<Item> Edit(ValueBlocks blocks) => AllSlots(blocks).Slice(_first, Count);

    /// <summary>O(1) at either end.</summary>
    public void Insert(ValueBlocks blocks, int index, BlockId page)
    {
        Block = Block == BlockId.None ? blocks.Allocate(Unsafe.SizeOf<Item>()) : Block;
        bool atHead = index == 0 && Count > 0;
        if (atHead ? _first == 0 : _first + Count == AllSlots(blocks).Length)
        {
            Recenter(blocks);
        }

        _first -= atHead ? 1 : 0;
        Count++;
        Span<Item> items = Edit(blocks);
        if (!atHead)
        {
            items[index..^1].CopyTo(items[(index + 1)..]);
        }

        items[index] = new Item(page, 0, 0);
    }

    /// <summary>Shifts whichever side is shorter.</summary>
    public void Remove(ValueBlocks blocks, int index, int count)
    {
        Span<Item> items = Edit(blocks);
        if (index < Count - index - count)
        {
            items[..index].CopyTo(items[count..]);
            _first += count;
        }
        else
        {
            items[(index + count)..].CopyTo(items[index..]);
        }

        Count -= count;
        if (AllSlots(blocks).Length > 4 * (Count + 2))
        {
            Recenter(blocks);
        }
    }

    private readonly Span<Item> AllSlots(ValueBlocks blocks) => MemoryMarshal.Cast<byte, Item>(blocks.Edit(Block));

    private void Recenter(ValueBlocks blocks)
    {
        int spare = 1 + (Count / 4);
        int bytes = (Count + (2 * spare)) * Unsafe.SizeOf<Item>();
        blocks.Resize(Block, Math.Max(bytes, blocks.Read(Block).Length));
        Edit(blocks).CopyTo(AllSlots(blocks)[spare..]);
        _first = spare;
        blocks.Resize(Block, bytes);
    }

    /// <summary>A page, with copies of its figures, so that a search by index need not visit it.</summary>
    internal readonly record struct Item(BlockId Page, int Count, int Weight);
}
