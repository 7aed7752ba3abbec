using RespLru.Engine;
using RespLru.Text;
using RespLru.Values.Arrays;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Arrays;

/// <summary>AROP: one figure for a range of an array. Arithmetic skips the elements that are not numbers.</summary>
internal static class ArrayAggregateCommand
{
    /// <summary>From here on, a number has too many digits to be printed whole.</summary>
    private const long PrintedLimit = 100_000_000_000_000_000;

    private enum Operation
    {
        Sum,
        Min,
        Max,
        And,
        Or,
        Xor,
        Match,
        Used,
    }

    public static CommandFamily Family => new("array", AclCategories.Array,
    [
        new("arop", "8.8.0", -5, ReadOnly, OneKey(KeyUse.Read),
            "key start end <SUM | MIN | MAX | AND | OR | XOR | MATCH value | USED>",
            "Sums, compares, combines or counts the elements in a range.", Aggregate),
    ]);

    private static void Aggregate(CommandContext context)
    {
        (ulong from, ulong to) = (context.Index(2), context.Index(3));
        Operation operation = ParseOperation(context);
        ArrayValue array = context.Database.Read<ArrayValue>(context[1]) ?? context.Database.NewValue<ArrayValue>();
        ArrayWalk walk = array.Walk(Math.Min(from, to), Math.Max(from, to));
        switch (operation)
        {
            case Operation.Used:
                context.Reply.Integer(walk.CountRest());
                break;
            case Operation.Match:
                context.Reply.Integer(CountEqual(ref walk, context[5]));
                break;
            case Operation.And or Operation.Or or Operation.Xor when CombineBits(ref walk, operation) is { } bits:
                context.Reply.Integer(bits);
                break;
            case Operation.Sum or Operation.Min or Operation.Max when Compute(ref walk, operation) is { } text:
                context.Reply.Bulk(text);
                break;
            default:
                context.Reply.Null();
                break;
        }
    }

    private static Operation ParseOperation(CommandContext context)
    {
        Operation operation = context.Is(4, "sum"u8) ? Operation.Sum
            : context.Is(4, "min"u8) ? Operation.Min
            : context.Is(4, "max"u8) ? Operation.Max
            : context.Is(4, "and"u8) ? Operation.And
            : context.Is(4, "or"u8) ? Operation.Or
            : context.Is(4, "xor"u8) ? Operation.Xor
            : context.Is(4, "match"u8) ? Operation.Match
            : context.Is(4, "used"u8) ? Operation.Used
            : throw new CommandException("ERR unknown operation");
        return operation == Operation.Match
            ? context.Count == 6 ? operation : throw new CommandException("ERR MATCH requires a value argument")
            : context.Count == 5 ? operation : throw Errors.WrongArity(context.Command);
    }

    private static long CountEqual(ref ArrayWalk walk, ReadOnlySpan<byte> wanted)
    {
        long count = 0;
        while (walk.MoveNext())
        {
            count += walk.Element.SequenceEqual(wanted) ? 1 : 0;
        }

        return count;
    }

    private static long? CombineBits(ref ArrayWalk walk, Operation operation)
    {
        long? result = null;
        while (walk.MoveNext())
        {
            ReadOnlySpan<byte> element = walk.Element;
            if (IntegerText.TryParse(element, out long bits)
                || (ExtendedFloat.TryParse(element, out ExtendedFloat number) && number.TryTruncate(out bits)))
            {
                result = (operation == Operation.And ? result & bits
                    : operation == Operation.Or ? result | bits
                    : result ^ bits) ?? bits;
            }
        }

        return result;
    }

    // Integers give what the 80-bit floats would, and far sooner, so they are used for as long as they can be.
    private static string? Compute(ref ArrayWalk walk, Operation operation)
    {
        (bool hasAny, long result) = (false, 0);
        while (walk.MoveNext())
        {
            if (!IntegerText.TryParse(walk.Element, out long number) || number is <= -PrintedLimit or >= PrintedLimit
                || result is <= -PrintedLimit or >= PrintedLimit)
            {
                return ComputeInFloats(ref walk, operation, hasAny ? ExtendedFloat.FromInteger(result) : null);
            }

            result = !hasAny ? number
                : operation == Operation.Sum ? result + number
                : operation == Operation.Min ? Math.Min(result, number)
                : Math.Max(result, number);
            hasAny = true;
        }

        return !hasAny ? null
            : Math.Abs(result) < PrintedLimit ? FormattableString.Invariant($"{result}")
            : ExtendedFloat.FromInteger(result).ToSignificantText();
    }

    /// <summary>Goes on from the walk's current element.</summary>
    private static string? ComputeInFloats(ref ArrayWalk walk, Operation operation, ExtendedFloat? result)
    {
        do
        {
            if (!ExtendedFloat.TryParse(walk.Element, out ExtendedFloat number))
            {
                continue;
            }

            if (result is not { } before)
            {
                result = number;
            }
            else if (operation != Operation.Sum)
            {
                result = (operation == Operation.Min ? number < before : number > before) ? number : before;
            }
            else if (!before.IsFinite && !number.IsFinite && (before < number || before > number))
            {
                return "nan";
            }
            else
            {
                result = !before.IsFinite ? before : !number.IsFinite ? number : before + number;
            }
        }
        while (walk.MoveNext());

        return result?.ToSignificantText();
    }
}
