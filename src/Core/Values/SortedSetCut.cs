using System.Runtime.CompilerServices;

namespace RespLru.Values;

/// <summary>A place between two neighbours in a sorted set's order, which is by score and then by member.</summary>
internal readonly ref struct SortedSetCut
{
    private readonly ReadOnlySpan<byte> _member;
    private readonly bool _afterEqual;

    private SortedSetCut(double score, ReadOnlySpan<byte> member, bool comparesMembers, bool afterEqual)
    {
        Score = score;
        _member = member;
        ComparesMembers = comparesMembers;
        _afterEqual = afterEqual;
    }

    /// <summary>Entries with a lower score lie before the cut, and those with a higher one after it.</summary>
    public double Score { get; }

    /// <summary>False when <see cref="WinsTie"/> does not look at the member.</summary>
    public bool ComparesMembers { get; }

    /// <summary>Just before, or just after, all the members with this score.</summary>
    public static SortedSetCut AtScore(double score, bool afterEqual) => new(score, [], false, afterEqual);

    /// <summary>Just before or after this member, in a set whose scores are all equal.</summary>
    /// <remarks>NaN is neither above nor below any score, so that only members are compared.</remarks>
    public static SortedSetCut AtMember(ReadOnlySpan<byte> member, bool afterEqual) =>
        new(double.NaN, member, true, afterEqual);

    /// <summary>Just after where this member is, or would be, with this score.</summary>
    public static SortedSetCut After(double score, ReadOnlySpan<byte> member) => new(score, member, true, true);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAfter(ScoredMember entry) =>
        entry.Score < Score || (!(entry.Score > Score) && WinsTie(entry.Member));

    /// <summary>Whether the cut lies after a member whose score is neither lower nor higher.</summary>
    public bool WinsTie(ReadOnlySpan<byte> member)
    {
        int order = ComparesMembers ? member.SequenceCompareTo(_member) : 0;
        return order < 0 || (order == 0 && _afterEqual);
    }
}
