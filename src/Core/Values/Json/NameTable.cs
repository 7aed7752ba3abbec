using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Hashing;
using RespLru.Storage;

namespace RespLru.Values.Json;

/// <summary>A large object's hash table from names to positions: one block, with linear probing.</summary>
internal readonly struct NameTable(ValueBlocks blocks, BlockId block)
{
    private const int MinSlots = 8;

    public ReadOnlySpan<Slot> Slots => MemoryMarshal.Cast<byte, Slot>(blocks.Read(block));

    private Span<Slot> EditedSlots => MemoryMarshal.Cast<byte, Slot>(blocks.Edit(block));

    public static uint Hash(ReadOnlySpan<byte> name) => (uint)SipHash.Shared.Hash(name);

    /// <summary>The block of a table that suits so many names: this one, or a new one that replaces it.</summary>
    public BlockId SizedFor(int count)
    {
        int capacity = Slots.Length;
        int needed = Math.Max(MinSlots, (int)BitOperations.RoundUpToPowerOf2((uint)(count + (count / 4) + 1)));
        if (needed <= capacity && needed * 4 >= capacity)
        {
            return block;
        }

        BlockId replacement = blocks.Allocate(needed * Unsafe.SizeOf<Slot>());
        var table = new NameTable(blocks, replacement);
        foreach (Slot slot in Slots)
        {
            if (!slot.IsFree)
            {
                table.Add(slot.Hash, slot.Position);
            }
        }

        if (block != BlockId.None)
        {
            blocks.Free(block);
        }

        return replacement;
    }

    public void Add(uint hash, int position) => EditedSlots[Probe(hash, -1)] = new Slot(hash, position + 1);

    public void Move(uint hash, int from, int to) => EditedSlots[Probe(hash, from)] = new Slot(hash, to + 1);

    public void Remove(uint hash, int position)
    {
        Span<Slot> slots = EditedSlots;
        int mask = slots.Length - 1;
        int gap = Probe(hash, position);

        // A later slot moves into the gap if the gap would otherwise cut it off from where its search starts.
        for (int i = (gap + 1) & mask; !slots[i].IsFree; i = (i + 1) & mask)
        {
            if (((i - (int)slots[i].Hash) & mask) >= ((i - gap) & mask))
            {
                slots[gap] = slots[i];
                gap = i;
            }
        }

        slots[gap] = default;
    }

    /// <summary>The slot that holds a position. For -1 that is the first free one.</summary>
    private int Probe(uint hash, int position)
    {
        ReadOnlySpan<Slot> slots = Slots;
        int i = (int)hash & (slots.Length - 1);
        while (slots[i].Position != position)
        {
            i = (i + 1) & (slots.Length - 1);
        }

        return i;
    }

    /// <summary>Zeroed memory is a free slot.</summary>
    internal readonly record struct Slot(uint Hash, int PositionPlusOne)
    {
        public bool IsFree => PositionPlusOne == 0;

        public int Position => PositionPlusOne - 1;
    }
}
