using System.Diagnostics;
using RespLru.Storage;

namespace RespLru.Values.Streams;

/// <summary>A log of entries in ID order, with the consumer groups that read it. It is never packed.</summary>
/// <remarks>
/// To rebuild a saved stream, append its blocks, then set <see cref="LastId"/>, <see cref="MaxDeletedId"/> and
/// <see cref="EntriesAdded"/>, then add its groups.
/// </remarks>
internal sealed class StreamValue : Value, IValueOfKind
{
    // A new block is sized like the one before it, unless that one was unusually large.
    private const int MaxGuessedBlockBytes = 4096;

    public static ValueKind StoredKind => ValueKind.Stream;

    public override ValueKind Kind => StoredKind;

    /// <summary>A stream outlives its last entry, since it still holds its last ID and its groups.</summary>
    public override bool IsEmpty => false;

    public override string EncodingName => "stream";

    public long Length => Stored.Length;

    /// <summary>The ID that every new entry must exceed. Never set it below the last entry's.</summary>
    public StreamId LastId
    {
        get => Stored.LastId;
        set => Edited.LastId = value;
    }

    /// <summary>The greatest ID that <see cref="Delete"/> has removed. Trimming does not count.</summary>
    public StreamId MaxDeletedId
    {
        get => Stored.MaxDeletedId;
        set => Edited.MaxDeletedId = value;
    }

    /// <summary>How many entries were ever appended.</summary>
    public long EntriesAdded
    {
        get => Stored.EntriesAdded;
        set => Edited.EntriesAdded = value;
    }

    /// <summary>The ID of the first entry, or 0-0 when there is none.</summary>
    public StreamId FirstId => Length > 0 ? Read(Stored.FirstBlock).FirstId : StreamId.Min;

    public int BlockCount => Stored.Index.Count;

    /// <summary>The pages of the index over the blocks, and the stream's root.</summary>
    public int IndexNodeCount => 1 + Stored.Index.PageCount;

    public int GroupCount => Stored.Groups.Items(Blocks).Length;

    /// <summary>In the order of their names.</summary>
    public IEnumerable<ConsumerGroup> Groups => Enumerable.Range(0, GroupCount).Select(GroupAt);

    public Idempotence Idempotence => new(Blocks);

    public StreamFeatures Features => Stored.Features;

    private ref readonly StreamRoot Stored => ref Blocks.Read<StreamRoot>(BlockId.Root);

    private ref StreamRoot Edited => ref Blocks.Edit<StreamRoot>(BlockId.Root);

    public override void LoadPacked(ReadOnlySpan<byte> packed) => MoveIntoBlocks<StreamRoot>();

    /// <summary>Adds an entry whose ID is above <see cref="LastId"/>.</summary>
    public void Append<TFields>(StreamId id, in TFields fields, StreamBlockLimits limits)
        where TFields : IStreamFields, allows ref struct
    {
        Debug.Assert(id > LastId || Length == 0, "IDs must grow.");
        long payload = 0;
        for (int index = 0; index < fields.Count; index++)
        {
            payload += (long)fields.Name(index).Length + fields.Value(index).Length;
        }

        ref StreamRoot root = ref Edited;
        if (root.Length == 0 || !Read(root.LastBlock).HasRoomFor(id, payload, limits))
        {
            StartBlock(ref root, id, fields);
        }

        StreamBlockEditor.Append(Blocks, root.LastBlock, id, fields);
        root.LastId = id;
        root.Length++;
        root.EntriesAdded++;
    }

    /// <summary>Adds a copy of a block from <see cref="StreamBlockBuilder"/>, whose IDs are above all before.</summary>
    public void AppendBlock(ReadOnlySpan<byte> bytes)
    {
        StreamBlock.Header head = new StreamBlock(bytes).Head;
        BlockId block = Blocks.Allocate(bytes);
        ref StreamRoot root = ref Edited;
        Link(ref root, block, head.Key);
        root.LastId = head.LastId;
        root.Length += head.Count;
        root.EntriesAdded += head.Count;
    }

    /// <summary>The entries from <paramref name="low"/> to <paramref name="high"/>, both included.</summary>
    public StreamCursor Range(StreamId low, StreamId high, bool reverse = false) => new(this, low, high, reverse);

    /// <summary>The block that would hold an ID, or none if that is before the first.</summary>
    public StreamBlock BlockAtOrBefore(StreamId id) => Read(FindAtOrBefore(id));

    /// <summary>The first block that starts above an ID, or none.</summary>
    public StreamBlock BlockAfter(StreamId id) => Read(FindAfter(id));

    public bool TryGetEntry(StreamId id, out StreamEntry entry)
    {
        BlockId block = Locate(id, out int offset);
        entry = block == BlockId.None ? default : Read(block).EntryAt(offset);
        return block != BlockId.None;
    }

    public bool Contains(StreamId id) => Locate(id, out _) != BlockId.None;

    public bool Delete(StreamId id)
    {
        BlockId block = Locate(id, out int offset);
        if (block == BlockId.None)
        {
            return false;
        }

        DeleteAt(block, offset);
        MaxDeletedId = id > MaxDeletedId ? id : MaxDeletedId;
        return true;
    }

    /// <summary>Drops entries from the head and counts them. A whole block goes in one step where it can.</summary>
    public long Trim(in StreamTrim trim)
    {
        long before = Length;
        for (BlockId block = Stored.FirstBlock; block != BlockId.None && Length > 0;)
        {
            StreamBlock.Header head = Read(block).Head;
            bool isWholeBlock = Length - head.Count >= trim.MaxLength || head.LastId < trim.MinId;
            bool keepsReferences = trim.References == GroupReferences.Keep;
            if (before - Length + head.Count > trim.Limit || (keepsReferences && !isWholeBlock && trim.WholeBlocksOnly))
            {
                break;
            }

            if (keepsReferences && isWholeBlock)
            {
                RemoveBlock(block);
            }
            else if (!TrimEntries(block, trim) || !(isWholeBlock || trim.GoesPastBlock))
            {
                break;
            }

            block = FindAfter(head.Key);
        }

        return before - Length;
    }

    /// <summary>Whether some group has yet to read or to acknowledge an ID.</summary>
    public bool IsReferenced(StreamId id)
    {
        bool isReferenced = IsUnread(id);
        for (int index = 0; !isReferenced && index < GroupCount; index++)
        {
            isReferenced = GroupAt(index).FindPending(id) is not null;
        }

        return isReferenced;
    }

    /// <summary>Takes an ID off the pending entries of every group, and tells whether any had it.</summary>
    public bool DeleteReferences(StreamId id)
    {
        bool wasPending = false;
        for (int index = 0; index < GroupCount; index++)
        {
            wasPending |= GroupAt(index).RemovePending(id);
        }

        return wasPending;
    }

    public ConsumerGroup? FindGroup(ReadOnlySpan<byte> name) => ToGroup(Stored.Groups.Find(Blocks, name));

    /// <summary>Adds a group, or returns null if the name is taken.</summary>
    public ConsumerGroup? AddGroup(ReadOnlySpan<byte> name, StreamId lastDeliveredId, long entriesRead)
    {
        if (ToGroup(Edited.Groups.Add(Blocks, name)) is not { } group)
        {
            return null;
        }

        group.LastDeliveredId = lastDeliveredId;
        group.EntriesRead = entriesRead;
        return group;
    }

    public void RemoveGroup(ConsumerGroup group)
    {
        group.Clear();
        Edited.Groups.Remove(Blocks, group.Block);
    }

    public override void ListBlocks(List<BlockId> found)
    {
        Stored.Index.ListBlocks(Blocks, found);
        foreach (Row row in Stored.Index.From(Blocks, StreamId.Min))
        {
            found.Add((BlockId)row.Value(0));
        }

        Stored.Groups.ListBlocks(Blocks, found);
        foreach (ConsumerGroup group in Groups)
        {
            group.ListBlocks(found);
        }

        Idempotence.ListBlocks(found);
    }

    private StreamBlock Read(BlockId block) => new(Blocks.Read(block));

    private ConsumerGroup GroupAt(int index) => new(Blocks, Stored.Groups.Items(Blocks)[index]);

    private ConsumerGroup? ToGroup(BlockId block) => block == BlockId.None ? null : new(Blocks, block);

    private BlockId FindAtOrBefore(StreamId id) =>
        Stored.Index.TryFindAtOrBefore(Blocks, id, out Row row) ? (BlockId)row.Value(0) : BlockId.None;

    private BlockId FindAfter(StreamId id) =>
        id.TryGetNext(out StreamId next) && Stored.Index.From(Blocks, next) is var rows && rows.MoveNext()
            ? (BlockId)rows.Current.Value(0)
            : BlockId.None;

    private bool IsUnread(StreamId id)
    {
        bool isUnread = false;
        for (int index = 0; !isUnread && index < GroupCount; index++)
        {
            isUnread = GroupAt(index).LastDeliveredId < id;
        }

        return isUnread;
    }

    private void StartBlock<TFields>(ref StreamRoot root, StreamId id, in TFields fields)
        where TFields : IStreamFields, allows ref struct
    {
        int capacity = 0;
        if (root.Length > 0)
        {
            StreamBlockEditor.Seal(Blocks, root.LastBlock, id);
            capacity = Math.Min(Read(root.LastBlock).Head.End, MaxGuessedBlockBytes) * 17 / 16;
        }

        Link(ref root, StreamBlockEditor.Create(Blocks, id, fields, capacity), id);
    }

    /// <summary>Makes a block the last.</summary>
    private void Link(ref StreamRoot root, BlockId block, StreamId key)
    {
        root.LastBlock = block;
        root.FirstBlock = root.Length == 0 ? block : root.FirstBlock;
        root.Index.Put(Blocks, new Row(key, (ulong)block), out _);
    }

    private BlockId Locate(StreamId id, out int offset)
    {
        BlockId block = FindAtOrBefore(id);
        StreamBlock entries = Read(block);
        offset = entries.Exists ? entries.Seek(id) : 0;
        return entries.Exists && offset < entries.Head.End && entries.IdAt(offset) == id && !entries.IsDeleted(offset)
            ? block
            : BlockId.None;
    }

    /// <summary>Trims within one block, and tells whether there may be more to trim after it.</summary>
    private bool TrimEntries(BlockId block, in StreamTrim trim)
    {
        StreamBlock entries = Read(block);
        for (int offset = entries.Head.Start; offset < entries.Head.End; offset = entries.OffsetAfter(offset))
        {
            StreamId id = entries.IdAt(offset);
            bool mustBeUnreferenced = trim.References == GroupReferences.RequireNone;
            if ((Length <= trim.MaxLength && id >= trim.MinId) || (mustBeUnreferenced && IsUnread(id)))
            {
                return false;
            }

            if (entries.IsDeleted(offset) || (mustBeUnreferenced && IsReferenced(id)))
            {
                continue;
            }

            if (trim.References == GroupReferences.Delete)
            {
                DeleteReferences(id);
            }

            if (DeleteAt(block, offset))
            {
                break;
            }
        }

        return true;
    }

    /// <summary>True if that was the block's last entry, so that the block is gone.</summary>
    private bool DeleteAt(BlockId block, int offset)
    {
        StreamBlockEditor.Delete(Blocks.Edit(block), offset);
        Edited.Length--;
        bool isEmpty = Read(block).Head.Count == 0;
        if (isEmpty)
        {
            RemoveBlock(block);
        }

        return isEmpty;
    }

    private void RemoveBlock(BlockId block)
    {
        ref StreamRoot root = ref Edited;
        StreamBlock.Header head = Read(block).Head;
        root.Index.Remove(Blocks, head.Key, out _);
        root.Length -= head.Count;
        root.FirstBlock = root.FirstBlock == block ? FindAfter(head.Key) : root.FirstBlock;
        root.LastBlock = root.LastBlock == block ? FindAtOrBefore(head.Key) : root.LastBlock;
        Blocks.Free(block);
    }
}
