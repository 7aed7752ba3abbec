using RespLru.Engine;

namespace RespLru.Commands.SortedSets;

/// <summary>The options of ZRANGE, ZRANGESTORE, and the older commands that have some of them in their names.</summary>
internal readonly struct RangeOptions
{
    private const long NoLimit = -1;

    private readonly long _offset;
    private readonly long _limit = NoLimit;

    /// <summary>Reads from <paramref name="first"/> on. What the command's name settles is no option.</summary>
    public RangeOptions(CommandContext context, int first, RangeKind? kind, bool? reverse, bool allowScores)
    {
        for (int i = first; i < context.Count; i++)
        {
            if (allowScores && context.Is(i, "withscores"u8))
            {
                WithScores = true;
            }
            else if (i + 2 < context.Count && context.Is(i, "limit"u8))
            {
                _offset = context.Integer(++i);
                _limit = context.Integer(++i);
            }
            else if (reverse is null && context.Is(i, "rev"u8))
            {
                reverse = true;
            }
            else
            {
                kind = kind is null && context.Is(i, "byscore"u8) ? RangeKind.Score
                    : kind is null && context.Is(i, "bylex"u8) ? RangeKind.Member
                    : throw Errors.Syntax();
            }
        }

        Kind = kind ?? RangeKind.Rank;
        Reverse = reverse ?? false;
        if (Kind == RangeKind.Rank && _limit != NoLimit)
        {
            throw new CommandException(
                "ERR syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX");
        }

        if (Kind == RangeKind.Member && WithScores)
        {
            throw new CommandException("ERR syntax error, WITHSCORES not supported in combination with BYLEX");
        }
    }

    public RangeKind Kind { get; }

    public bool Reverse { get; }

    public bool WithScores { get; }

    /// <summary>Applies LIMIT, whose offset counts in the direction of the reply.</summary>
    public IndexRange Limit(IndexRange ranks)
    {
        if (Kind == RangeKind.Rank)
        {
            return ranks;
        }

        int skipped = _offset < 0 ? ranks.Count : (int)Math.Min(_offset, ranks.Count);
        int left = ranks.Count - skipped;
        int count = _limit < 0 ? left : (int)Math.Min(_limit, left);
        return new(ranks.Start + (Reverse ? left - count : skipped), count);
    }
}
