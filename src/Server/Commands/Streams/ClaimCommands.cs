using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Values.Streams;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Streams;

/// <summary>Handing pending entries to another consumer. One whose entry has been deleted is dropped instead.</summary>
internal static class ClaimCommands
{
    private const int FirstIdAt = 5;
    private const long DefaultAutoClaimCount = 100;
    private const long MaxAutoClaimCount = long.MaxValue / 16;

    /// <summary>XAUTOCLAIM looks at no more than this many pending entries for each that it may claim.</summary>
    private const long AttemptsPerClaim = 10;

    public static CommandFamily Family => new("stream", AclCategories.Stream,
    [
        new("xclaim", "5.0.0", -6, Write | Fast, OneKey(KeyUse.Update),
            "key group consumer min-idle-time id [id ...] [IDLE ms] [TIME unix-time-milliseconds] [RETRYCOUNT count] "
            + "[FORCE] [JUSTID] [LASTID lastid]", "Gives pending entries to another consumer.", Claim),
        new("xautoclaim", "6.2.0", -6, Write | Fast, OneKey(KeyUse.Delete),
            "key group consumer min-idle-time start [COUNT count] [JUSTID]",
            "Scans for pending entries that have idled, and gives them to another consumer.", AutoClaim),
    ]);

    private static void Claim(CommandContext context)
    {
        context.RequireGroup(1, 2);
        long minIdle = context.Integer(4, "ERR Invalid min-idle-time argument for XCLAIM");
        int idsEnd = FirstIdAt;
        while (idsEnd < context.Count && StreamArguments.TryParseId(context[idsEnd], out _))
        {
            idsEnd++;
        }

        ClaimOptions options = ParseClaimOptions(context, idsEnd);
        var turn = new ConsumerTurn(context, 1, 2);
        ConsumerGroup group = turn.Group;
        if (options.LastId > group.LastDeliveredId)
        {
            group.LastDeliveredId = options.LastId;
            turn.NameProgress();
        }

        // Replayed later, the request as it was sent might claim entries that it now leaves.
        context.DeclareNoOtherEffect();
        int mark = context.Reply.Mark;
        int claimed = 0;
        for (int i = FirstIdAt; i < idsEnd; i++)
        {
            claimed += TryClaim(context, turn, context.Id(i), minIdle, options) == Outcome.Claimed ? 1 : 0;
        }

        context.Reply.InsertArray(mark, claimed);
        turn.Save(claimed > 0 && (options.Force || options.DeliveryTime < context.Now)
            ? StreamEvents.MadeClaimable
            : null);
    }

    private static void AutoClaim(CommandContext context)
    {
        long minIdle = context.Integer(4, "ERR Invalid min-idle-time argument for XAUTOCLAIM");
        StreamId start = context.RangeStart(5);
        var options = new ClaimOptions { DeliveryTime = context.Now };
        long limit = DefaultAutoClaimCount;
        for (int i = 6; i < context.Count; i++)
        {
            if (i + 1 < context.Count && context.Is(i, "count"u8))
            {
                limit = context.Integer(++i, 1, MaxAutoClaimCount, "ERR COUNT must be > 0");
            }
            else
            {
                options.JustId = context.Is(i, "justid"u8) ? true : throw Errors.Syntax();
            }
        }

        context.RequireGroup(1, 2);
        var turn = new ConsumerTurn(context, 1, 2);
        ReplyWriter reply = context.Reply;
        int mark = reply.Mark;
        long claimed = 0;
        List<StreamId> deleted = [];
        StreamId? next = turn.Group.FirstPendingFrom(start)?.Id;
        long attempts = limit * AttemptsPerClaim;
        while (next is { } id && attempts-- > 0 && claimed + deleted.Count < limit)
        {
            Outcome outcome = TryClaim(context, turn, id, minIdle, options);
            claimed += outcome == Outcome.Claimed ? 1 : 0;
            if (outcome == Outcome.Deleted)
            {
                deleted.Add(id);
            }

            next = id.TryGetNext(out StreamId after) ? turn.Group.FirstPendingFrom(after)?.Id : null;
        }

        // The cursor leads the reply but is known last, so the entries are lifted out and put back after it.
        byte[] entries = reply.Output.Pending[mark..].ToArray();
        reply.Output.Rewind(mark);
        reply.Array(3);
        reply.Id(next ?? StreamId.Min);
        reply.Array(claimed);
        reply.Output.Write(entries);
        reply.Array(deleted.Count);
        deleted.ForEach(reply.Id);
        if (claimed + deleted.Count > 0)
        {
            turn.Save();
        }
    }

    // Writes the entry, or its ID, if it is claimed.
    private static Outcome TryClaim(
        CommandContext context, in ConsumerTurn turn, StreamId id, long minIdle, in ClaimOptions options)
    {
        PendingEntry? pending = turn.Group.FindPending(id);
        if (!turn.Stream.TryGetEntry(id, out StreamEntry entry))
        {
            if (pending is not null)
            {
                turn.Drop(id);
            }

            return Outcome.Deleted;
        }

        if (!(pending?.HasIdled(context.Now, minIdle) ?? options.Force))
        {
            return Outcome.Left;
        }

        // JUSTID does not deliver the entry, and FORCE treats it as delivered once before.
        long deliveries = options.JustId ? pending?.DeliveryCount ?? 1 : pending?.NextDeliveryCount ?? 2;
        turn.Take(id, options.DeliveryTime, options.RetryCount ?? deliveries);
        if (options.JustId)
        {
            context.Reply.Id(id);
        }
        else
        {
            context.Reply.Entry(entry);
        }

        return Outcome.Claimed;
    }

    private static ClaimOptions ParseClaimOptions(CommandContext context, int first)
    {
        var options = new ClaimOptions { DeliveryTime = context.Now };
        for (int i = first; i < context.Count; i++)
        {
            bool hasValue = i + 1 < context.Count;
            if (context.Is(i, "force"u8))
            {
                options.Force = true;
            }
            else if (context.Is(i, "justid"u8))
            {
                options.JustId = true;
            }
            else if (hasValue && context.Is(i, "idle"u8))
            {
                options.DeliveryTime =
                    context.Now - context.Integer(++i, "ERR Invalid IDLE option argument for XCLAIM");
            }
            else if (hasValue && context.Is(i, "time"u8))
            {
                options.DeliveryTime = context.Integer(++i, "ERR Invalid TIME option argument for XCLAIM");
            }
            else if (hasValue && context.Is(i, "retrycount"u8))
            {
                long count = context.Integer(++i, "ERR Invalid RETRYCOUNT option argument for XCLAIM");
                options.RetryCount = count < 0 ? null : count;
            }
            else if (hasValue && context.Is(i, "lastid"u8))
            {
                options.LastId = context.Id(++i);
            }
            else
            {
                throw new CommandException(
                    $"ERR Unrecognized XCLAIM option '{Errors.Quote(context[i], int.MaxValue)}'");
            }
        }

        // The time comes from the client's clock, which may be off, so an impossible one means now.
        return options.DeliveryTime < 0 || options.DeliveryTime > context.Now
            ? options with { DeliveryTime = context.Now }
            : options;
    }

    private enum Outcome
    {
        Left,
        Claimed,
        Deleted,
    }

    private record struct ClaimOptions(long DeliveryTime, long? RetryCount, bool Force, bool JustId, StreamId LastId);
}
