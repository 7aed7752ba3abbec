using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.SortedSets;

/// <summary>Unions, intersections and differences of sorted sets and sets.</summary>
internal static class SortedSetAlgebraCommands
{
    private const string Inputs = "numkeys key [key ...]";
    private const string WeightedInputs =
        Inputs + " [WEIGHTS weight [weight ...]] [AGGREGATE <SUM | MIN | MAX | COUNT>]";

    private enum Operation
    {
        Union,
        Intersection,
        Difference,
    }

    private enum Output
    {
        Reply,
        Key,
        Count,
    }

    public static CommandFamily Family => new("sorted-set", AclCategories.SortedSet,
    [
        .. ReplyingAndStoring("zunion", "2.0.0", Operation.Union, WeightedInputs, "the union of sorted sets"),
        .. ReplyingAndStoring("zinter", "2.0.0", Operation.Intersection, WeightedInputs,
            "the intersection of sorted sets"),
        .. ReplyingAndStoring("zdiff", "6.2.0", Operation.Difference, Inputs,
            "the members of a sorted set that others lack"),
        new("zintercard", "7.0.0", -3, ReadOnly, NoKeys.AndCountedAt(1, KeyUse.Read), $"{Inputs} [LIMIT limit]",
            "Counts the intersection of sorted sets.", CountIntersection),
    ]);

    private static Command[] ReplyingAndStoring(
        string name, string storingSince, Operation operation, string syntax, string result)
    {
        var stored = new KeyEvent(name + "store", KeyEventClass.SortedSet);
        LaterOption[] later = [LaterOption.Keywords("8.8.0", "COUNT")];
        return
        [
            new(name, "6.2.0", -3, ReadOnly, NoKeys.AndCountedAt(1, KeyUse.Read), $"{syntax} [WITHSCORES]",
                $"Gets {result}.", context => Reply(context, operation))
            { LaterOptions = later },
            new(stored.Name, storingSince, -4, Write | DenyOom, OneKey(KeyUse.Overwrite).AndCountedAt(2, KeyUse.Read),
                $"destination {syntax}", $"Stores {result}.", context => Store(context, operation, stored))
            { LaterOptions = later },
        ];
    }

    private static void Reply(CommandContext context, Operation operation)
    {
        var query = new Query(context, operation, Output.Reply);
        SortedSetValue result = query.Compute(context.Database);
        context.Reply.MemberArray(result.Count, query.WithScores);
        foreach (ScoredMember entry in result)
        {
            context.Reply.Member(entry, query.WithScores);
        }
    }

    private static void Store(CommandContext context, Operation operation, KeyEvent keyEvent)
    {
        SortedSetValue result = new Query(context, operation, Output.Key).Compute(context.Database);
        result.PackIfSmall();
        context.Database.Store(context[1], result, keyEvent);
        context.Reply.Integer(result.Count);
    }

    private static void CountIntersection(CommandContext context) =>
        context.Reply.Integer(new Query(context, Operation.Intersection, Output.Count).CountIntersection());

    private readonly struct Query
    {
        private readonly Operation _operation;
        private readonly ScoredInput[] _inputs;
        private readonly ScoreAggregate _aggregate;
        private readonly long _limit;

        public Query(CommandContext context, Operation operation, Output output)
        {
            int firstKey = output == Output.Key ? 3 : 2;
            _operation = operation;
            _inputs = ReadInputs(context, firstKey);

            bool combinesScores = operation != Operation.Difference && output != Output.Count;
            for (int i = firstKey + _inputs.Length; i < context.Count; i++)
            {
                int following = context.Count - i - 1;
                if (combinesScores && following >= _inputs.Length && context.Is(i, "weights"u8))
                {
                    foreach (ref ScoredInput input in _inputs.AsSpan())
                    {
                        input = input with { Weight = context.Double(++i, "ERR weight value is not a float") };
                    }
                }
                else if (combinesScores && following > 0 && context.Is(i, "aggregate"u8))
                {
                    _aggregate = AggregateAt(context, ++i);
                }
                else if (output == Output.Count && following > 0 && context.Is(i, "limit"u8))
                {
                    _limit = context.NonNegative(++i, "ERR LIMIT can't be negative");
                }
                else
                {
                    WithScores = output == Output.Reply && context.Is(i, "withscores"u8) ? true : throw Errors.Syntax();
                }
            }
        }

        public bool WithScores { get; }

        public SortedSetValue Compute(Database database)
        {
            SortedSetValue result = database.NewValue<SortedSetValue>();
            switch (_operation)
            {
                case Operation.Union:
                    SortedSetAlgebra.Union(_inputs, _aggregate, result);
                    break;
                case Operation.Intersection:
                    SortedSetAlgebra.Intersection(_inputs, _aggregate, result);
                    break;
                default:
                    SortedSetAlgebra.Difference(_inputs, result);
                    break;
            }

            return result;
        }

        public int CountIntersection() =>
            SortedSetAlgebra.CountIntersection(_inputs, _limit > 0 ? _limit : long.MaxValue);

        private static ScoredInput[] ReadInputs(CommandContext context, int firstKey)
        {
            long count = context.Integer(firstKey - 1);
            if (count < 1)
            {
                throw new CommandException($"ERR at least 1 input key is needed for '{context.Command.Name}' command");
            }

            ScoredInput[] inputs = count <= context.Count - firstKey ? new ScoredInput[count] : throw Errors.Syntax();
            for (int i = 0; i < inputs.Length; i++)
            {
                Entry entry = context.Database.Open(context[firstKey + i], Access.Read);
                inputs[i] = !entry.Exists ? new(null)
                    : entry.Kind is ValueKind.SortedSet or ValueKind.Set ? new(entry.Collection())
                    : throw new WrongKindException();
            }

            return inputs;
        }

        private static ScoreAggregate AggregateAt(CommandContext context, int index) =>
            context.Is(index, "sum"u8) ? ScoreAggregate.Sum
            : context.Is(index, "min"u8) ? ScoreAggregate.Min
            : context.Is(index, "max"u8) ? ScoreAggregate.Max
            : context.Is(index, "count"u8) ? ScoreAggregate.Count
            : throw Errors.Syntax();
    }
}
