namespace RespLru.Storage;

/// <summary>What <see cref="BlockStore"/> knows of one value. It never moves, so views may point to it.</summary>
internal unsafe struct BlockTable
{
    /// <summary>A slot for each <see cref="BlockId"/>, in a block of their own.</summary>
    public Slot* Slots;

    /// <summary>The memory that the value takes, this table included.</summary>
    public long Bytes;

    /// <summary>This table's own handle, which is what a record holds.</summary>
    public uint Handle;

    public uint SlotsHandle;
    public int Capacity;

    /// <summary>One more than the highest number in use or on the free list.</summary>
    public int Count;

    public BlockId FirstFree;

    /// <summary>The blocks freed since the table last tried to shrink.</summary>
    public int RecentFrees;

    /// <summary>The next in the ring of tables that share blocks, which is this one when it shares none.</summary>
    public uint NextTwin;

    /// <summary>The records that hold the value: one, or two for a moment while it moves to another key.</summary>
    public short Holders;

    /// <summary>True while it is listed to be freed when the command ends, unless a record holds it by then.</summary>
    public bool IsLoose;

    /// <inheritdoc cref="ValueBlocks.FormatLevel"/>
    public byte FormatLevel;

    public readonly bool HasBlock(BlockId id, byte* address) => (int)id < Count && Slots[(uint)id].Address == address;

    /// <summary>Drops the free numbers at the end, and lists the others, lowest first.</summary>
    public void RelinkFreeNumbers()
    {
        while (Count > 1 && Slots[Count - 1].Address == null)
        {
            Count--;
        }

        FirstFree = BlockId.None;
        RecentFrees = 0;
        for (int id = Count - 1; id > 0; id--)
        {
            if (Slots[id].Address == null)
            {
                Slots[id].Handle = (uint)FirstFree;
                FirstFree = (BlockId)id;
            }
        }
    }

    public struct Slot
    {
        private const int SharedBit = int.MinValue;

        /// <summary>Null for a free number.</summary>
        public byte* Address;

        /// <summary>The block's place in the arena; for a free number, the next free one.</summary>
        public uint Handle;

        private int _lengthAndShared;

        public int Length
        {
            readonly get => _lengthAndShared & ~SharedBit;
            set => _lengthAndShared = (_lengthAndShared & SharedBit) | value;
        }

        /// <summary>True when a twin may have the same block.</summary>
        public bool MayBeShared
        {
            readonly get => _lengthAndShared < 0;
            set => _lengthAndShared = Length | (value ? SharedBit : 0);
        }
    }
}
