using System.Diagnostics;

namespace RespLru.Values.Streams;

/// <summary>A log of entries in ID order, with the consumer groups that read it.</summary>
/// <remarks>
/// To rebuild a saved stream, append its entries, then set <see cref="LastId"/>, <see cref="MaxDeletedId"/> and
/// <see cref="EntriesAdded"/>, then add its groups.
/// </remarks>
internal sealed class StreamValue : Value, IValueOfKind
{
    private const int EmptyBytes = 96 + MemoryTally.ObjectBytes + (2 * OrderedList<StreamId, StreamBlock>.EmptyBytes);

    // A new block is sized like the one before it, unless that one was unusually large.
    private const int MaxGuessedBlockBytes = 4096;

    private readonly MemoryTally _tally = new() { Bytes = EmptyBytes };
    private readonly OrderedList<StreamId, StreamBlock> _blocks;

    public StreamValue()
    {
        _blocks = new(_tally);
        Groups = new(_tally);
    }

    public static ValueKind StoredKind => ValueKind.Stream;

    public override ValueKind Kind => StoredKind;

    /// <summary>A stream outlives its last entry, since it still holds its last ID and its groups.</summary>
    public override bool IsEmpty => false;

    public override long MemoryUsage => _tally.Bytes;

    public override string EncodingName => "stream";

    public long Length { get; private set; }

    /// <summary>The ID that every new entry must exceed. Never set it below the last entry's.</summary>
    public StreamId LastId { get; set; }

    /// <summary>The greatest ID that <see cref="Delete"/> has removed. Trimming does not count.</summary>
    public StreamId MaxDeletedId { get; set; }

    /// <summary>How many entries were ever appended.</summary>
    public long EntriesAdded { get; set; }

    /// <summary>The ID of the first entry, or 0-0 when there is none.</summary>
    public StreamId FirstId => _blocks.First is { } block ? block.IdAt(block.Start) : StreamId.Min;

    public int BlockCount => _blocks.Count;

    /// <summary>The nodes of the index over the blocks: its root and its pages.</summary>
    public int IndexNodeCount => 1 + _blocks.PageCount;

    /// <summary>The groups by name. Change them through <see cref="AddGroup"/> and <see cref="RemoveGroup"/>.</summary>
    public OrderedList<ReadOnlySpan<byte>, ConsumerGroup> Groups { get; }

    /// <summary>Adds an entry whose ID is above <see cref="LastId"/>.</summary>
    public void Append<TFields>(StreamId id, in TFields fields, StreamBlockLimits limits)
        where TFields : IStreamFields, allows ref struct
    {
        Debug.Assert(id > LastId || Length == 0, "IDs must grow.");
        StreamBlock? block = _blocks.Last;

        // Once LastId has been set back, the block may end in deleted entries at or above the new ID.
        if (block is null || id <= block.LastId || !block.HasRoomFor(fields, limits))
        {
            block = StartBlock(id, fields);
        }

        long before = block.MemoryUsage;
        block.Append(id, fields);
        _tally.Bytes += block.MemoryUsage - before;
        LastId = id;
        Length++;
        EntriesAdded++;
    }

    /// <summary>The entries from <paramref name="low"/> to <paramref name="high"/>, both included.</summary>
    public StreamCursor Range(StreamId low, StreamId high, bool reverse = false) => new(_blocks, low, high, reverse);

    /// <summary>How many entries share a block with the entry of this ID, itself included.</summary>
    public int CountInBlockOf(StreamId id) => _blocks.AtOrBefore(id)!.Count;

    public bool TryGetEntry(StreamId id, out StreamEntry entry)
    {
        StreamBlock? block = Locate(id, out int offset);
        entry = block is null ? default : block.EntryAt(offset);
        return block is not null;
    }

    public bool TryGetLastEntry(out StreamEntry entry)
    {
        StreamCursor cursor = Range(StreamId.Min, StreamId.Max, reverse: true);
        entry = cursor.MoveNext() ? cursor.Current : default;
        return Length > 0;
    }

    public bool Delete(StreamId id)
    {
        if (Locate(id, out int offset) is not { } block)
        {
            return false;
        }

        DeleteAt(block, offset);
        MaxDeletedId = id > MaxDeletedId ? id : MaxDeletedId;
        return true;
    }

    /// <summary>Drops entries from the head and counts them. A whole block goes in one step.</summary>
    public long Trim(in StreamTrim trim)
    {
        long before = Length;
        while (_blocks.First is { } block && before - Length + block.Count <= trim.Limit)
        {
            if (Length - block.Count >= trim.MaxLength || block.LastId < trim.MinId)
            {
                RemoveBlock(block);
                continue;
            }

            while (!trim.WholeBlocksOnly
                && block.Count > 0
                && (Length > trim.MaxLength || block.IdAt(block.Start) < trim.MinId))
            {
                DeleteAt(block, block.Start);
            }

            break;
        }

        return before - Length;
    }

    /// <summary>Adds a group, or returns null if the name is taken.</summary>
    public ConsumerGroup? AddGroup(ReadOnlySpan<byte> name, StreamId lastDeliveredId, long entriesRead)
    {
        if (Groups.Find(name) is not null)
        {
            return null;
        }

        var group = new ConsumerGroup(name, _tally) { LastDeliveredId = lastDeliveredId, EntriesRead = entriesRead };
        Groups.Add(group);
        return group;
    }

    public void RemoveGroup(ConsumerGroup group)
    {
        Groups.Remove(group);
        group.Release();
    }

    public override Value Clone()
    {
        var copy = new StreamValue
        {
            Length = Length,
            LastId = LastId,
            MaxDeletedId = MaxDeletedId,
            EntriesAdded = EntriesAdded,
        };
        foreach (StreamBlock block in _blocks)
        {
            copy.AddBlock(block.Clone());
        }

        foreach (ConsumerGroup group in Groups)
        {
            group.CopyTo(copy.AddGroup(group.Name, group.LastDeliveredId, group.EntriesRead)!);
        }

        return copy;
    }

    private StreamBlock StartBlock<TFields>(StreamId id, in TFields fields)
        where TFields : IStreamFields, allows ref struct
    {
        int capacity = 0;
        if (_blocks.Last is { } previous)
        {
            long before = previous.MemoryUsage;
            previous.Seal(id);
            _tally.Bytes += previous.MemoryUsage - before;
            capacity = Math.Min(previous.End + (previous.End / 16), MaxGuessedBlockBytes);
        }

        var block = StreamBlock.Create(id, fields, capacity);
        AddBlock(block);
        return block;
    }

    private StreamBlock? Locate(StreamId id, out int offset)
    {
        StreamBlock? block = _blocks.AtOrBefore(id);
        offset = block?.Seek(id) ?? 0;
        return block is not null && offset < block.End && block.IdAt(offset) == id && !block.IsDeleted(offset)
            ? block
            : null;
    }

    private void DeleteAt(StreamBlock block, int offset)
    {
        block.Delete(offset);
        Length--;
        if (block.Count == 0)
        {
            RemoveBlock(block);
        }
    }

    private void AddBlock(StreamBlock block)
    {
        _blocks.Add(block);
        _tally.Bytes += block.MemoryUsage;
    }

    private void RemoveBlock(StreamBlock block)
    {
        _blocks.Remove(block);
        _tally.Bytes -= block.MemoryUsage;
        Length -= block.Count;
    }
}
