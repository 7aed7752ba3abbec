using RespLru.Storage;

namespace RespLru.Values.Streams;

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
}
