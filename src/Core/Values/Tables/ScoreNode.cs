using System.Numerics;
using System.Runtime.CompilerServices;
using RespLru.Storage;

namespace RespLru.Values.Tables;

/// <summary>A leaf of a <see cref="ScoreTree"/>, or the keys of a branch: a sorted run of scored members.</summary>
internal struct ScoreNode
{
    /// <summary>What fills a block of 768 bytes.</summary>
    public const int Capacity = 62;

    public int Count;

    /// <summary>The neighbours of a leaf.</summary>
    public BlockId Previous;
    public BlockId Next;

    public Row<double> Scores;

    /// <summary>Indexes in the set's table.</summary>
    public Row<int> Members;

    /// <summary>How many entries lie before the cut. Only a tie reads a member, which is a likely cache miss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int CountBefore(ValueBlocks blocks, in MemberTable table, scoped in SortedSetCut cut)
    {
        ReadOnlySpan<double> scores = Scores[..Count];
        int low = CountBelow(scores, cut.Score);
        return low == scores.Length || scores[low] > cut.Score ? low : BreakTie(blocks, table, cut, low);
    }

    // Comparing them all has no branch to mispredict, and asks for all their cache lines at once.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(ReadOnlySpan<double> scores, double limit)
    {
        var limits = new Vector<double>(limit);
        Vector<long> counts = default;
        for (; scores.Length >= Vector<double>.Count; scores = scores[Vector<double>.Count..])
        {
            counts -= Vector.LessThan(new Vector<double>(scores), limits);
        }

        int count = (int)Vector.Sum(counts);
        foreach (double score in scores)
        {
            count += score < limit ? 1 : 0;
        }

        return count;
    }

    private readonly int BreakTie(ValueBlocks blocks, in MemberTable table, scoped in SortedSetCut cut, int low)
    {
        for (int high = Count; low < high;)
        {
            int middle = (low + high) >> 1;
            if (!(Scores[middle] > cut.Score)
                && cut.WinsTie(cut.ComparesMembers ? table.MemberAt(blocks, Members[middle]) : default))
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    [InlineArray(Capacity)]
    internal struct Row<T>
        where T : unmanaged
    {
        private T _first;
    }
}
