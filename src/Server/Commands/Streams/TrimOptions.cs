using RespLru.Engine;
using RespLru.Values.Streams;

namespace RespLru.Commands.Streams;

/// <summary>MAXLEN, MINID, LIMIT and the treatment of groups, which XADD and XTRIM share.</summary>
internal struct TrimOptions
{
    public const string Syntax = "<MAXLEN | MINID> [= | ~] threshold [LIMIT count]";

    // Unless told otherwise, approximate trimming drops about this many blocks in one command.
    private const long DefaultLimitBlocks = 100;
    private const long MaxDefaultLimit = 1_000_000;

    private StreamTrim? _threshold;
    private long? _limit;
    private GroupReferences? _references;

    /// <summary>Takes the option at <paramref name="index"/>, if it is one of these, and moves past it.</summary>
    public bool TryRead(CommandContext context, ref int index)
    {
        if (_references is null && (_references = context.References(index)) is not null)
        {
            index++;
            return true;
        }

        if (index + 1 >= context.Count)
        {
            return false;
        }

        if (context.Is(index, "limit"u8))
        {
            _limit = NonNegative(context, index + 1, "LIMIT");
            index += 2;
            return true;
        }

        bool byLength = context.Is(index, "maxlen"u8);
        if (!byLength && !context.Is(index, "minid"u8))
        {
            return false;
        }

        if (_threshold is not null)
        {
            throw SyntaxError("MAXLEN and MINID options at the same time are not compatible");
        }

        bool hasOperator = ++index + 1 < context.Count && context[index] is [(byte)'~' or (byte)'='];
        bool isApproximate = hasOperator && context[index][0] == '~';
        index += hasOperator ? 1 : 0;
        _threshold = byLength
            ? new StreamTrim(NonNegative(context, index++, "MAXLEN"), WholeBlocksOnly: isApproximate)
            : new StreamTrim(MinId: context.Id(index++), WholeBlocksOnly: isApproximate);
        return true;
    }

    /// <summary>The trimming asked for, or null for none, once every option has been read.</summary>
    public readonly StreamTrim? Finish(CommandContext context, bool isRequired)
    {
        if (_threshold is null && _limit > 0)
        {
            throw SyntaxError("LIMIT cannot be used without specifying a trimming strategy");
        }

        if (_threshold is null && isRequired)
        {
            throw SyntaxError("XTRIM must be called with a trimming strategy");
        }

        StreamTrim? trim = _threshold is { } threshold
            ? threshold with { References = _references ?? default, GoesPastBlock = context.Client.Sender.IsReplay }
            : null;
        if (trim is not { WholeBlocksOnly: true } approximate)
        {
            return _limit is null ? trim : throw SyntaxError("LIMIT cannot be used without the special ~ option");
        }

        long limit = _limit ?? DefaultLimit(context.Settings.StreamNodeMaxEntries);
        return limit == 0 ? approximate : approximate with { Limit = limit };
    }

    private static long DefaultLimit(long maxBlockEntries)
    {
        long blockEntries = maxBlockEntries > 0 ? maxBlockEntries : StreamBlockLimits.Default.MaxEntries;
        return DefaultLimitBlocks * Math.Min(blockEntries, MaxDefaultLimit / DefaultLimitBlocks);
    }

    private static long NonNegative(CommandContext context, int index, string option) =>
        context.Integer(index) is >= 0 and var number
            ? number
            : throw new CommandException($"ERR The {option} argument must be >= 0.");

    private static CommandException SyntaxError(string reason) => new($"ERR syntax error, {reason}");
}
