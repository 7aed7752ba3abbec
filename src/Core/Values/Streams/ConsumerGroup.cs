using RespLru.Storage;

namespace RespLru.Values.Streams;

/// <summary>A view of consumers that share a position in a stream, and of what they have yet to acknowledge.</summary>
/// <remarks>
/// A pending entry has a row in the group's tree, with all that is known of it, and its ID in its consumer's. A third
/// tree orders them by delivery, released entries first. Only a group that has needed that order keeps it.
/// </remarks>
internal readonly struct ConsumerGroup(ValueBlocks blocks, BlockId block)
{
    /// <summary>The <see cref="EntriesRead"/> of a group whose place in the stream cannot be counted.</summary>
    public const long UnknownEntriesRead = -1;

    /// <summary>About what a pending entry takes when it was delivered together with its neighbours.</summary>
    public const int UsualPendingEntryBytes = 8;

    /// <summary>About what one takes in all three trees when its neighbours are nothing like it.</summary>
    public const int MostPendingEntryBytes = 64;

    // The values of a row in the group's tree. The serial number settles the order of deliveries at one time.
    private const int OwnerValue = 0;
    private const int TimeValue = 1;
    private const int CountValue = 2;
    private const int SerialValue = 3;

    public BlockId Block => block;

    public ReadOnlySpan<byte> Name => NameIndex<State>.NameOf(blocks, block);

    public StreamId LastDeliveredId
    {
        get => Stored.LastDeliveredId;
        set => Edited.LastDeliveredId = value;
    }

    /// <summary>How many entries the stream had been given up to <see cref="LastDeliveredId"/>.</summary>
    public long EntriesRead
    {
        get => Stored.EntriesRead;
        set => Edited.EntriesRead = value;
    }

    public int ConsumerCount => Stored.Consumers.Items(blocks).Length;

    /// <summary>In the order of their names.</summary>
    public IEnumerable<StreamConsumer> Consumers => Enumerable.Range(0, ConsumerCount).Select(ConsumerAt);

    public int PendingCount => Stored.Pending.Count;

    /// <summary>The pending entries that have no consumer.</summary>
    public int ReleasedCount => Stored.ReleasedCount;

    /// <summary>The greatest pending ID, or 0-0.</summary>
    public StreamId LastPendingId =>
        Stored.Pending.TryFindAtOrBefore(blocks, StreamId.Max, out Row row) ? row.Key : default;

    private ref readonly State Stored => ref blocks.Read<State>(block);

    private ref State Edited => ref blocks.Edit<State>(block);

    public StreamConsumer? FindConsumer(ReadOnlySpan<byte> name) => ToConsumer(Stored.Consumers.Find(blocks, name));

    /// <summary>Adds a consumer, or returns null if the name is taken.</summary>
    public StreamConsumer? AddConsumer(ReadOnlySpan<byte> name, long seenTime)
    {
        if (ToConsumer(Edited.Consumers.Add(blocks, name)) is not { } consumer)
        {
            return null;
        }

        consumer.SeenTime = seenTime;
        consumer.ActiveTime = StreamConsumer.NeverActive;
        return consumer;
    }

    /// <summary>Removes a consumer with all its pending entries.</summary>
    public void RemoveConsumer(StreamConsumer consumer)
    {
        ref RowTree owned = ref EditOwned(consumer.Block);
        foreach (Row id in owned.From(blocks, StreamId.Min))
        {
            Edited.Pending.Remove(blocks, id.Key, out Row row);
            Edited.DeliveryOrder.Remove(blocks, OrderRow(row).Key, out _);
        }

        owned.Clear(blocks);
        Edited.Consumers.Remove(blocks, consumer.Block);
    }

    public PendingEntry? FindPending(StreamId id) =>
        Stored.Pending.TryFind(blocks, id, out Row row) ? ToEntry(row) : null;

    /// <summary>The pending entries from an ID on: one consumer's, or else all.</summary>
    public PendingCursor PendingFrom(StreamId id, StreamConsumer? owner = null) => owner is { } consumer
        ? new(this, ReadOwned(consumer.Block).From(blocks, id), PendingCursor.Source.Consumer)
        : new(this, Stored.Pending.From(blocks, id), PendingCursor.Source.Group);

    /// <summary>The first pending entry from an ID on, for a walk that changes them as it goes.</summary>
    public PendingEntry? FirstPendingFrom(StreamId id, StreamConsumer? owner = null)
    {
        PendingCursor cursor = PendingFrom(id, owner);
        return cursor.MoveNext() ? cursor.Current : null;
    }

    /// <summary>
    /// The released entries, first released first, and then the rest from the longest idle. It needs
    /// <see cref="KeepDeliveryOrder"/>.
    /// </summary>
    public PendingCursor PendingByDelivery() =>
        new(this, Stored.DeliveryOrder.From(blocks, StreamId.Min), PendingCursor.Source.DeliveryOrder);

    /// <summary>The IDs of the released entries, first released first. It walks all the pending ones.</summary>
    public IEnumerable<StreamId> ListReleased()
    {
        List<(ulong Serial, StreamId Id)> released = new(ReleasedCount);
        for (RowTree.Enumerator rows = Stored.Pending.From(blocks, StreamId.Min);
            released.Count < ReleasedCount && rows.MoveNext();)
        {
            if (rows.Current.Value(OwnerValue) == 0)
            {
                released.Add((rows.Current.Value(SerialValue), rows.Current.Key));
            }
        }

        released.Sort();
        return released.Select(entry => entry.Id);
    }

    /// <summary>O(n log n) the first time, and then O(1).</summary>
    public void KeepDeliveryOrder()
    {
        if (!Stored.KeepsDeliveryOrder)
        {
            blocks.Reserve((long)PendingCount * MostPendingEntryBytes);
            ref State state = ref Edited;
            state.KeepsDeliveryOrder = true;
            foreach (Row row in state.Pending.From(blocks, StreamId.Min))
            {
                state.DeliveryOrder.Put(blocks, OrderRow(row), out _);
            }
        }
    }

    /// <summary>Makes an ID pending for a consumer or for none, taking it from any other that holds it.</summary>
    public void Assign(StreamId id, StreamConsumer? consumer, long deliveryTime, long deliveryCount)
    {
        ref State state = ref Edited;
        BlockId owner = consumer?.Block ?? BlockId.None;
        var row = new Row(id, (ulong)owner, (ulong)deliveryTime, (ulong)deliveryCount, state.NextSerial++);
        if (state.Pending.Put(blocks, row, out Row old))
        {
            Unlink(ref state, old);
        }

        if (owner == BlockId.None)
        {
            CountReleased(ref state, 1);
        }
        else
        {
            EditOwned(owner).Put(blocks, new Row(id), out _);
        }

        if (state.KeepsDeliveryOrder)
        {
            state.DeliveryOrder.Put(blocks, OrderRow(row), out _);
        }
    }

    /// <summary>False if the ID was not pending.</summary>
    public bool RemovePending(StreamId id)
    {
        ref State state = ref Edited;
        bool wasPending = state.Pending.Remove(blocks, id, out Row row);
        if (wasPending)
        {
            Unlink(ref state, row);
        }

        return wasPending;
    }

    /// <summary>Reads a row of the group's tree.</summary>
    public PendingEntry ToEntry(in Row row) => new(
        row.Key, ToConsumer((BlockId)row.Value(OwnerValue)), (long)row.Value(TimeValue), (long)row.Value(CountValue));

    /// <summary>Frees every block that it owns.</summary>
    public void Clear()
    {
        ref State state = ref Edited;
        foreach (BlockId consumer in state.Consumers.Items(blocks))
        {
            EditOwned(consumer).Clear(blocks);
        }

        CountReleased(ref state, -state.ReleasedCount);
        state.Consumers.Clear(blocks);
        state.Pending.Clear(blocks);
        state.DeliveryOrder.Clear(blocks);
    }

    public void ListBlocks(List<BlockId> found)
    {
        foreach (BlockId consumer in Stored.Consumers.Items(blocks))
        {
            ReadOwned(consumer).ListBlocks(blocks, found);
        }

        Stored.Consumers.ListBlocks(blocks, found);
        Stored.Pending.ListBlocks(blocks, found);
        Stored.DeliveryOrder.ListBlocks(blocks, found);
    }

    private static Row OrderRow(in Row row)
    {
        ulong rank = row.Value(OwnerValue) == 0 ? 0 : 1 + (ulong)Math.Max(0, (long)row.Value(TimeValue));
        return new Row(new StreamId(rank, row.Value(SerialValue)), row.Key.Milliseconds, row.Key.Sequence);
    }

    private StreamConsumer ConsumerAt(int index) => new(blocks, Stored.Consumers.Items(blocks)[index]);

    private StreamConsumer? ToConsumer(BlockId consumer) => consumer == BlockId.None ? null : new(blocks, consumer);

    private ref readonly RowTree ReadOwned(BlockId consumer) => ref blocks.Read<StreamConsumer.State>(consumer).Pending;

    private ref RowTree EditOwned(BlockId consumer) => ref blocks.Edit<StreamConsumer.State>(consumer).Pending;

    private void CountReleased(ref State state, int change)
    {
        state.ReleasedCount += change;
        StreamRoot.NoteFeatures(blocks, change);
    }

    /// <summary>Takes a row that has left the group's tree out of the other two.</summary>
    private void Unlink(ref State state, in Row row)
    {
        if (row.Value(OwnerValue) == 0)
        {
            CountReleased(ref state, -1);
        }
        else
        {
            EditOwned((BlockId)row.Value(OwnerValue)).Remove(blocks, row.Key, out _);
        }

        if (state.KeepsDeliveryOrder)
        {
            state.DeliveryOrder.Remove(blocks, OrderRow(row).Key, out _);
        }
    }

    internal struct State
    {
        public StreamId LastDeliveredId;
        public long EntriesRead;
        public ulong NextSerial;
        public RowTree Pending;
        public RowTree DeliveryOrder;
        public NameIndex<StreamConsumer.State> Consumers;
        public int ReleasedCount;
        public bool KeepsDeliveryOrder;
    }
}
