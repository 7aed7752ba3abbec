using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Values.Streams;

/// <summary>Named things, such as groups and consumers, in the order of their names. Zeroed, it is empty.</summary>
/// <remarks>Each is a block that holds a <typeparamref name="T"/> and then its name, and is never resized.</remarks>
internal struct NameIndex<T>
    where T : unmanaged
{
    private BlockId _list;

    public static ReadOnlySpan<byte> NameOf(ValueBlocks blocks, BlockId item) =>
        blocks.Read(item)[Unsafe.SizeOf<T>()..];

    public readonly ReadOnlySpan<BlockId> Items(ValueBlocks blocks) =>
        MemoryMarshal.Cast<byte, BlockId>(blocks.Read(_list));

    /// <summary>The block with this name, or none.</summary>
    public readonly BlockId Find(ValueBlocks blocks, ReadOnlySpan<byte> name) =>
        Search(blocks, name) is >= 0 and var index ? Items(blocks)[index] : BlockId.None;

    /// <summary>Adds a zeroed item, or gives none if the name is taken.</summary>
    public BlockId Add(ValueBlocks blocks, ReadOnlySpan<byte> name)
    {
        int index = ~Search(blocks, name);
        if (index < 0)
        {
            return BlockId.None;
        }

        BlockId item = blocks.Allocate(Unsafe.SizeOf<T>() + name.Length);
        name.CopyTo(blocks.Edit(item)[Unsafe.SizeOf<T>()..]);
        _list = _list == BlockId.None ? blocks.Allocate(0) : _list;
        Span<BlockId> items =
            MemoryMarshal.Cast<byte, BlockId>(blocks.Resize(_list, blocks.Read(_list).Length + sizeof(BlockId)));
        items[index..^1].CopyTo(items[(index + 1)..]);
        return items[index] = item;
    }

    /// <summary>Frees an item. The caller first frees what that item owns.</summary>
    public void Remove(ValueBlocks blocks, BlockId item)
    {
        int index = Search(blocks, NameOf(blocks, item));
        Span<BlockId> items = MemoryMarshal.Cast<byte, BlockId>(blocks.Edit(_list));
        items[(index + 1)..].CopyTo(items[index..]);
        blocks.Free(item);
        blocks.Resize(_list, (items.Length - 1) * sizeof(BlockId));
        if (items.Length == 1)
        {
            Clear(blocks);
        }
    }

    /// <inheritdoc cref="Remove"/>
    public void Clear(ValueBlocks blocks)
    {
        foreach (BlockId item in Items(blocks))
        {
            blocks.Free(item);
        }

        if (_list != BlockId.None)
        {
            blocks.Free(_list);
        }

        this = default;
    }

    public readonly void ListBlocks(ValueBlocks blocks, List<BlockId> found)
    {
        found.Add(_list);
        found.AddRange(Items(blocks));
    }

    /// <summary>The index of a name, or the complement of where it would go.</summary>
    private readonly int Search(ValueBlocks blocks, ReadOnlySpan<byte> name)
    {
        ReadOnlySpan<BlockId> items = Items(blocks);
        int low = 0;
        for (int high = items.Length; low < high;)
        {
            int middle = (low + high) >>> 1;
            int order = NameOf(blocks, items[middle]).SequenceCompareTo(name);
            if (order == 0)
            {
                return middle;
            }

            (low, high) = order < 0 ? (middle + 1, high) : (low, middle);
        }

        return ~low;
    }
}
