using RespLru.Storage;

namespace RespLru.Values.Streams;

/// <summary>The newest kind of state that a stream has, which is its <see cref="ValueBlocks.FormatLevel"/>.</summary>
internal enum StreamFeatures
{
    Usual,
    Idempotence,
    ReleasedEntries,
}

/// <summary>The root block of a <see cref="StreamValue"/>.</summary>
internal struct StreamRoot
{
    public long Length;
    public long EntriesAdded;
    public StreamId LastId;
    public StreamId MaxDeletedId;

    /// <summary>Each block of entries, under the first ID that was added to it.</summary>
    public RowTree Index;
    public BlockId FirstBlock;
    public BlockId LastBlock;
    public NameIndex<ConsumerGroup.State> Groups;

    /// <summary>None until the stream has an idempotent ID, or limits of its own for them.</summary>
    public BlockId Idempotence;

    /// <summary>The pending entries, in all groups, that have no consumer.</summary>
    private long _releasedCount;

    public readonly StreamFeatures Features => _releasedCount > 0 ? StreamFeatures.ReleasedEntries
        : Idempotence != BlockId.None ? StreamFeatures.Idempotence
        : StreamFeatures.Usual;

    /// <summary>Follows any change that may alter <see cref="Features"/>.</summary>
    public static void NoteFeatures(ValueBlocks blocks, int moreReleased = 0)
    {
        ref StreamRoot root = ref blocks.Edit<StreamRoot>(BlockId.Root);
        root._releasedCount += moreReleased;
        blocks.FormatLevel = (int)root.Features;
    }
}
