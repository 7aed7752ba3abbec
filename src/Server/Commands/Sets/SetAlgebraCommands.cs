using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Sets;

/// <summary>Intersections, unions and differences. A missing key counts as an empty set.</summary>
internal static class SetAlgebraCommands
{
    public static CommandFamily Family => new("set", AclCategories.Set,
    [
        new("sinter", "1.0.0", -2, ReadOnly, AllKeys(KeyUse.Read), "key [key ...]",
            "Gets the members that all the sets hold.", Intersect),
        new("sunion", "1.0.0", -2, ReadOnly, AllKeys(KeyUse.Read), "key [key ...]",
            "Gets the members that any of the sets holds.",
            context => SetCommands.ReplyWithMembers(context.Reply, SetAlgebra.Union(Read(context, 1..)))),
        new("sdiff", "1.0.0", -2, ReadOnly, AllKeys(KeyUse.Read), "key [key ...]",
            "Gets the members that only the first set holds.",
            context => SetCommands.ReplyWithMembers(context.Reply, SetAlgebra.Difference(Read(context, 1..)))),
        Storing("sinterstore", "1.0.0", "Stores the members that all the sets hold.", SetAlgebra.Intersection),
        Storing("sunionstore", "1.0.0", "Stores the members that any of the sets holds.", SetAlgebra.Union),
        Storing("sdiffstore", "1.0.0", "Stores the members that only the first set holds.", SetAlgebra.Difference),
        new("sintercard", "7.0.0", -3, ReadOnly, NoKeys.AndCountedAt(1, KeyUse.Read),
            "numkeys key [key ...] [LIMIT limit]", "Counts the members that all the sets hold.",
            context => Count(context, (sets, limit) => SetAlgebra.Intersect(sets, limit, null))),
        new("sunioncard", "8.10.0", -3, ReadOnly, NoKeys.AndCountedAt(1, KeyUse.Read),
            "numkeys key [key ...] [APPROX] [LIMIT limit]", "Counts the members that any of the sets holds.",
            context => Count(context, SetCounts.Union, SetCounts.EstimateUnion)),
        new("sdiffcard", "8.10.0", -3, ReadOnly, NoKeys.AndCountedAt(1, KeyUse.Read),
            "numkeys key [key ...] [LIMIT limit]", "Counts the members that only the first set holds.",
            context => Count(context, SetCounts.Difference)),
    ]);

    private static Command Storing(string name, string since, string summary, Func<SetValue?[], SetValue> operation)
    {
        var keyEvent = new KeyEvent(name, KeyEventClass.Set);
        return new(name, since, -3, Write | DenyOom, AllKeys(KeyUse.Overwrite, KeyUse.Read),
            "destination key [key ...]", summary, Store);

        void Store(CommandContext context)
        {
            SetValue result = operation(Read(context, 2..));
            context.Database.Store(context[1], result, keyEvent);
            context.Reply.Integer(result.Count);
        }
    }

    private static SetValue?[] Read(CommandContext context, Range keys)
    {
        (int first, int count) = keys.GetOffsetAndLength(context.Count);
        var sets = new SetValue?[count];
        for (int i = 0; i < count; i++)
        {
            sets[i] = context.Database.Read<SetValue>(context[first + i]);
        }

        return sets;
    }

    private static void Intersect(CommandContext context)
    {
        SetValue?[] sets = Read(context, 1..);
        int mark = context.Reply.Mark;
        context.Reply.InsertSet(mark, SetAlgebra.Intersect(sets, long.MaxValue, context.Reply.Bulk));
    }

    private static void Count(
        CommandContext context, Func<SetValue?[], long, long> count, Func<SetValue?[], long, long>? estimate = null)
    {
        long keys = context.Integer(1, 1, long.MaxValue, "ERR numkeys should be greater than 0");
        if (keys > context.Count - 2)
        {
            throw new CommandException("ERR Number of keys can't be greater than number of args");
        }

        int options = 2 + (int)keys;
        long limit = 0;
        for (int i = options; i < context.Count; i++)
        {
            if (estimate is not null && context.Is(i, "approx"u8))
            {
                count = estimate;
                continue;
            }

            limit = i + 1 < context.Count && context.Is(i, "limit"u8)
                ? context.NonNegative(++i, "ERR LIMIT can't be negative")
                : throw Errors.Syntax();
        }

        context.Reply.Integer(count(Read(context, 2..options), limit > 0 ? limit : long.MaxValue));
    }
}
