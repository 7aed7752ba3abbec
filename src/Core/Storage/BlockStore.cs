using System.Diagnostics;
using System.Runtime.InteropServices;
using Slot = RespLru.Storage.BlockTable.Slot;

namespace RespLru.Storage;

/// <summary>Owns the blocks of all large values. Types use it through <see cref="ValueBlocks"/>.</summary>
/// <remarks>
/// <para>
/// Each value has a table from its own block numbers to places in the arena, and the arena notes each block's table and
/// number. So a block can be moved, and a value copied or freed, with no knowledge of what the blocks hold.
/// </para>
/// <para>
/// A value that no record holds is loose: it is new, or its key has gone. It stays readable until the command ends, and
/// is then freed a slice at a time. It stops counting toward <c>maxmemory</c> at once.
/// </para>
/// <para>
/// A snapshot freezes a value by copying only its table. The two tables are then twins, and have the same block under
/// the same number until one of them changes or frees it.
/// </para>
/// </remarks>
internal sealed unsafe class BlockStore : IDisposable
{
    /// <summary>What a debug build fills a freed block with.</summary>
    public const byte Poison = 0xDD;

    private const int MinSlots = 8;

    /// <summary>About a tenth of a millisecond of freeing.</summary>
    private const long SliceBytes = 1 << 20;

    private static readonly int TableSizeClass = SizeClasses.Of(sizeof(BlockTable));

    private readonly PageSource _source;
    private readonly Arena _blocks;

    // Never compacted, so that a view of a value is a plain pointer.
    private readonly Arena _tables;
    private readonly Action<uint, uint> _followCompaction;
    private readonly List<uint> _loose = [];
    private readonly Queue<uint> _doomed = new();
    private readonly List<uint> _frozen = [];
    private readonly int[] _heldByFormatLevel = new int[8];
    private long _bytesTakenSinceSweep;

    public BlockStore(PageSource source)
    {
        _source = source;
        _blocks = new Arena(source, noteBytes: sizeof(BlockOwner));
        _tables = new Arena(source);
        _followCompaction = Follow;
    }

    /// <summary>The memory of the values that records hold.</summary>
    public long HeldBytes { get; private set; }

    /// <summary>All the memory in use, with that of loose values and of copies made for snapshots.</summary>
    public long UsedBytes => _blocks.UsedBytes + _tables.UsedBytes;

    /// <summary>True when <see cref="Sweep"/> has something to do.</summary>
    public bool NeedsSweep { get; private set; }

    public bool IsFragmented => _blocks.IsFragmented;

    /// <summary>The highest <see cref="ValueBlocks.FormatLevel"/> of the values that records hold.</summary>
    public int HighestFormatLevel => Math.Max(0, _heldByFormatLevel.AsSpan().LastIndexOfAnyExcept(0));

    /// <summary>How often the store has been emptied.</summary>
    public int Generation { get; private set; }

    /// <summary>The values that no record holds: loose, being freed, or frozen.</summary>
    public IEnumerable<uint> Unheld => _loose.Where(handle => HoldersOf(handle) == 0).Concat(_doomed).Concat(_frozen);

    public ValueBlocks At(uint handle) => new(this, TableAt(handle));

    public int HoldersOf(uint handle) => TableAt(handle)->Holders;

    /// <summary>A loose value with no blocks yet. Its first will be the root.</summary>
    public ValueBlocks Create() => new(this, NewLooseTable(MinSlots));

    /// <summary>A loose value of one block, whose bytes are yet to be written.</summary>
    public ValueBlocks CreateWithRoot(int length)
    {
        BlockTable* table = NewLooseTable(MinSlots);
        Allocate(table, length);
        return new ValueBlocks(this, table);
    }

    /// <summary>A loose value with a copy of each block under the same number.</summary>
    public ValueBlocks Build<TSource>(TSource source)
        where TSource : IBlockSource
    {
        BlockTable* table = NewLooseTable(source.IdLimit);
        table->FormatLevel = (byte)source.FormatLevel;
        for (var id = BlockId.Root; (int)id < source.IdLimit; id++)
        {
            Slot* slot = table->Slots + table->Count++;
            *slot = default;
            if (source.TryRead(id, out ReadOnlySpan<byte> block))
            {
                Fill(table, id, Take(table, id, block.Length), block.Length);
                block.CopyTo(new Span<byte>(slot->Address, block.Length));
            }
        }

        table->RelinkFreeNumbers();
        return new ValueBlocks(this, table);
    }

    /// <summary>A record now holds the value.</summary>
    public void Hold(uint handle)
    {
        BlockTable* table = TableAt(handle);
        if (table->Holders++ == 0)
        {
            HeldBytes += table->Bytes;
            _heldByFormatLevel[table->FormatLevel]++;
        }
    }

    /// <summary>A record no longer holds the value.</summary>
    public void Release(uint handle)
    {
        BlockTable* table = TableAt(handle);
        if (--table->Holders == 0)
        {
            HeldBytes -= table->Bytes;
            _heldByFormatLevel[table->FormatLevel]--;
            Loosen(table);
        }
    }

    public FrozenBlocks Freeze(uint handle)
    {
        BlockTable* table = TableAt(handle);
        BlockTable* twin = NewTable(table->Count);
        for (int id = 1; id < table->Count; id++)
        {
            table->Slots[id].MayBeShared = table->Slots[id].Address != null;
            twin->Slots[id] = table->Slots[id];
        }

        twin->Count = table->Count;
        twin->FormatLevel = table->FormatLevel;
        twin->Bytes += table->Bytes - OwnBytes(table);
        twin->NextTwin = table->NextTwin;
        table->NextTwin = twin->Handle;
        _frozen.Add(twin->Handle);
        return new FrozenBlocks(this, new ValueBlocks(this, twin));
    }

    /// <summary>Lets go of a frozen value.</summary>
    public void Thaw(uint handle)
    {
        _frozen.Remove(handle);
        Loosen(TableAt(handle));
    }

    /// <inheritdoc cref="PageSource.Reserve"/>
    public void Reserve(long bytes) => _source.Reserve(bytes);

    /// <summary>
    /// Frees a slice of the loose values, and at least as much as was allocated since the last call, so that freeing
    /// cannot fall behind. No loose value may be in use.
    /// </summary>
    public void Sweep()
    {
        foreach (uint handle in _loose)
        {
            BlockTable* table = TableAt(handle);
            table->IsLoose = false;
            if (table->Holders == 0)
            {
                _doomed.Enqueue(handle);
            }
        }

        _loose.Clear();
        long budget = SliceBytes + _bytesTakenSinceSweep;
        _bytesTakenSinceSweep = 0;
        while (budget > 0 && _doomed.TryPeek(out uint handle))
        {
            BlockTable* table = TableAt(handle);
            for (; budget > 0 && table->Count > 1; table->Count--)
            {
                budget -= CacheLine.Bytes + table->Slots[table->Count - 1].Length;
                Vacate(table, (BlockId)(table->Count - 1));
            }

            if (table->Count == 1)
            {
                FreeTable(TableAt(_doomed.Dequeue()));
            }
        }

        NeedsSweep = _doomed.Count > 0;
    }

    /// <summary>Frees one sparse page. No span of any block may be in use.</summary>
    public void Compact() => _blocks.Evacuate(_followCompaction);

    /// <summary>Frees every value at once.</summary>
    public void Clear()
    {
        _blocks.Clear();
        _tables.Clear();
        _loose.Clear();
        _doomed.Clear();
        _frozen.Clear();
        Array.Clear(_heldByFormatLevel);
        HeldBytes = 0;
        NeedsSweep = false;
        Generation++;
    }

    public void Dispose()
    {
        Clear();
        _blocks.Dispose();
        _tables.Dispose();
    }

    public void SetFormatLevel(BlockTable* table, int level)
    {
        int held = table->Holders > 0 ? 1 : 0;
        _heldByFormatLevel[level] += held;
        _heldByFormatLevel[table->FormatLevel] -= held;
        table->FormatLevel = (byte)level;
    }

    /// <summary>Adds a block whose bytes are yet to be written.</summary>
    public BlockId Allocate(BlockTable* table, int length)
    {
        if (table->FirstFree == BlockId.None && table->Count == table->Capacity)
        {
            ResizeSlots(table, table->Capacity + (table->Capacity / 2));
        }

        BlockId id = table->FirstFree != BlockId.None ? table->FirstFree : (BlockId)table->Count;
        uint handle = Take(table, id, length);
        if (id == table->FirstFree)
        {
            table->FirstFree = (BlockId)table->Slots[(uint)id].Handle;
        }
        else
        {
            table->Count++;
        }

        Fill(table, id, handle, length);
        return id;
    }

    /// <summary>Changes the length of a block that is not shared, and keeps the bytes that still fit.</summary>
    public void Resize(BlockTable* table, BlockId id, int length)
    {
        Slot* slot = table->Slots + (uint)id;
        if (SizeClassFor(length) == _blocks.SizeClassOf(slot->Handle))
        {
            slot->Length = length;
            return;
        }

        uint handle = Take(table, id, length);
        NativeMemory.Copy(slot->Address, _blocks.Address(handle), (nuint)Math.Min(length, slot->Length));
        Vacate(table, id);
        Fill(table, id, handle, length);
    }

    public void Free(BlockTable* table, BlockId id)
    {
        Vacate(table, id);
        table->Slots[(uint)id].Handle = (uint)table->FirstFree;
        table->FirstFree = id;

        // Numbers cannot change, so only free ones at the end can go. Relinking puts the lowest first in line.
        if (++table->RecentFrees > MinSlots + (table->Count / 2))
        {
            table->RelinkFreeNumbers();
            if (table->Count < table->Capacity / 3)
            {
                ResizeSlots(table, table->Count + (table->Count / 2));
            }
        }
    }

    /// <summary>Gives the twins a copy of a block that is about to change. The block itself stays in place.</summary>
    public void Unshare(BlockTable* table, BlockId id)
    {
        Slot* slot = table->Slots + (uint)id;
        BlockTable* twin = TwinSharing(table, id);
        if (twin != null)
        {
            uint copy = Take(twin, id, slot->Length);
            NativeMemory.Copy(slot->Address, _blocks.Address(copy), (nuint)slot->Length);
            for (; twin != null; twin = TwinSharing(table, id))
            {
                Point(twin->Slots + (uint)id, copy);
            }

            OwnerOf(slot->Handle).Table = table->Handle;
        }

        slot->MayBeShared = false;
    }

    /// <summary>For the audit: adds the arena's handle of each of a value's blocks.</summary>
    /// <returns>False when a block is noted under the wrong owner, or the value's bytes are miscounted.</returns>
    public bool TryListPlaces(uint handle, List<(uint Handle, long Bytes, bool MayBeShared)> places)
    {
        BlockTable* table = TableAt(handle);
        bool isSound = OwnerOf(table->SlotsHandle) == new BlockOwner(handle, BlockId.None);
        long bytes = OwnBytes(table);
        places.Add((table->SlotsHandle, bytes, false));
        for (var id = BlockId.Root; (int)id < table->Count; id++)
        {
            if (table->Slots[(uint)id] is var slot && slot.Address != null)
            {
                BlockOwner owner = OwnerOf(slot.Handle);
                isSound &= owner.Id == id && slot.Address == _blocks.Address(slot.Handle)
                    && TableAt(owner.Table)->HasBlock(id, slot.Address)
                    && (slot.MayBeShared || TwinSharing(table, id) == null);
                places.Add((slot.Handle, _blocks.BytesOf(slot.Handle), slot.MayBeShared));
                bytes += _blocks.BytesOf(slot.Handle);
            }
        }

        return isSound && bytes == table->Bytes;
    }

    private static int SizeClassFor(long length) => SizeClasses.Of(Math.Max(1, length));

    private BlockTable* TableAt(uint handle) => (BlockTable*)_tables.Address(handle);

    private ref BlockOwner OwnerOf(uint handle) => ref _blocks.NoteOf<BlockOwner>(handle);

    private long OwnBytes(BlockTable* table) =>
        SizeClasses.SlotBytes(TableSizeClass) + _blocks.BytesOf(table->SlotsHandle);

    private BlockTable* NewTable(int capacity)
    {
        uint handle = _tables.Allocate(TableSizeClass);
        BlockTable* table = TableAt(handle);
        *table = new BlockTable { Handle = handle, NextTwin = handle, Bytes = SizeClasses.SlotBytes(TableSizeClass) };
        try
        {
            ResizeSlots(table, capacity);
        }
        catch (NoRoomException)
        {
            _tables.Free(handle);
            throw;
        }

        table->Slots[table->Count++] = default;
        return table;
    }

    private BlockTable* NewLooseTable(int capacity)
    {
        BlockTable* table = NewTable(capacity);
        Loosen(table);
        return table;
    }

    private void ResizeSlots(BlockTable* table, int capacity)
    {
        long bytes = SizeClasses.RoundUp(Math.Max(MinSlots, capacity) * (long)sizeof(Slot));
        uint handle = Take(table, BlockId.None, bytes);
        if (table->SlotsHandle != 0)
        {
            NativeMemory.Copy(table->Slots, _blocks.Address(handle), (nuint)table->Count * (nuint)sizeof(Slot));
            Charge(table, -_blocks.BytesOf(table->SlotsHandle));
            GiveBack(table->SlotsHandle);
        }

        Charge(table, _blocks.BytesOf(handle));
        table->SlotsHandle = handle;
        table->Slots = (Slot*)_blocks.Address(handle);
        table->Capacity = (int)(bytes / sizeof(Slot));
    }

    private void FreeTable(BlockTable* table)
    {
        BlockTable* before = table;
        while (before->NextTwin != table->Handle)
        {
            before = TableAt(before->NextTwin);
        }

        before->NextTwin = table->NextTwin;
        GiveBack(table->SlotsHandle);
        _tables.Free(table->Handle);
    }

    private void Loosen(BlockTable* table)
    {
        if (!table->IsLoose)
        {
            table->IsLoose = true;
            _loose.Add(table->Handle);
            NeedsSweep = true;
        }
    }

    private void Charge(BlockTable* table, long bytes)
    {
        table->Bytes += bytes;
        HeldBytes += table->Holders > 0 ? bytes : 0;
    }

    private uint Take(BlockTable* table, BlockId id, long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        uint handle = _blocks.Allocate(SizeClassFor(length));
        OwnerOf(handle) = new BlockOwner(table->Handle, id);
        _bytesTakenSinceSweep += NeedsSweep ? length : 0;
        return handle;
    }

    private void Fill(BlockTable* table, BlockId id, uint handle, int length)
    {
        table->Slots[(uint)id] = new Slot { Address = _blocks.Address(handle), Handle = handle, Length = length };
        Charge(table, _blocks.BytesOf(handle));
    }

    private void Point(Slot* slot, uint handle)
    {
        slot->Handle = handle;
        slot->Address = _blocks.Address(handle);
    }

    /// <summary>Takes a block out of a table, and frees it unless a twin still has it.</summary>
    private void Vacate(BlockTable* table, BlockId id)
    {
        Slot* slot = table->Slots + (uint)id;
        if (slot->Address == null)
        {
            return;
        }

        Charge(table, -_blocks.BytesOf(slot->Handle));
        BlockTable* twin = slot->MayBeShared ? TwinSharing(table, id) : null;
        if (twin != null)
        {
            OwnerOf(slot->Handle).Table = twin->Handle;
        }
        else
        {
            GiveBack(slot->Handle);
        }

        *slot = default;
    }

    private void GiveBack(uint handle)
    {
        PoisonInDebug(handle);
        _blocks.Free(handle);
    }

    [Conditional("DEBUG")]
    private void PoisonInDebug(uint handle) =>
        NativeMemory.Fill(_blocks.Address(handle), (nuint)SizeClasses.SlotBytes(_blocks.SizeClassOf(handle)), Poison);

    private BlockTable* TwinSharing(BlockTable* table, BlockId id)
    {
        for (BlockTable* twin = TableAt(table->NextTwin); twin != table; twin = TableAt(twin->NextTwin))
        {
            if (twin->HasBlock(id, table->Slots[(uint)id].Address))
            {
                return twin;
            }
        }

        return null;
    }

    private void Follow(uint from, uint to)
    {
        BlockOwner owner = OwnerOf(to) = OwnerOf(from);
        BlockTable* table = TableAt(owner.Table);
        if (owner.Id == BlockId.None)
        {
            table->SlotsHandle = to;
            table->Slots = (Slot*)_blocks.Address(to);
        }
        else
        {
            for (BlockTable* twin; (twin = TwinSharing(table, owner.Id)) != null;)
            {
                Point(twin->Slots + (uint)owner.Id, to);
            }

            Point(table->Slots + (uint)owner.Id, to);
        }

        PoisonInDebug(from);
    }
}
