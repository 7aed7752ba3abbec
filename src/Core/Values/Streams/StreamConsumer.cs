using RespLru.Storage;

namespace RespLru.Values.Streams;

/// <summary>A view of a named reader in a <see cref="ConsumerGroup"/>.</summary>
internal readonly struct StreamConsumer(ValueBlocks blocks, BlockId block)
{
    /// <summary>The <see cref="ActiveTime"/> of a consumer that has never been given an entry.</summary>
    public const long NeverActive = -1;

    public BlockId Block => block;

    public ReadOnlySpan<byte> Name => NameIndex<State>.NameOf(blocks, block);

    /// <summary>When it last tried to read or claim, in Unix milliseconds.</summary>
    public long SeenTime
    {
        get => blocks.Read<State>(block).SeenTime;
        set => blocks.Edit<State>(block).SeenTime = value;
    }

    /// <summary>When it was last given an entry, in Unix milliseconds.</summary>
    public long ActiveTime
    {
        get => blocks.Read<State>(block).ActiveTime;
        set => blocks.Edit<State>(block).ActiveTime = value;
    }

    public int PendingCount => blocks.Read<State>(block).Pending.Count;

    internal struct State
    {
        public long SeenTime;
        public long ActiveTime;

        /// <summary>The IDs of its share of the group's pending entries.</summary>
        public RowTree Pending;
    }
}
