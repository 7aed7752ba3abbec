using RespLru.Engine;
using RespLru.Text;
using RespLru.Values;

namespace RespLru.Commands.SortedSets;

/// <summary>What the bounds of a range are.</summary>
internal enum RangeKind
{
    Rank,
    Score,
    Member,
}

/// <summary>Two bounds, checked before any key is looked up, and then turned into a set's ranks.</summary>
internal readonly ref struct SortedSetRange
{
    private readonly RangeKind _kind;
    private readonly bool _reverse;
    private readonly long _firstRank;
    private readonly long _lastRank;
    private readonly SortedSetCut _low;
    private readonly SortedSetCut _high;

    /// <summary>Reads two arguments. In reverse the high bound comes first, and ranks count from the top.</summary>
    public SortedSetRange(CommandContext context, int index, RangeKind kind, bool reverse = false)
    {
        _kind = kind;
        _reverse = reverse;
        if (kind == RangeKind.Rank)
        {
            (_firstRank, _lastRank) = (context.Integer(index), context.Integer(index + 1));
            return;
        }

        ReadOnlySpan<byte> low = context[reverse ? index + 1 : index];
        ReadOnlySpan<byte> high = context[reverse ? index : index + 1];
        _low = kind == RangeKind.Score ? ScoreCut(low, isHigh: false) : MemberCut(low, isHigh: false);
        _high = kind == RangeKind.Score ? ScoreCut(high, isHigh: true) : MemberCut(high, isHigh: true);
    }

    /// <summary>The ranks in the range, counted from the lowest whatever the direction.</summary>
    public IndexRange In(SortedSetValue set)
    {
        if (_kind == RangeKind.Rank)
        {
            IndexRange ranks = IndexRange.Clip(_firstRank, _lastRank, set.Count);
            return _reverse ? ranks with { Start = set.Count - ranks.Start - ranks.Count } : ranks;
        }

        int start = set.CountBefore(_low);
        return new(start, Math.Max(set.CountBefore(_high) - start, 0));
    }

    private static SortedSetCut ScoreCut(ReadOnlySpan<byte> text, bool isHigh)
    {
        bool exclusive = text.StartsWith((byte)'(');
        return DoubleText.TryParseBound(exclusive ? text[1..] : text, out double score)
            ? SortedSetCut.AtScore(score, afterEqual: isHigh != exclusive)
            : throw new CommandException("ERR min or max is not a float");
    }

    private static SortedSetCut MemberCut(ReadOnlySpan<byte> text, bool isHigh) => text switch
    {
        [(byte)'-'] => SortedSetCut.AtScore(double.NegativeInfinity, afterEqual: false),
        [(byte)'+'] => SortedSetCut.AtScore(double.PositiveInfinity, afterEqual: true),
        [(byte)'[', .. var member] => SortedSetCut.AtMember(member, afterEqual: isHigh),
        [(byte)'(', .. var member] => SortedSetCut.AtMember(member, afterEqual: !isHigh),
        _ => throw new CommandException("ERR min or max not valid string range item"),
    };
}
