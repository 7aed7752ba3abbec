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
            "Sums up or lists a group's pending entries.", Pending)
        { LaterOptions = [LaterOption.Keywords("6.2.0", "IDLE", "(")] },
    ]);

    private static void Acknowledge(CommandContext context)
    {
        int acknowledged = 0;
        StreamValue? stream = context.Database.Write<StreamValue>(context[1], Access.Read);
        if (stream?.FindGroup(context[2]) is { } group)
        {
            context.RequireIds(first: 3);
            for (int i = 3; i < context.Count; i++)
            {
                acknowledged += group.RemovePending(context.Id(i)) ? 1 : 0;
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
        bool ofOneConsumer = startAt + 3 < context.Count;
        StreamConsumer? owner = ofOneConsumer ? group.FindConsumer(context[startAt + 3]) : null;
        limit = ofOneConsumer && owner is null ? 0 : limit;

        int mark = context.Reply.Mark;
        context.Reply.InsertArray(mark, List(context, group.PendingFrom(low, owner), high, minIdle, limit));
    }

    private static long List(CommandContext context, PendingCursor entries, StreamId high, long minIdle, long limit)
    {
        long count = 0;
        while (count < limit && entries.MoveNext() && entries.Id <= high)
        {
            PendingEntry pending = entries.Current;
            if (pending.HasIdled(context.Now, minIdle))
            {
                context.Reply.Array(4);
                context.Reply.Id(pending.Id);
                context.Reply.Owner(pending);
                context.Reply.Integer(pending.Consumer is null ? -1 : pending.IdleTime(context.Now));
                context.Reply.Integer(pending.DeliveryCount);
                count++;
            }
        }

        return count;
    }

    private static void Summarize(ReplyWriter reply, ConsumerGroup group)
    {
        reply.Array(4);
        reply.Integer(group.PendingCount);
        if (group.FirstPendingFrom(StreamId.Min) is not { } first)
        {
            reply.Null();
            reply.Null();
            reply.NullArray();
            return;
        }

        reply.Id(first.Id);
        reply.Id(group.LastPendingId);
        int mark = reply.Mark;
        int owners = 0;
        foreach (StreamConsumer consumer in group.Consumers)
        {
            if (consumer.PendingCount > 0)
            {
                reply.Array(2);
                reply.Bulk(consumer.Name);
                reply.Bulk(consumer.PendingCount);
                owners++;
            }
        }

        reply.InsertArray(mark, owners);
    }
}
