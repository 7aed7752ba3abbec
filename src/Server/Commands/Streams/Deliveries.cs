using System.Runtime.InteropServices;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using RespLru.Values.Streams;

namespace RespLru.Commands.Streams;

/// <summary>What XREADGROUP gives a consumer from one stream. Each entry is written to the reply.</summary>
internal static class Deliveries
{
    /// <summary>Pending entries are the one thing that a short request can add very many of.</summary>
    public static void RequireRoom(CommandContext context, int keyAt, ConsumerGroup group, long limit)
    {
        StreamValue stream = context.Database.Read<StreamValue>(context[keyAt], Access.Peek)!;
        long entries = Math.Clamp(GroupProgress.Lag(stream, group) ?? limit, 0, Math.Min(limit, stream.Length));
        stream.Blocks.Reserve(entries * ConsumerGroup.MostPendingEntryBytes);

        // Readers get a tenth more than the limit, or nobody could drain a stream that writers had filled.
        long bytes = stream.MemoryUsage + (entries * ConsumerGroup.UsualPendingEntryBytes);
        if (entries > 0)
        {
            context.Keyspace.Evictor.Require(keys: 1, newKeys: 0, bytes * 10 / 11);
        }
    }

    /// <summary>Gives the entries that may be claimed, and then new ones. Returns how many in all.</summary>
    public static long Next(CommandContext context, in ConsumerTurn turn, in ReadOptions options)
    {
        long claimed = options.ClaimAfter is { } minIdle ? Claim(context, turn, minIdle, options.Limit) : 0;
        long count = claimed;
        if (turn.Group.LastDeliveredId.TryGetNext(out StreamId first))
        {
            StreamCursor cursor = turn.Stream.Range(first, StreamId.Max);
            for (; count < options.Limit && cursor.MoveNext(); count++)
            {
                GroupProgress.Advance(turn.Stream, turn.Group, cursor.Id);
                Write(context, cursor.Current, options.ClaimAfter is null ? null : (0, 0));
                if (!options.NoAck)
                {
                    turn.Take(cursor.Id, context.Now, deliveryCount: 1);
                }
            }
        }

        if (count > claimed)
        {
            turn.NameProgress();
        }

        // As in Redis, a second delivery to the same consumer is no reason to save a snapshot, but these are.
        if (count > 0)
        {
            turn.Save();
        }

        return count;
    }

    /// <summary>When the next of a group's pending entries that cannot be claimed yet can be.</summary>
    public static long NextClaimTime(ConsumerGroup group, long minIdle, long now)
    {
        foreach (PendingEntry pending in group.PendingByDelivery())
        {
            if (pending.IdleTime(now) < minIdle)
            {
                return long.CreateSaturating((Int128)pending.DeliveryTime + minIdle);
            }
        }

        return Value.Never;
    }

    /// <summary>Gives a consumer its own pending entries from an ID on.</summary>
    public static long Again(CommandContext context, in ConsumerTurn turn, StreamId first, long limit)
    {
        long count = 0;
        while (turn.Group.FirstPendingFrom(first, turn.Consumer) is { } pending)
        {
            if (turn.Stream.TryGetEntry(pending.Id, out StreamEntry entry))
            {
                context.Reply.Entry(entry);
                turn.Redeliver(pending);
            }
            else
            {
                context.Reply.Array(2);
                context.Reply.Id(pending.Id);
                context.Reply.NullArray();
            }

            if (++count == limit || !pending.Id.TryGetNext(out first))
            {
                break;
            }
        }

        return count;
    }

    // A pending entry that has been deleted is passed over, and stays pending.
    private static int Claim(CommandContext context, in ConsumerTurn turn, long minIdle, long limit)
    {
        List<PendingEntry>? due = null;
        turn.Group.KeepDeliveryOrder();
        foreach (PendingEntry pending in turn.Group.PendingByDelivery())
        {
            if (pending.IdleTime(context.Now) < minIdle || due?.Count == limit)
            {
                break;
            }

            if (turn.Stream.TryGetEntry(pending.Id, out StreamEntry entry))
            {
                Write(context, entry, (pending.IdleTime(context.Now), pending.DeliveryCount));
                (due ??= []).Add(pending);
            }
        }

        foreach (PendingEntry pending in CollectionsMarshal.AsSpan(due))
        {
            turn.Take(pending.Id, context.Now, pending.NextDeliveryCount);
        }

        return due?.Count ?? 0;
    }

    private static void Write(CommandContext context, scoped in StreamEntry entry, (long Idle, long Count)? history)
    {
        context.Reply.Entry(entry, moreItems: history is null ? 0 : 2);
        if (history is var (idle, count))
        {
            context.Reply.Integer(idle);
            context.Reply.Integer(count);
        }
    }
}
