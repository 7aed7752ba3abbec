using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values.Streams;

namespace RespLru.Commands.Streams;

/// <summary>A consumer's turn in its group, for the commands that make the consumer if it is new.</summary>
/// <remarks>What such a command does depends on the time, so each change made through this names its effect.</remarks>
internal readonly struct ConsumerTurn
{
    private readonly CommandContext _context;
    private readonly int _keyAt;
    private readonly int _groupAt;

    /// <summary>Opens a group that is known to exist. The consumer's name follows the group's.</summary>
    public ConsumerTurn(CommandContext context, int keyAt, int groupAt)
    {
        _context = context;
        _keyAt = keyAt;
        _groupAt = groupAt;
        Stream = context.Database.Write<StreamValue>(context[keyAt], Access.Peek)!;
        Group = Stream.FindGroup(context[groupAt])!.Value;
        StreamConsumer? known = Group.FindConsumer(context[groupAt + 1]);
        StreamConsumer consumer = known ?? Group.AddConsumer(context[groupAt + 1], context.Now)!.Value;
        consumer.SeenTime = context.Now;
        Consumer = consumer;
        if (known is null)
        {
            context.Database.Changed(context[keyAt], Stream, StreamEvents.CreateConsumer);
            context.Effect("XGROUP"u8)?.Add("CREATECONSUMER"u8).Add(Key).Add(GroupName).Add(context[groupAt + 1]);
        }
    }

    public StreamValue Stream { get; }

    public ConsumerGroup Group { get; }

    public StreamConsumer Consumer { get; }

    private ReadOnlySpan<byte> Key => _context[_keyAt];

    private ReadOnlySpan<byte> GroupName => _context[_groupAt];

    /// <summary>Makes an entry pending for this consumer, whoever had it.</summary>
    public void Take(StreamId id, long deliveryTime, long deliveryCount)
    {
        StreamConsumer consumer = Consumer;
        consumer.ActiveTime = _context.Now;
        Deliver(id, deliveryTime, deliveryCount);
    }

    /// <summary>Counts another delivery of an entry that this consumer has.</summary>
    public void Redeliver(PendingEntry pending) => Deliver(pending.Id, _context.Now, pending.NextDeliveryCount);

    /// <summary>Forgets a pending entry that is no longer in the stream.</summary>
    public void Drop(StreamId id)
    {
        _context.Effect("XACK"u8)?.Add(Key).Add(GroupName).Add(id);
        Group.RemovePending(id);
    }

    /// <summary>Follows a change to the group's last delivered ID or its count of entries read.</summary>
    public void NameProgress() => _context.Effect("XGROUP"u8)?.Add("SETID"u8).Add(Key).Add(GroupName)
        .Add(Group.LastDeliveredId).Add("ENTRIESREAD"u8).Add(Group.EntriesRead);

    /// <summary>Stores a change to the group's position or pending entries.</summary>
    public void Save(KeyEvent? keyEvent = null) =>
        _context.Database.Changed(Key, Stream, keyEvent ?? KeyEvent.Bookkeeping);

    private void Deliver(StreamId id, long time, long count)
    {
        Group.Assign(id, Consumer, time, count);
        _context.Effect("XCLAIM"u8)?.Add(Key).Add(GroupName).Add(_context[_groupAt + 1]).Add(0).Add(id)
            .Add("TIME"u8).Add(time).Add("RETRYCOUNT"u8).Add(count).Add("FORCE"u8).Add("JUSTID"u8);
    }
}
