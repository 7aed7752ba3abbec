using System.Runtime.CompilerServices;
using RespLru.Storage;
using RespLru.Values.Tables;

namespace RespLru.Values;

/// <summary>What giving a member a score did.</summary>
internal enum ScoreChange
{
    None,
    Added,
    Updated,
}

/// <summary>Unique members ordered by score, then by their bytes. No score may be NaN.</summary>
/// <remarks>
/// A small set is packed. One that outgrows that becomes, for good, a <see cref="ScoreTable"/>. Every kind of range
/// is first turned into ranks by <see cref="CountBefore"/>. A member passed in must not be a span of this set.
/// </remarks>
internal sealed class SortedSetValue : Value, IValueOfKind, IMemberCollection
{
    /// <summary>Redis's default for zset-max-listpack-entries.</summary>
    private const int MaxPackedMembers = 128;

    /// <summary>Redis's default for zset-max-listpack-value.</summary>
    private const int MaxPackedMemberBytes = 64;

    private PackedSortedSet _packed;

    public static ValueKind StoredKind => ValueKind.SortedSet;

    public override ValueKind Kind => StoredKind;

    public int Count => IsPacked ? _packed.Count : Table.Members.Count;

    public override bool IsEmpty => Count == 0;

    public override string EncodingName => IsPacked ? "listpack" : "skiplist";

    public override int BytesPerWord => MemberTable.MostBytesPerWord;

    public bool IsPacked => !Blocks.Exists;

    private ref readonly ScoreTable Table => ref Blocks.Read<ScoreTable>(BlockId.Root);

    private ref ScoreTable EditedTable => ref Blocks.Edit<ScoreTable>(BlockId.Root);

    public SortedSetEnumerator GetEnumerator() => Range(0, Count);

    /// <summary>The <paramref name="count"/> members from <paramref name="rank"/> on, or those last to first.</summary>
    public SortedSetEnumerator Range(int rank, int count, bool backward = false) =>
        new(_packed, Blocks, backward ? rank + count : rank, count, backward);

    public ScoredMember AtRank(int rank)
    {
        SortedSetEnumerator members = Range(rank, 1);
        members.MoveNext();
        return members.Current;
    }

    public ScoredMember AtPosition(int position) => IsPacked ? _packed.At(position) : Table.At(Blocks, position);

    public int PositionOf(int index) => IsPacked ? _packed.OffsetOf(index) : index;

    public ReadOnlySpan<byte> MemberAt(int position, Span<byte> scratch) => AtPosition(position).Member;

    public ulong Scan(ulong cursor, long count, List<int> positions)
    {
        if (!IsPacked)
        {
            return Table.Members.Scan(Blocks, cursor, count, positions);
        }

        _packed.ListOffsets(positions);
        return 0;
    }

    public bool TryGetScore(ReadOnlySpan<byte> member, out double score)
    {
        int found = Find(member);
        score = found < 0 ? 0 : AtPosition(found).Score;
        return found >= 0;
    }

    /// <summary>How many members lie before the cut, which is also the rank of the first one after it.</summary>
    public int CountBefore(scoped in SortedSetCut cut) =>
        IsPacked ? _packed.CountBefore(cut, out _) : Table.Order.CountBefore(Blocks, Table.Members, cut);

    /// <summary>The member's rank from the lowest, or -1.</summary>
    public int RankOf(ReadOnlySpan<byte> member, out double score) =>
        TryGetScore(member, out score) ? CountBefore(SortedSetCut.After(score, member)) - 1 : -1;

    /// <summary>Takes the form that such members need. Doing that first keeps the sign of every zero.</summary>
    public void Expect(int count, int longestMemberBytes = 0)
    {
        if (IsPacked && (count > MaxPackedMembers || longestMemberBytes > MaxPackedMemberBytes))
        {
            Unpack();
        }
    }

    /// <summary>Adds a member, or gives one that is already there a new score.</summary>
    /// <remarks>Knowing that the member is new spares a packed set's search.</remarks>
    public ScoreChange Add(ReadOnlySpan<byte> member, double score, bool isKnownNew = false)
    {
        if (IsPacked)
        {
            int offset = isKnownNew ? -1 : _packed.Find(member);
            if (offset >= 0)
            {
                return UpdatePacked(offset, member, score);
            }

            if (_packed.Count < MaxPackedMembers && member.Length <= MaxPackedMemberBytes)
            {
                _packed.Add(member, score);
                return ScoreChange.Added;
            }

            Unpack();
        }

        return EditedTable.Add(Blocks, member, score);
    }

    /// <summary>The quick case of <see cref="Add"/>, for a member known to be new. False if it did nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAppend(ReadOnlySpan<byte> member, double score) =>
        IsPacked && _packed.Count < MaxPackedMembers && member.Length <= MaxPackedMemberBytes
        && _packed.TryAppend(member, score);

    /// <summary>
    /// Builds a result in a new set: adds a member, or combines its score with the one it has. The set has no order
    /// until <see cref="EndGathering"/>. It is not packed meanwhile, which keeps the sign of every zero.
    /// </summary>
    public void Gather(ReadOnlySpan<byte> member, double score, ScoreAggregate aggregate)
    {
        KeepSignOfZero();
        EditedTable.Gather(Blocks, member, score, aggregate);
    }

    /// <summary>Leaves the packed form, which stores -0 as 0.</summary>
    public void KeepSignOfZero()
    {
        if (IsPacked)
        {
            Unpack();
        }
    }

    public void EndGathering()
    {
        if (!IsPacked)
        {
            EditedTable.OrderAll(Blocks);
        }
    }

    /// <summary>Packs a result that is about to be stored, if it is small enough.</summary>
    public void PackIfSmall()
    {
        if (IsPacked || Count > MaxPackedMembers)
        {
            return;
        }

        _packed.Load([]);
        foreach (ScoredMember entry in this)
        {
            if (entry.Member.Length > MaxPackedMemberBytes)
            {
                return;
            }

            _packed.Add(entry.Member, entry.Score);
        }

        LeaveBlocks();
    }

    public bool Remove(ReadOnlySpan<byte> member)
    {
        int found = Find(member);
        if (found < 0)
        {
            return false;
        }

        if (IsPacked)
        {
            _packed.Remove(found, 1);
        }
        else
        {
            EditedTable.RemoveAt(Blocks, found);
        }

        return true;
    }

    public void RemoveRange(int rank, int count)
    {
        if (count == Count)
        {
            LeaveBlocks();
            LoadPacked([]);
        }
        else if (IsPacked)
        {
            _packed.Remove(_packed.OffsetOf(rank), count);
        }
        else
        {
            // From the last, so that fewer entries of each leaf have to move.
            for (int last = rank + count - 1; last >= rank; last--)
            {
                EditedTable.RemoveRank(Blocks, last);
            }
        }
    }

    public override void ListBlocks(List<BlockId> found)
    {
        Table.Members.ListBlocks(Blocks, found);
        Table.Order.ListBlocks(Blocks, found);
    }

    public override bool TryGetPacked(out ReadOnlySpan<byte> packed)
    {
        packed = _packed.Bytes;
        return IsPacked;
    }

    public override void LoadPacked(ReadOnlySpan<byte> packed) => _packed.Load(packed);

    private int Find(ReadOnlySpan<byte> member) =>
        IsPacked ? _packed.Find(member) : Table.Members.IndexOf(Blocks, member);

    private ScoreChange UpdatePacked(int offset, ReadOnlySpan<byte> member, double score)
    {
        if (_packed.At(offset).Score == score)
        {
            return ScoreChange.None;
        }

        _packed.Remove(offset, 1);
        _packed.Add(member, score);
        return ScoreChange.Updated;
    }

    private void Unpack()
    {
        SortedSetEnumerator members = GetEnumerator();
        MoveIntoBlocks<ScoreTable>();
        foreach (ScoredMember entry in members)
        {
            Add(entry.Member, entry.Score);
        }
    }
}
