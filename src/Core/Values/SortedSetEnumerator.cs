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

    public ScoredMember Current { get; private set; }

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
            Current = _backward ? _packed.At(_position = _packed.Previous(_position)) : _packed.Read(ref _position);
            return true;
        }

        if (_position == (_backward ? 0 : _leaf.Count))
        {
            _leaf = ref _blocks.Read<ScoreNode>(_backward ? _leaf.Previous : _leaf.Next);
            _position = _backward ? _leaf.Count : 0;
        }

        int place = _backward ? --_position : _position++;
        Current = new(_table.Members.MemberAt(_blocks, _leaf.Members[place]), _leaf.Scores[place]);
        return true;
    }
}
