using System.Diagnostics.CodeAnalysis;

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
/// A small set is packed. One that outgrows that becomes, for good, a table from member to score and a skip list,
/// which share each member's array. Every kind of range is first turned into ranks by <see cref="CountBefore"/>.
/// A member passed in must not be a span of this set.
/// </remarks>
internal sealed class SortedSetValue : Value, IValueOfKind, IMemberCollection
{
    /// <summary>Redis's default for zset-max-listpack-entries.</summary>
    private const int MaxPackedMembers = 128;

    /// <summary>Redis's default for zset-max-listpack-value.</summary>
    private const int MaxPackedMemberBytes = 64;

    private const int FieldBytes = 40;

    private PackedSortedSet _packed;
    private MemberTable<double>? _scores;
    private SkipList? _order;

    public static ValueKind StoredKind => ValueKind.SortedSet;

    public override ValueKind Kind => StoredKind;

    public int Count => IsPacked ? _packed.Count : _order.Count;

    public override bool IsEmpty => Count == 0;

    public override long MemoryUsage =>
        HeapSize.OfObject(FieldBytes) + (IsPacked ? _packed.MemoryUsage : _scores.MemoryUsage + _order.MemoryUsage);

    public override string EncodingName => IsPacked ? "listpack" : "skiplist";

    [MemberNotNullWhen(false, nameof(_scores), nameof(_order))]
    public bool IsPacked => _scores is null || _order is null;

    public SortedSetEnumerator GetEnumerator() => Range(0, Count);

    /// <summary>The <paramref name="count"/> members from <paramref name="rank"/> on, or those last to first.</summary>
    public SortedSetEnumerator Range(int rank, int count, bool backward = false) =>
        new(_packed, _order, backward ? rank + count : rank, count, backward);

    public ScoredMember AtRank(int rank)
    {
        SortedSetEnumerator members = Range(rank, 1);
        members.MoveNext();
        return members.Current;
    }

    public ScoredMember AtPosition(int position) =>
        IsPacked ? _packed.At(position) : new(_scores.MemberAt(position), _scores.PayloadAt(position));

    public int PositionOf(int index) => IsPacked ? _packed.OffsetOf(index) : index;

    public ReadOnlySpan<byte> MemberAt(int position, Span<byte> scratch) => AtPosition(position).Member;

    public ulong Scan(ulong cursor, long count, List<int> positions)
    {
        if (!IsPacked)
        {
            return _scores.Scan(cursor, count, positions);
        }

        _packed.ListOffsets(positions);
        return 0;
    }

    public bool TryGetScore(ReadOnlySpan<byte> member, out double score)
    {
        int found = IsPacked ? _packed.Find(member) : _scores.IndexOf(member);
        score = found < 0 ? 0 : AtPosition(found).Score;
        return found >= 0;
    }

    /// <summary>How many members lie before the cut, which is also the rank of the first one after it.</summary>
    public int CountBefore(scoped in SortedSetCut cut) =>
        IsPacked ? _packed.CountBefore(cut, out _) : _order.CountBefore(cut);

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
    public ScoreChange Add(ReadOnlySpan<byte> member, double score)
    {
        if (IsPacked)
        {
            int offset = _packed.Find(member);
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

        int index = _scores.GetOrAdd(member, out bool added);
        ref double stored = ref _scores.PayloadAt(index);
        if (!added)
        {
            if (stored == score)
            {
                return ScoreChange.None;
            }

            _order.Remove(stored, member);
        }

        stored = score;
        _order.Add(score, _scores.ArrayAt(index));
        return added ? ScoreChange.Added : ScoreChange.Updated;
    }

    public bool Remove(ReadOnlySpan<byte> member)
    {
        int found = IsPacked ? _packed.Find(member) : _scores.IndexOf(member);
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
            _order.Remove(_scores.PayloadAt(found), member);
            _scores.RemoveAt(found);
        }

        return true;
    }

    public void RemoveRange(int rank, int count)
    {
        if (count == Count)
        {
            LoadPacked([]);
        }
        else if (IsPacked)
        {
            _packed.Remove(_packed.OffsetOf(rank), count);
        }
        else
        {
            foreach (ScoredMember entry in Range(rank, count))
            {
                _scores.Remove(entry.Member);
            }

            _order.RemoveRange(rank, count);
        }
    }

    public override Value Clone() =>
        new SortedSetValue { _packed = _packed.Clone(), _scores = _scores?.Clone(), _order = _order?.Clone() };

    public override bool TryGetPacked(out ReadOnlySpan<byte> packed)
    {
        packed = _packed.Bytes;
        return IsPacked;
    }

    public override void LoadPacked(ReadOnlySpan<byte> packed)
    {
        _scores = null;
        _order = null;
        _packed.Load(packed);
    }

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

    [MemberNotNull(nameof(_scores), nameof(_order))]
    private void Unpack()
    {
        SortedSetEnumerator members = GetEnumerator();
        _packed = default;
        _scores = new();
        _order = new();
        foreach (ScoredMember entry in members)
        {
            Add(entry.Member, entry.Score);
        }
    }
}
