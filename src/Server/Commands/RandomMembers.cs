using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Text;
using RespLru.Values;

namespace RespLru.Commands;

/// <summary>What HRANDFIELD, SRANDMEMBER and ZRANDMEMBER share.</summary>
/// <remarks>Picks are by index and never by hash, so that a server's seed makes them repeatable.</remarks>
internal static class RandomMembers
{
    // From this many picks a member, it is cheap to measure the reply before building it.
    private const int MeasuredPicksPerMember = 4;

    /// <summary>Runs the whole command. A set has no <paramref name="valuesKeyword"/> and no writer.</summary>
    public static void Reply<T>(
        CommandContext context, ReadOnlySpan<byte> valuesKeyword = default, MemberValueWriter<T>? writeValue = null)
        where T : Value, IValueOfKind, IMemberCollection
    {
        if (context.Count == 2)
        {
            ReplyWithOne(context, context.Database.Read<T>(context[1]));
            return;
        }

        long count = ParseCount(context, valuesKeyword, out bool withValues);
        if (context.Database.Read<T>(context[1]) is { } collection)
        {
            ReplyWithMany(context, collection, count, withValues ? writeValue : null);
        }
        else
        {
            context.Reply.Array(0);
        }
    }

    private static long ParseCount(CommandContext context, ReadOnlySpan<byte> valuesKeyword, out bool withValues)
    {
        withValues = context.Count > 3;
        if (withValues && valuesKeyword.IsEmpty)
        {
            throw Errors.Syntax();
        }

        long count = context.Integer(2, -long.MaxValue, long.MaxValue);
        if (withValues && (context.Count > 4 || !context.Is(3, valuesKeyword)))
        {
            throw Errors.Syntax();
        }

        return withValues && Math.Abs(count) > long.MaxValue / 2
            ? throw new CommandException("ERR value is out of range")
            : count;
    }

    private static void ReplyWithOne(CommandContext context, IMemberCollection? collection)
    {
        if (collection is null)
        {
            context.Reply.Null();
            return;
        }

        int position = collection.PositionOf(context.Keyspace.Random.Next(collection.Count));
        context.Reply.Bulk(collection.MemberAt(position, stackalloc byte[IntegerText.MaxLength]));
    }

    private static void ReplyWithMany<T>(
        CommandContext context, T collection, long count, MemberValueWriter<T>? writeValue)
        where T : Value, IMemberCollection
    {
        ReplyWriter reply = context.Reply;
        Random random = context.Keyspace.Random;
        int size = collection.Count;
        bool repeats = count < 0;
        long picks = repeats ? -count : Math.Min(count, size);
        int[]? distinct = !repeats && picks < size ? DistinctIndexes(random, size, (int)picks) : null;
        List<int>? positions = picks > 1 ? PositionsIfPacked(collection) : null;
        bool inPairs = writeValue is not null && reply.IsResp3;
        int mark = reply.Mark;

        // Nothing but the limit bounds a count with repeats. A trial pass finds out before the memory is spent.
        if (picks / size >= MeasuredPicksPerMember)
        {
            for (int index = 0; index < size; index++)
            {
                Write(index);
                context.LimitCountedReply(mark + ((double)(reply.Mark - mark) * picks / size));
            }

            reply.Output.Rewind(mark);
        }

        reply.Array(writeValue is null || inPairs ? picks : 2 * picks);
        for (int i = 0; i < picks; i++)
        {
            Write(repeats ? random.Next(size) : distinct?[i] ?? i);
            if (repeats)
            {
                context.LimitCountedReply(reply.Mark);
            }
        }

        void Write(int index)
        {
            if (inPairs)
            {
                reply.Array(2);
            }

            int position = positions?[index] ?? collection.PositionOf(index);
            reply.Bulk(collection.MemberAt(position, stackalloc byte[IntegerText.MaxLength]));
            writeValue?.Invoke(reply, collection, position);
        }
    }

    // Listing them once spares a walk for every pick.
    private static List<int>? PositionsIfPacked<T>(T collection)
        where T : Value, IMemberCollection
    {
        if (!collection.TryGetPacked(out _))
        {
            return null;
        }

        var positions = new List<int>(collection.Count);
        collection.Scan(0, collection.Count, positions);
        return positions;
    }

    // Floyd's sampling: every subset is as likely as any other, for one draw a member.
    private static int[] DistinctIndexes(Random random, int size, int count)
    {
        var chosen = new HashSet<int>(count);
        for (int top = size - count; top < size; top++)
        {
            if (!chosen.Add(random.Next(top + 1)))
            {
                chosen.Add(top);
            }
        }

        return [.. chosen];
    }
}
