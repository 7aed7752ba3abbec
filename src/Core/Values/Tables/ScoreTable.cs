using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Values.Tables;

/// <summary>The root of a large sorted set: members with their scores attached, and their order.</summary>
internal struct ScoreTable
{
    public MemberTable Members;
    public ScoreTree Order;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ScoredMember At(ValueBlocks blocks, int index) =>
        new(Members.Read(blocks, index, out ReadOnlySpan<byte> score), MemoryMarshal.Read<double>(score));

    public ScoreChange Add(ValueBlocks blocks, ReadOnlySpan<byte> member, double score)
    {
        int index = Members.GetOrAdd(blocks, member, BytesOf(score), out bool added);
        if (!added)
        {
            double old = At(blocks, index).Score;
            if (old == score)
            {
                return ScoreChange.None;
            }

            Order.Remove(blocks, Members, SortedSetCut.After(old, member));
            Members.SetAttachment(blocks, index, member, BytesOf(score));
        }

        Order.Add(blocks, Members, SortedSetCut.After(score, member), index);
        return added ? ScoreChange.Added : ScoreChange.Updated;
    }

    /// <summary>Adds a member, or combines its score with the one it has. <see cref="OrderAll"/> must follow.</summary>
    public void Gather(ValueBlocks blocks, ReadOnlySpan<byte> member, double score, ScoreAggregate aggregate)
    {
        int index = Members.GetOrAdd(blocks, member, BytesOf(score), out bool added);
        if (!added)
        {
            Members.SetAttachment(blocks, index, member, BytesOf(aggregate.Combine(At(blocks, index).Score, score)));
        }
    }

    public void OrderAll(ValueBlocks blocks)
    {
        for (int index = 0; index < Members.Count; index++)
        {
            Order.Add(blocks, Members, CutAfter(blocks, index), index);
        }
    }

    public void RemoveAt(ValueBlocks blocks, int index)
    {
        Order.Remove(blocks, Members, CutAfter(blocks, index));
        RemoveUnordered(blocks, index);
    }

    public void RemoveRank(ValueBlocks blocks, int rank) => RemoveUnordered(blocks, Order.RemoveAt(blocks, rank));

    private static ReadOnlySpan<byte> BytesOf(in double score) =>
        MemoryMarshal.AsBytes(new ReadOnlySpan<double>(in score));

    private readonly SortedSetCut CutAfter(ValueBlocks blocks, int index)
    {
        ScoredMember entry = At(blocks, index);
        return SortedSetCut.After(entry.Score, entry.Member);
    }

    // The table moves its last member into the hole, and the order must follow.
    private void RemoveUnordered(ValueBlocks blocks, int index)
    {
        if (index != Members.Count - 1)
        {
            Order.Renumber(blocks, Members, CutAfter(blocks, Members.Count - 1), index);
        }

        Members.RemoveAt(blocks, index);
    }
}
