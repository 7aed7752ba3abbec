using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>Listing and acknowledging the entries that a group has delivered.</summary>
internal static class PendingCommands
{
    public static CommandFamily Family => new("stream", AclCategories.Stream,
    [
        new("xack", "5.0.0", -4, Write | Fast, OneKey(KeyUse.Update), "key group id [id ...]",
            "Takes entries off a group's pending list.", Acknowledge),
        new("xpending", "5.0.0", -3, ReadOnly, OneKey(KeyUse.Read),
            "key group [[IDLE min-idle-time] start end count [consumer]]",
            "Sums up or lists a group's pending entries.", Pending),
    ]);

    private static void Acknowledge(CommandContext context)
    {
        int acknowledged = 0;
        StreamValue? stream = context.Database.Write<StreamValue>(context[1], Access.Read);
        if (stream?.Groups.Find(context[2]) is { } group)
        {
            context.RequireIds(first: 3);
            for (int i = 3; i < context.Count; i++)
            {
                if (group.Pending.Find(context.Id(i)) is { } pending)
                {
                    group.RemovePending(pending);
                    acknowledged++;
                }
            }
        }

        if (acknowledged > 0)
        {
            context.Database.Changed(context[1], stream!, KeyEvent.Bookkeeping);
        }

        context.Reply.Integer(acknowledged);
    }

    private static void Pending(CommandContext context)
    {
        if (context.Count == 3)
        {
            Summarize(context.Reply, context.RequireGroup(1, 2));
            return;
        }

        if (context.Count is < 6 or > 9)
        {
            throw Errors.Syntax();
        }

        bool hasIdle = context.Is(3, "idle"u8);
        long minIdle = hasIdle ? context.Integer(4) : 0;
        int startAt = hasIdle ? 5 : 3;
        long limit = startAt + 2 < context.Count ? context.Integer(startAt + 2) : throw Errors.Syntax();
        StreamId low = context.RangeStart(startAt);
        StreamId high = context.RangeEnd(startAt + 1);
        ConsumerGroup group = context.RequireGroup(1, 2);
        OrderedList<StreamId, PendingEntry>? entries =
            startAt + 3 < context.Count ? group.Consumers.Find(context[startAt + 3])?.Pending : group.Pending;

        int mark = context.Reply.Mark;
        context.Reply.InsertArray(mark, entries is null ? 0 : List(context, entries.From(low), high, minIdle, limit));
    }

    private static long List(
        CommandContext context,
        OrderedList<StreamId, PendingEntry>.Enumerator entries, StreamId high, long minIdle, long limit)
    {
        long count = 0;
        while (count < limit && entries.MoveNext() && entries.Current.Id <= high)
        {
            PendingEntry pending = entries.Current;
            long idle = pending.IdleTime(context.Now);
            if (idle >= minIdle)
            {
                context.Reply.Array(4);
                context.Reply.Id(pending.Id);
                context.Reply.Bulk(pending.Consumer.Name);
                context.Reply.Integer(idle);
                context.Reply.Integer(pending.DeliveryCount);
                count++;
            }
        }

        return count;
    }

    private static void Summarize(ReplyWriter reply, ConsumerGroup group)
    {
        reply.Array(4);
        reply.Integer(group.Pending.Count);
        if (group.Pending is not { First: { } first, Last: { } last })
        {
            reply.Null();
            reply.Null();
            reply.NullArray();
            return;
        }

        reply.Id(first.Id);
        reply.Id(last.Id);
        int mark = reply.Mark;
        int owners = 0;
        foreach (StreamConsumer consumer in group.Consumers)
        {
            if (consumer.Pending.Count > 0)
            {
                reply.Array(2);
                reply.Bulk(consumer.Name);
                reply.Bulk(consumer.Pending.Count);
                owners++;
            }
        }

        reply.InsertArray(mark, owners);
    }
}
