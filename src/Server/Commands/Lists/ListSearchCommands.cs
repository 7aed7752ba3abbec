using RespLru.Engine;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Lists;

/// <summary>The list commands that look for an element by its value.</summary>
internal static class ListSearchCommands
{
    public static CommandFamily Family => new("list", AclCategories.List,
    [
        new("linsert", "2.2.0", 5, Write | DenyOom, OneKey(KeyUse.Insert), "key <BEFORE | AFTER> pivot element",
            "Inserts an element next to another in a list.", Insert),
        new("lrem", "1.0.0", 4, Write, OneKey(KeyUse.Delete), "key count element",
            "Removes a list's elements that equal one given.", Remove),
        new("lpos", "6.0.6", -3, ReadOnly, OneKey(KeyUse.Read),
            "key element [RANK rank] [COUNT num-matches] [MAXLEN len]", "Finds the indexes of an element in a list.",
            Positions),
    ]);

    private static void Insert(CommandContext context)
    {
        int index = context.Is(2, "after"u8) ? 1 : context.Is(2, "before"u8) ? 0 : throw Errors.Syntax();
        if (context.Database.Write<ListValue>(context[1]) is not { } list)
        {
            context.Reply.Integer(0);
            return;
        }

        ReadOnlySpan<byte> pivot = context[3];
        foreach (ReadOnlySpan<byte> element in list)
        {
            if (element.SequenceEqual(pivot))
            {
                list.Insert(index, context[4]);
                context.Database.Changed(context[1], list, ListEvents.Insert);
                context.Reply.Integer(list.Count);
                return;
            }

            index++;
        }

        context.Reply.Integer(-1);
    }

    private static void Remove(CommandContext context)
    {
        (long limit, ListEnd from) = SignedCount(context, 2);
        ListValue? list = context.Database.Write<ListValue>(context[1]);
        int removed = list?.Remove(context[3], ZeroMeansAll(limit), from) ?? 0;
        if (removed > 0)
        {
            context.Database.Changed(context[1], list!, ListEvents.Remove);
        }

        context.Reply.Integer(removed);
    }

    private static void Positions(CommandContext context)
    {
        var options = PositionOptions.Parse(context);
        int mark = context.Reply.Mark;
        ListValue? list = context.Database.Read<ListValue>(context[1]);
        int found = list is null ? 0 : WritePositions(context, list, options);
        if (options.Count is not null)
        {
            context.Reply.InsertArray(mark, found);
        }
        else if (found == 0)
        {
            context.Reply.Null();
        }
    }

    private static int WritePositions(CommandContext context, ListValue list, PositionOptions options)
    {
        ReadOnlySpan<byte> wanted = context[2];
        long matches = 0;
        int written = 0;
        int passed = 0;
        foreach (ReadOnlySpan<byte> element in list.From(options.From, (int)Math.Min(list.Count, options.MaxLength)))
        {
            if (element.SequenceEqual(wanted) && ++matches >= options.Rank)
            {
                context.Reply.Integer(options.From == ListEnd.Head ? passed : list.Count - 1 - passed);
                if (++written == (options.Count ?? 1))
                {
                    break;
                }
            }

            passed++;
        }

        return written;
    }

    /// <summary>Reads a count whose minus sign means "from the tail".</summary>
    private static (long Count, ListEnd From) SignedCount(CommandContext context, int index)
    {
        long count = context.Integer(index, -long.MaxValue, long.MaxValue);
        return (Math.Abs(count), count < 0 ? ListEnd.Tail : ListEnd.Head);
    }

    private static long ZeroMeansAll(long limit) => limit == 0 ? long.MaxValue : limit;

    private record struct PositionOptions(long Rank, ListEnd From, long? Count, long MaxLength)
    {
        private const string ZeroRank = "ERR RANK can't be zero: use 1 to start from the first match, "
            + "2 from the second ... or use negative to start from the end of the list";

        public static PositionOptions Parse(CommandContext context)
        {
            var options = new PositionOptions(1, ListEnd.Head, null, long.MaxValue);
            for (int value = 4; value <= context.Count; value += 2)
            {
                bool hasValue = value < context.Count;
                if (hasValue && context.Is(value - 1, "rank"u8))
                {
                    (long rank, options.From) = SignedCount(context, value);
                    options.Rank = rank != 0 ? rank : throw new CommandException(ZeroRank);
                }
                else if (hasValue && context.Is(value - 1, "count"u8))
                {
                    options.Count = ZeroMeansAll(context.NonNegative(value, "ERR COUNT can't be negative"));
                }
                else if (hasValue && context.Is(value - 1, "maxlen"u8))
                {
                    options.MaxLength = ZeroMeansAll(context.NonNegative(value, "ERR MAXLEN can't be negative"));
                }
                else
                {
                    throw Errors.Syntax();
                }
            }

            return options;
        }
    }
}
