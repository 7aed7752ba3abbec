using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>XINFO.</summary>
internal static class StreamInfoCommands
{
    private const long DefaultFullCount = 10;

    public static CommandFamily Family => new("stream", AclCategories.Stream,
    [
        Command.Container("xinfo", "5.0.0", "Inspects a stream."),
        new("xinfo|stream", "5.0.0", -3, ReadOnly, KeyRange(2, 2, KeyUse.Read), "key [FULL [COUNT count]]",
            "Describes a stream.", Stream),
        new("xinfo|groups", "5.0.0", 3, ReadOnly, KeyRange(2, 2, KeyUse.Read), "key", "Describes a stream's groups.",
            Groups),
        new("xinfo|consumers", "5.0.0", 4, ReadOnly, KeyRange(2, 2, KeyUse.Read), "key group",
            "Describes a group's consumers.", Consumers),
    ]);

    private static StreamValue OpenStream(CommandContext context) =>
        context.Database.Read<StreamValue>(context[2]) ?? throw Errors.NoSuchKey();

    private static void Stream(CommandContext context)
    {
        StreamValue stream = OpenStream(context);
        if (context.Count == 3)
        {
            WriteSummary(context, stream);
            return;
        }

        if (!context.Is(3, "full"u8) || !(context.Count == 4 || (context.Count == 6 && context.Is(4, "count"u8))))
        {
            throw Errors.SubcommandSyntax(context.Request);
        }

        long count = context.Count == 6 ? context.Integer(5) : DefaultFullCount;
        WriteFull(context, stream, count > 0 ? count : count == 0 ? long.MaxValue : DefaultFullCount);
    }

    private static void Groups(CommandContext context)
    {
        StreamValue stream = OpenStream(context);
        ReplyWriter reply = context.Reply;
        reply.Array(stream.GroupCount);
        foreach (ConsumerGroup group in stream.Groups)
        {
            reply.Map(6);
            reply.Field("name").Bulk(group.Name);
            reply.Field("consumers").Integer(group.ConsumerCount);
            reply.Field("pending").Integer(group.PendingCount);
            WriteProgress(reply, stream, group);
        }
    }

    private static void Consumers(CommandContext context)
    {
        ConsumerGroup group = context.GroupIn(OpenStream(context));
        ReplyWriter reply = context.Reply;
        reply.Array(group.ConsumerCount);
        foreach (StreamConsumer consumer in group.Consumers)
        {
            reply.Map(4);
            reply.Field("name").Bulk(consumer.Name);
            reply.Field("pending").Integer(consumer.PendingCount);
            reply.Field("idle").Integer(Math.Max(0, context.Now - consumer.SeenTime));
            reply.Field("inactive").Integer(
                consumer.ActiveTime == StreamConsumer.NeverActive
                    ? -1
                    : Math.Max(0, context.Now - consumer.ActiveTime));
        }
    }

    private static void WriteSummary(CommandContext context, StreamValue stream)
    {
        ReplyWriter reply = context.Reply;
        WriteCommonFields(context, stream, laterFields: 3);
        reply.Field("groups").Integer(stream.GroupCount);
        reply.Field("first-entry").EntryOrNull(stream.Range(StreamId.Min, StreamId.Max));
        reply.Field("last-entry").EntryOrNull(stream.Range(StreamId.Min, StreamId.Max, reverse: true));
    }

    private static void WriteFull(CommandContext context, StreamValue stream, long limit)
    {
        ReplyWriter reply = context.Reply;
        bool hasReleases = context.Settings.RedisVersion.Has("8.8.0");
        WriteCommonFields(context, stream, laterFields: 2);
        reply.Field("entries").Entries(stream.Range(StreamId.Min, StreamId.Max), limit);
        reply.Field("groups").Array(stream.GroupCount);
        foreach (ConsumerGroup group in stream.Groups)
        {
            reply.Map(hasReleases ? 8 : 7);
            reply.Field("name").Bulk(group.Name);
            WriteProgress(reply, stream, group);
            WritePending(reply, group, owner: null, limit, hasReleases);
            reply.Field("consumers").Array(group.ConsumerCount);
            foreach (StreamConsumer consumer in group.Consumers)
            {
                reply.Map(5);
                reply.Field("name").Bulk(consumer.Name);
                reply.Field("seen-time").Integer(consumer.SeenTime);
                reply.Field("active-time").Integer(consumer.ActiveTime);
                WritePending(reply, group, consumer, limit, countsReleased: false);
            }
        }
    }

    /// <summary>Opens the reply's map, with room for so many further fields.</summary>
    private static void WriteCommonFields(CommandContext context, StreamValue stream, int laterFields)
    {
        ReplyWriter reply = context.Reply;
        bool hasIdempotence = context.Settings.RedisVersion.Has("8.6.0");
        reply.Map((hasIdempotence ? 13 : 7) + laterFields);
        reply.Field("length").Integer(stream.Length);

        // Clients expect Redis's names for the number of blocks and the size of their index.
        reply.Field("radix-tree-keys").Integer(stream.BlockCount);
        reply.Field("radix-tree-nodes").Integer(stream.IndexNodeCount);
        reply.Field("last-generated-id").Id(stream.LastId);
        reply.Field("max-deleted-entry-id").Id(stream.MaxDeletedId);
        reply.Field("entries-added").Integer(stream.EntriesAdded);
        reply.Field("recorded-first-entry-id").Id(stream.FirstId);
        if (!hasIdempotence)
        {
            return;
        }

        Idempotence idempotence = stream.Idempotence;
        (int producers, long ids) = idempotence.CountRemembered(context.Now);
        reply.Field("idmp-duration").Integer(idempotence.Limits.Seconds);
        reply.Field("idmp-maxsize").Integer(idempotence.Limits.MaxIdsPerProducer);
        reply.Field("pids-tracked").Integer(producers);
        reply.Field("iids-tracked").Integer(ids);
        reply.Field("iids-added").Integer(idempotence.AddedCount);
        reply.Field("iids-duplicates").Integer(idempotence.DuplicateCount);
    }

    private static void WriteProgress(ReplyWriter reply, StreamValue stream, ConsumerGroup group)
    {
        reply.Field("last-delivered-id").Id(group.LastDeliveredId);
        reply.Field("entries-read").IntegerOrNull(
            group.EntriesRead == ConsumerGroup.UnknownEntriesRead ? null : group.EntriesRead);
        reply.Field("lag").IntegerOrNull(GroupProgress.Lag(stream, group));
    }

    private static void WritePending(
        ReplyWriter reply, ConsumerGroup group, StreamConsumer? owner, long limit, bool countsReleased)
    {
        int count = owner?.PendingCount ?? group.PendingCount;
        reply.Field("pel-count").Integer(count);
        if (countsReleased)
        {
            reply.Field("nacked-count").Integer(group.ReleasedCount);
        }

        reply.Field("pending").Array(Math.Min(count, limit));
        foreach (PendingEntry pending in group.PendingFrom(StreamId.Min, owner))
        {
            if (limit-- == 0)
            {
                break;
            }

            reply.Array(owner is null ? 4 : 3);
            reply.Id(pending.Id);
            if (owner is null)
            {
                reply.Owner(pending);
            }

            reply.Integer(pending.DeliveryTime);
            reply.Integer(pending.DeliveryCount);
        }
    }

    private static ReplyWriter Field(this ReplyWriter reply, string name)
    {
        reply.Bulk(name);
        return reply;
    }

    private static void IntegerOrNull(this ReplyWriter reply, long? number)
    {
        if (number is null)
        {
            reply.Null();
        }
        else
        {
            reply.Integer(number.Value);
        }
    }

    private static void EntryOrNull(this ReplyWriter reply, StreamCursor cursor)
    {
        if (cursor.MoveNext())
        {
            reply.Entry(cursor.Current);
        }
        else
        {
            reply.Null();
        }
    }
}
