using System.Runtime.CompilerServices;
using RespLru.Storage;
using RespLru.Values.Tables;

namespace RespLru.Values;

/// <summary>Walks a run of a sorted set's members, either way. Any change to the set voids it.</summary>
internal ref struct SortedSetEnumerator
{
    private readonly PackedSortedSet _packed;
    private readonly ValueBlocks _blocks;
    private readonly ref readonly ScoreTable _table;
    private readonly bool _backward;
    private ref readonly ScoreNode _leaf;

    // The gap before the next member, or after it going backward: a place in the leaf, or else a packed offset.
    private int _position;
    private int _remaining;

    // The current member's number in the table, or else its packed offset. Its bytes are found only if they are wanted.
    private int _member;

    /// <summary>Starts in the gap before <paramref name="rank"/>, in the blocks if there are any.</summary>
    public SortedSetEnumerator(scoped in PackedSortedSet packed, ValueBlocks blocks, int rank, int count, bool backward)
    {
        _backward = backward;
        _remaining = count;
        _blocks = blocks;
        if (blocks.Exists)
        {
            _table = ref blocks.Read<ScoreTable>(BlockId.Root);
            BlockId leaf = _table.Order.LeafAt(blocks, rank, out _position);
            if (count > 0)
            {
                _leaf = ref blocks.Read<ScoreNode>(leaf);
            }
        }
        else
        {
            _packed = packed;
            _position = packed.OffsetOf(rank);
        }
    }

    /// <summary>The current member's score, which is quicker to get than <see cref="Current"/>.</summary>
    public double Score { get; private set; }

    public readonly ScoredMember Current
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_blocks.Exists ? _table.Members.MemberAt(_blocks, _member) : _packed.MemberAt(_member), Score);
    }

    public readonly SortedSetEnumerator GetEnumerator() => this;

    public bool MoveNext()
    {
        if (_remaining == 0)
        {
            return false;
        }

        _remaining--;
        if (!_blocks.Exists)
        {
            int next = _member = _backward ? _packed.Previous(_position) : _position;
            Score = _packed.Read(ref next).Score;
            _position = _backward ? _member : next;
            return true;
        }

        if (_position == (_backward ? 0 : _leaf.Count))
        {
            _leaf = ref _blocks.Read<ScoreNode>(_backward ? _leaf.Previous : _leaf.Next);
            _position = _backward ? _leaf.Count : 0;
        }

        int place = _backward ? --_position : _position++;
        (_member, Score) = (_leaf.Members[place], _leaf.Scores[place]);
        return true;
    }
}
