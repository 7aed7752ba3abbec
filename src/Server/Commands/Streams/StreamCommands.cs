using RespLru.Engine;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>Listing a stream's entries, and setting its counters.</summary>
internal static class StreamCommands
{
    public static CommandFamily Family => new("stream", AclCategories.Stream,
    [
        new("xlen", "5.0.0", 2, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key", "Counts a stream's entries.",
            context => context.Reply.Integer(context.Database.Read<StreamValue>(context[1])?.Length ?? 0)),
        new("xrange", "5.0.0", -4, ReadOnly, OneKey(KeyUse.Read), "key start end [COUNT count]",
            "Gives the entries between two IDs.", context => Range(context, reverse: false))
        { LaterOptions = [LaterOption.Keywords("6.2.0", "(")] },
        new("xrevrange", "5.0.0", -4, ReadOnly, OneKey(KeyUse.Read), "key end start [COUNT count]",
            "Gives the entries between two IDs, newest first.", context => Range(context, reverse: true))
        { LaterOptions = [LaterOption.Keywords("6.2.0", "(")] },
        new("xsetid", "5.0.0", -3, Write | DenyOom | Fast, OneKey(KeyUse.Update),
            "key last-id [ENTRIESADDED entries-added] [MAXDELETEDID max-deleted-id]",
            "Sets a stream's last ID and its counters.", SetId)
        { LaterOptions = [LaterOption.WordsPast("7.0.0", 3)] },
    ]);

    private static void Range(CommandContext context, bool reverse)
    {
        StreamId low = context.RangeStart(reverse ? 3 : 2);
        StreamId high = context.RangeEnd(reverse ? 2 : 3);
        long limit = long.MaxValue;
        for (int i = 4; i < context.Count; i += 2)
        {
            limit = i + 1 < context.Count && context.Is(i, "count"u8) ? context.Integer(i + 1) : throw Errors.Syntax();
        }

        if (context.Database.Read<StreamValue>(context[1]) is not { } stream)
        {
            context.Reply.Array(0);
        }
        else if (limit <= 0)
        {
            context.Reply.NullArray();
        }
        else
        {
            context.Reply.Entries(stream.Range(low, high, reverse), limit);
        }
    }

    private static void SetId(CommandContext context)
    {
        StreamId id = context.Id(2);
        long? entriesAdded = null;
        StreamId maxDeletedId = StreamId.Min;
        for (int i = 3; i < context.Count; i += 2)
        {
            if (i + 1 < context.Count && context.Is(i, "entriesadded"u8))
            {
                entriesAdded = context.Integer(i + 1);
                Require(entriesAdded >= 0, "ERR entries_added must be positive");
            }
            else
            {
                maxDeletedId = i + 1 < context.Count && context.Is(i, "maxdeletedid"u8)
                    ? context.Id(i + 1)
                    : throw Errors.Syntax();
                Require(
                    id >= maxDeletedId,
                    "ERR The ID specified in XSETID is smaller than the provided max_deleted_entry_id");
            }
        }

        StreamValue stream = context.Database.Write<StreamValue>(context[1]) ?? throw Errors.NoSuchKey();
        Require(
            id >= stream.MaxDeletedId, "ERR The ID specified in XSETID is smaller than current max_deleted_entry_id");
        Require(
            !id.TryGetNext(out StreamId above) || !stream.Range(above, StreamId.Max).MoveNext(),
            "ERR The ID specified in XSETID is smaller than the target stream top item");
        Require(
            entriesAdded is null || entriesAdded >= stream.Length,
            "ERR The entries_added specified in XSETID is smaller than the target stream length");

        stream.LastId = id;
        stream.EntriesAdded = entriesAdded ?? stream.EntriesAdded;
        foreach (ConsumerGroup group in stream.Groups)
        {
            group.EntriesRead = Math.Min(group.EntriesRead, stream.EntriesAdded);
        }

        stream.MaxDeletedId = maxDeletedId == StreamId.Min ? stream.MaxDeletedId : maxDeletedId;
        context.Database.Changed(context[1], stream, StreamEvents.SetId);
        context.Reply.Ok();
    }

    private static void Require(bool condition, string error)
    {
        if (!condition)
        {
            throw new CommandException(error);
        }
    }
}
