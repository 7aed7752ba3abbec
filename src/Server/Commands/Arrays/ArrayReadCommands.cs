using RespLru.Commands.Operations;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Values.Arrays;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Arrays;

/// <summary>Reading arrays by index. A range whose start is past its end is read backward.</summary>
internal static class ArrayReadCommands
{
    /// <summary>Every gap in a range takes room in the reply, so the data does not bound it.</summary>
    private const int MaxRangeSlots = 1_000_000;

    public static CommandFamily Family => new("array", AclCategories.Array,
    [
        new("arget", "8.8.0", 3, ReadOnly | Fast, OneKey(KeyUse.Read), "key index", "Gets an element of an array.",
            context => context.Reply.Element(Read(context), context.Index(2))),
        new("armget", "8.8.0", -3, ReadOnly | Fast, OneKey(KeyUse.Read), "key index [index ...]",
            "Gets the elements at several indexes.", GetMany),
        new("argetrange", "8.8.0", 4, ReadOnly, OneKey(KeyUse.Read), "key start end",
            "Gets a range of elements, with a null for each gap.", GetRange),
        new("arscan", "8.8.0", -4, ReadOnly, OneKey(KeyUse.Read), "key start end [LIMIT limit]",
            "Gets the elements in a range with their indexes, and skips gaps.", Scan),
        new("arlastitems", "8.8.0", -3, ReadOnly, OneKey(KeyUse.Read), "key count [REV]",
            "Gets the elements before the cursor, oldest first.", GetNewest),
        new("arlen", "8.8.0", 2, ReadOnly | Fast, OneKey(KeyUse.Read), "key", "Gives the highest index plus one.",
            context => context.Reply.Index(Read(context)?.Length ?? 0)),
        new("arcount", "8.8.0", 2, ReadOnly | Fast, OneKey(KeyUse.Read), "key", "Counts the elements of an array.",
            context => context.Reply.Integer(Read(context)?.Count ?? 0)),
        new("arnext", "8.8.0", 2, ReadOnly | Fast, OneKey(KeyUse.Read), "key",
            "Gives the index at which ARINSERT would write.", GetCursor),
        new("arinfo", "8.8.0", -2, ReadOnly, OneKey(KeyUse.Read), "key [FULL]", "Describes an array.", Describe),
    ]);

    private static ArrayValue? Read(CommandContext context) => context.Database.Read<ArrayValue>(context[1]);

    private static void GetMany(CommandContext context)
    {
        ArrayValue? array = Read(context);
        context.Reply.Array(context.Count - 2);
        for (int i = 2; i < context.Count; i++)
        {
            context.Reply.Element(array, context.Index(i));
        }
    }

    private static void GetRange(CommandContext context)
    {
        (ulong from, ulong to) = (context.Index(2), context.Index(3));
        ArrayValue? array = Read(context);
        ulong distance = ArrayArguments.Distance(from, to);
        context.Reply.Array(distance < MaxRangeSlots
            ? (long)distance + 1
            : throw new CommandException($"ERR range exceeds maximum of {MaxRangeSlots} items"));
        context.Reply.Slots(array, from, to);
    }

    private static void Scan(CommandContext context)
    {
        (ulong from, ulong to) = (context.Index(2), context.Index(3));
        long limit = context.Count switch
        {
            4 => long.MaxValue,
            6 => context.Is(4, "limit"u8) ? context.Limit(5) : throw Errors.Syntax(),
            _ => throw Errors.WrongArity(context.Command),
        };

        ReplyWriter reply = context.Reply;
        (int mark, long count) = (reply.Mark, 0);
        if (Read(context) is { } array)
        {
            for (ArrayWalk walk = array.Walk(from, to); count < limit && walk.MoveNext(); count++)
            {
                reply.Array(2);
                reply.Index(walk.Index);
                reply.Bulk(walk.Element);
            }
        }

        reply.InsertArray(mark, count);
    }

    private static void GetNewest(CommandContext context)
    {
        long wanted = context.Integer(2, "ERR invalid COUNT");
        bool newestFirst = wanted > 0 && context.Count switch
        {
            3 => false,
            4 => context.Is(3, "rev"u8) ? true : throw Errors.Syntax(),
            _ => throw Errors.WrongArity(context.Command),
        };

        if (wanted <= 0 || Read(context) is not { } array)
        {
            context.Reply.Array(0);
            return;
        }

        // The slots are one run down from the newest, and a second down from the array's end if they pass index 0.
        long count = Math.Min(wanted, array.Count);
        ulong newest = array.Newest();
        ulong oldest = array.Older(newest, (ulong)count - 1);
        ReadOnlySpan<(ulong Low, ulong High)> runs =
            (ulong)count - 1 <= newest ? [(oldest, newest)] : [(oldest, array.Length - 1), (0, newest)];
        context.Reply.Array(count);
        for (int i = 0; i < runs.Length; i++)
        {
            (ulong low, ulong high) = runs[newestFirst ? runs.Length - 1 - i : i];
            context.Reply.Slots(array, newestFirst ? high : low, newestFirst ? low : high);
        }
    }

    private static void GetCursor(CommandContext context)
    {
        if ((Read(context)?.Cursor ?? 0) is <= ArrayValue.MaxIndex and ulong cursor)
        {
            context.Reply.Index(cursor);
        }
        else
        {
            context.Reply.Null();
        }
    }

    // What Redis calls slices are our pages. All of them are sparse, in that a gap takes no slot.
    private static void Describe(CommandContext context)
    {
        bool isFull = context.Count > 2 && (context.Count == 3 && context.Is(2,
            "full"u8) ? true : throw Errors.Syntax());
        ArrayValue array = Read(context) ?? throw Errors.NoSuchKey();
        ReplyWriter reply = context.Reply;
        reply.Map(isFull ? 12 : 7);
        reply.Field("count", array.Count);
        reply.Bulk("len");
        reply.Index(array.Length);
        reply.Bulk("next-insert-index");
        reply.Index(array.Cursor <= ArrayValue.MaxIndex ? array.Cursor : 0);
        reply.Field("slices", array.PageCount);
        reply.Field("directory-size", array.TreePageCount);
        reply.Field("super-dir-entries", 0);
        reply.Field("slice-size", ArrayPage.Slots);
        if (isFull)
        {
            reply.Field("dense-slices", 0);
            reply.Field("sparse-slices", array.PageCount);
            reply.Field("avg-dense-size", 0.0);
            reply.Field("avg-dense-fill", 0.0);
            reply.Field("avg-sparse-size", (double)array.Count / array.PageCount);
        }
    }
}
