using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RespLru.Storage;

/// <summary>The native memory of one large value: numbered blocks of bytes. The default is none.</summary>
/// <remarks>
/// <para>
/// A type keeps all its state in these blocks, starting from <see cref="BlockId.Root"/>, and links them by number.
/// Counting, copying, checkpoints, snapshots, compaction and freeing then need no code of the type's.
/// </para>
/// <para>
/// Every change must go through <see cref="Edit(BlockId)"/>, which first gives a running snapshot its own copy of the
/// block. A span or a reference holds until its block is resized or freed, or the command ends. Each block costs 24
/// bytes of bookkeeping, so pack small things into blocks of a few kilobytes.
/// </para>
/// </remarks>
internal readonly unsafe struct ValueBlocks(BlockStore store, BlockTable* table)
{
    public bool Exists => table != null;

    /// <summary>Tells this value from the store's others, for as long as it lives. 0 for none.</summary>
    public uint Handle => table == null ? 0 : table->Handle;

    /// <summary>The memory that the value takes, bookkeeping included.</summary>
    public long Bytes => table == null ? 0 : table->Bytes;

    /// <summary>Every number in use is below this.</summary>
    public int IdLimit => table->Count;

    /// <summary>
    /// How new a snapshot format the value needs: 0 for the usual one, and at most 7. A type sets it, and the store
    /// keeps a tally, so that a snapshot's header can name its version before any value is read.
    /// </summary>
    public int FormatLevel
    {
        get => table->FormatLevel;
        set => store.SetFormatLevel(table, value);
    }

    /// <summary>The longest block that takes no more memory than one of <paramref name="length"/> bytes.</summary>
    public static int RoundUp(int length) => (int)Math.Min(int.MaxValue, SizeClasses.RoundUp(length));

    public bool IsAllocated(BlockId id) => (uint)id < (uint)table->Count && table->Slots[(uint)id].Address != null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Read(BlockId id)
    {
        BlockTable.Slot* slot = SlotOf(id);
        return MemoryMarshal.CreateReadOnlySpan(ref *slot->Address, slot->Length);
    }

    /// <summary>The struct at the start of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly T Read<T>(BlockId id)
        where T : unmanaged => ref MemoryMarshal.AsRef<T>(Read(id));

    /// <summary>The block's bytes, to change. They stay where they are, so earlier spans see the change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Edit(BlockId id)
    {
        BlockTable.Slot* slot = SlotOf(id);
        if (slot->MayBeShared)
        {
            store.Unshare(table, id);
        }

        return MemoryMarshal.CreateSpan(ref *slot->Address, slot->Length);
    }

    /// <summary>The struct at the start of a block, to change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Edit<T>(BlockId id)
        where T : unmanaged => ref MemoryMarshal.AsRef<T>(Edit(id));

    /// <summary>Adds a block of zeros.</summary>
    /// <exception cref="NoRoomException">The system has no memory. Nothing has changed.</exception>
    public BlockId Allocate(int length)
    {
        BlockId id = store.Allocate(table, length);
        Edit(id).Clear();
        return id;
    }

    /// <summary>Adds a block that holds a copy of <paramref name="contents"/>.</summary>
    /// <inheritdoc cref="Allocate(int)"/>
    public BlockId Allocate(ReadOnlySpan<byte> contents)
    {
        BlockId id = store.Allocate(table, contents.Length);
        contents.CopyTo(Edit(id));
        return id;
    }

    /// <summary>
    /// Cuts a block or pads it with zeros, and returns it to change. It is copied only when it outgrows or falls
    /// below its size class, so growing by small steps is cheap.
    /// </summary>
    /// <inheritdoc cref="Allocate(int)"/>
    public Span<byte> Resize(BlockId id, int length)
    {
        int kept = Math.Min(Edit(Allocated(id)).Length, length);
        store.Resize(table, id, length);
        Span<byte> block = Edit(id);
        block[kept..].Clear();
        return block;
    }

    /// <summary>True when a block can take a new length, and new bytes, with no allocation.</summary>
    public bool CanReuse(BlockId id, int length) =>
        !SlotOf(id)->MayBeShared && RoundUp(length) == RoundUp(SlotOf(id)->Length);

    public void Free(BlockId id) => store.Free(table, Allocated(id));

    /// <summary>
    /// Makes sure that the value can grow by so many bytes. The keyspace does this for a few times the size of the
    /// request, so only a command that adds far more than it was sent needs to, before its first change.
    /// </summary>
    /// <inheritdoc cref="Allocate(int)"/>
    public void Reserve(long bytes) => store.Reserve(bytes + (2L * table->Capacity * sizeof(BlockTable.Slot)));

    /// <summary>Asks the processor for the cache line at an offset in a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(BlockId id, int offset)
    {
        BlockTable.Slot* slot = SlotOf(id);
        if ((uint)offset < (uint)slot->Length)
        {
            CacheLine.Prefetch(slot->Address + offset);
        }
    }

    /// <summary>Asks the processor for every cache line of a small block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchAll(BlockId id)
    {
        BlockTable.Slot slot = *SlotOf(id);
        for (int offset = 0; offset < slot.Length; offset += CacheLine.Bytes)
        {
            CacheLine.Prefetch(slot.Address + offset);
        }
    }

    /// <summary>A copy with the same numbers. It is freed when the command ends, unless it is stored.</summary>
    public ValueBlocks Copy() => store.Build(new Source(this));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private BlockTable.Slot* SlotOf(BlockId id)
    {
        if ((uint)id >= (uint)table->Count)
        {
            ThrowMissing(id);
        }

        return table->Slots + (uint)id;
    }

    private BlockId Allocated(BlockId id)
    {
        if (!IsAllocated(id))
        {
            ThrowMissing(id);
        }

        return id;
    }

    [DoesNotReturn]
    private static void ThrowMissing(BlockId id) =>
        throw new InvalidOperationException($"The value has no block {(uint)id}.");

    private readonly struct Source(ValueBlocks blocks) : IBlockSource
    {
        public int IdLimit => blocks.IdLimit;

        public int FormatLevel => blocks.FormatLevel;

        public bool TryRead(BlockId id, out ReadOnlySpan<byte> block)
        {
            block = blocks.Read(id);
            return blocks.IsAllocated(id);
        }
    }
}
