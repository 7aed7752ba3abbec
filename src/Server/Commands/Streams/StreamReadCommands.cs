using RespLru.Blocking;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>XREAD and XREADGROUP: new entries from several streams, waiting for some if asked to.</summary>
internal sealed class StreamReadCommands(BlockedClients blocked)
{
    public CommandFamily Family => new("stream", AclCategories.Stream,
    [
        new("xread", "5.0.0", -4, ReadOnly | CommandTraits.Blocking, NoKeys.And(ReadOptions.FindKeys, KeyUse.Read),
            "[COUNT count] [BLOCK milliseconds] STREAMS key [key ...] id [id ...]",
            "Gives the entries after an ID in each stream, or waits for some.", Read)
        { LaterOptions = [LaterOption.Keywords("7.4.0", "+"), LaterOption.Keywords("8.4.0", "CLAIM")] },
        new("xreadgroup", "5.0.0", -7, Write | CommandTraits.Blocking, NoKeys.And(ReadOptions.FindKeys, KeyUse.Read),
            "GROUP group consumer [COUNT count] [BLOCK milliseconds] [CLAIM min-idle-time] [NOACK] "
            + "STREAMS key [key ...] id [id ...]",
            "Gives a consumer its group's next entries, or waits for some, or gives its pending ones again.",
            ReadGroup)
        { LaterOptions = [LaterOption.Keywords("8.4.0", "CLAIM")] },
    ]);

    private void Read(CommandContext context)
    {
        var options = ReadOptions.Parse(context, forGroup: false);
        ReplyWriter reply = context.Reply;
        int start = reply.Mark;
        int served = 0;
        for (int keyAt = options.FirstKey; keyAt < options.FirstId; keyAt++)
        {
            StreamValue? stream = context.Database.Read<StreamValue>(context[keyAt]);
            ReadOnlySpan<byte> idText = context[keyAt + options.KeyCount];
            StreamId after = ParseReadId(context, idText);
            if (stream is null || !after.TryGetNext(out StreamId first))
            {
                continue;
            }

            bool lastOnly = idText is [(byte)'+'];
            int mark = BeginStream(context, keyAt);
            long count =
                reply.Entries(stream.Range(first, StreamId.Max, reverse: lastOnly), lastOnly ? 1 : options.Limit);
            served += EndStream(reply, mark, keep: count > 0);
        }

        Finish(context, options, start, served);
    }

    private void ReadGroup(CommandContext context)
    {
        var options = ReadOptions.Parse(context, forGroup: true);

        // Every stream and ID is checked before any entry is delivered.
        for (int keyAt = options.FirstKey; keyAt < options.FirstId; keyAt++)
        {
            ConsumerGroup group = context.RequireGroup(keyAt, options.GroupAt, " in XREADGROUP with GROUP option");
            if (ParseGroupId(context[keyAt + options.KeyCount]) == StreamId.Max && !options.NoAck)
            {
                Deliveries.RequireRoom(context, keyAt, group, options.Limit);
            }
        }

        ReplyWriter reply = context.Reply;
        int start = reply.Mark;
        int served = 0;
        long retryAt = Value.Never;
        for (int keyAt = options.FirstKey; keyAt < options.FirstId; keyAt++)
        {
            var turn = new ConsumerTurn(context, keyAt, options.GroupAt);

            // Only > has no ID after it.
            bool isHistory = ParseGroupId(context[keyAt + options.KeyCount]).TryGetNext(out StreamId first);
            int mark = BeginStream(context, keyAt);
            int entries = reply.Mark;
            long count = isHistory
                ? Deliveries.Again(context, turn, first, options.Limit)
                : Deliveries.Next(context, turn, options);
            reply.InsertArray(entries, count);
            served += EndStream(reply, mark, keep: isHistory || count > 0);
            if (count == 0 && options is { ClaimAfter: { } minIdle, Deadline: not null })
            {
                retryAt = Math.Min(retryAt, Deliveries.NextClaimTime(turn.Group, minIdle, context.Now));
            }
        }

        Finish(context, options, start, served, retryAt);
    }

    // Nothing comes after $ yet. It is given a real ID only if the command blocks.
    private static StreamId ParseReadId(CommandContext context, ReadOnlySpan<byte> text) => text switch
    {
        [(byte)'$'] => StreamId.Max,
        [(byte)'+'] when context.MayUse("+"u8) => StreamId.Min,
        [(byte)'>'] => throw new CommandException(
            "ERR The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option."),
        _ => StreamArguments.ParseId(text),
    };

    // To Redis, the greatest ID is another spelling of >.
    private static StreamId ParseGroupId(ReadOnlySpan<byte> text) => text switch
    {
        [(byte)'>'] => StreamId.Max,
        [((byte)'$' or (byte)'+') and var mark] => throw new CommandException(
            $"ERR The {(char)mark} ID is meaningless in the context of XREADGROUP: you want to read the history "
            + "of this consumer by specifying a proper ID, or use the > ID to get new messages. "
            + $"The {(char)mark} ID would just return an empty result set."),
        _ => StreamArguments.ParseId(text),
    };

    // The reply maps keys to entries in RESP3, and is an array of such pairs in RESP2.
    private static int BeginStream(CommandContext context, int keyAt)
    {
        int mark = context.Reply.Mark;
        if (!context.Reply.IsResp3)
        {
            context.Reply.Array(2);
        }

        context.Reply.Bulk(context[keyAt]);
        return mark;
    }

    private static int EndStream(ReplyWriter reply, int mark, bool keep)
    {
        if (!keep)
        {
            reply.Output.Rewind(mark);
        }

        return keep ? 1 : 0;
    }

    private void Finish(
        CommandContext context, in ReadOptions options, int start, int served, long retryAt = Value.Never)
    {
        if (served > 0 && context.Reply.IsResp3)
        {
            context.Reply.InsertMap(start, served);
        }
        else if (served > 0)
        {
            context.Reply.InsertArray(start, served);
        }
        else if (options.Deadline is not { } deadline || !TryBlock(context, options, deadline, retryAt))
        {
            context.Reply.NullArray();
        }
    }

    private bool TryBlock(CommandContext context, in ReadOptions options, long deadline, long retryAt)
    {
        bool forGroup = options.GroupAt > 0;
        return blocked.TryBlock(context, new BlockOn(options.FirstKey, options.KeyCount, ValueKind.Stream, deadline)
        {
            WakesOnLoss = forGroup,
            RetryAt = retryAt,
            RetryAs = forGroup || blocked.IsRetrying ? null : WithLastIds(context, options),
        });
    }

    // Run again as it is, $ would move on with the stream and never find anything.
    private static Request WithLastIds(CommandContext context, in ReadOptions options)
    {
        byte[][] words = new byte[context.Count][];
        for (int i = 0; i < words.Length; i++)
        {
            if (i >= options.FirstId && context[i] is [(byte)'$'])
            {
                StreamValue? stream = context.Database.Read<StreamValue>(context[i - options.KeyCount], Access.Peek);
                words[i] = (stream?.LastId ?? StreamId.Min).Format(new byte[StreamId.MaxTextLength]).ToArray();
            }
            else
            {
                words[i] = context[i].ToArray();
            }
        }

        return Request.From(words);
    }
}
