using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Values.Arrays;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Arrays;

/// <summary>ARGREP: finds the elements of an array that pass tests of their text.</summary>
internal sealed class ArraySearchCommand
{
    private const int MaxTests = 250;

    private readonly List<ElementTest> _tests = [];
    private readonly ElementMatcher _matcher = new();

    public CommandFamily Family => new("array", AclCategories.Array,
    [
        new("argrep", "8.8.0", -6, ReadOnly, OneKey(KeyUse.Read),
            "key start end <EXACT string | MATCH string | GLOB pattern | RE pattern ...> "
                + "[AND | OR | LIMIT limit | WITHVALUES | NOCASE ...]",
            "Finds the elements in a range that match.", Search),
    ]);

    private static ulong? ParseBound(CommandContext context, int position) =>
        context.Is(position, "+"u8) ? null : context.Is(position, "-"u8) ? 0 : context.Index(position);

    private static TestKind? KindOfOption(CommandContext context, int index) =>
        context.Is(index, "exact"u8) ? TestKind.Exact
        : context.Is(index, "match"u8) ? TestKind.Substring
        : context.Is(index, "glob"u8) ? TestKind.Glob
        : context.Is(index, "re"u8) ? TestKind.Regex
        : null;

    private void Search(CommandContext context)
    {
        (ulong? from, ulong? to) = (ParseBound(context, 2), ParseBound(context, 3));
        Options options = ParseOptions(context);
        try
        {
            for (int i = 0; i < _tests.Count; i++)
            {
                _tests[i] = _matcher.Prepare(_tests[i], context[_tests[i].Operand], options.IgnoresCase);
            }

            ReplyWriter reply = context.Reply;
            (int mark, long count) = (reply.Mark, 0);
            if (context.Database.Read<ArrayValue>(context[1]) is { } array)
            {
                ArrayWalk walk = array.Walk(from ?? array.Length - 1, to ?? array.Length - 1);
                while (count < options.Limit && walk.MoveNext())
                {
                    count += WriteIfMatch(context, options, walk.Index, walk.Element) ? 1 : 0;
                }
            }

            reply.InsertArray(mark, count);
        }
        finally
        {
            _tests.Clear();
        }
    }

    private bool WriteIfMatch(CommandContext context, in Options options, ulong index, ReadOnlySpan<byte> element)
    {
        bool matches = options.NeedsAll;
        for (int i = 0; i < _tests.Count && matches == options.NeedsAll; i++)
        {
            matches = ElementMatcher.Passes(_tests[i], context[_tests[i].Operand], element, options.IgnoresCase);
        }

        if (matches && options.WithValues)
        {
            context.Reply.Array(2);
            context.Reply.Index(index);
            context.Reply.Bulk(element);
        }
        else if (matches)
        {
            context.Reply.Index(index);
        }

        return matches;
    }

    private Options ParseOptions(CommandContext context)
    {
        _tests.Clear();
        Options options = new() { Limit = long.MaxValue };
        for (int i = 4; i < context.Count; i++)
        {
            bool hasOperand = i + 1 < context.Count;
            if (hasOperand && KindOfOption(context, i) is { } kind)
            {
                _tests.Add(_tests.Count < MaxTests
                    ? new ElementTest(kind, ++i)
                    : throw new CommandException($"ERR too many predicates, maximum is {MaxTests}"));
                continue;
            }

            options = hasOperand && context.Is(i, "limit"u8) ? options with { Limit = context.Limit(++i) }
                : context.Is(i, "and"u8) ? options with { NeedsAll = true }
                : context.Is(i, "or"u8) ? options with { NeedsAll = false }
                : context.Is(i, "withvalues"u8) ? options with { WithValues = true }
                : context.Is(i, "nocase"u8) ? options with { IgnoresCase = true }
                : throw Errors.Syntax();
        }

        return _tests.Count > 0 ? options : throw Errors.Syntax();
    }

    private readonly record struct Options(long Limit, bool NeedsAll, bool WithValues, bool IgnoresCase);
}
