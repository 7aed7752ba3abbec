using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RespLru.Values;

/// <summary>A small sorted set as one packed run: member, score, member, score, in order.</summary>
/// <remarks>
/// A score is its double's bytes, most significant first, less trailing zeros: small whole numbers take two or three.
/// A mutable struct: keep it in a field that is not readonly. The default is an empty set.
/// </remarks>
internal struct PackedSortedSet
{
    private const int EntriesPerMember = 2;

    private PackedEntries _entries;

    // No member's score is higher.
    private double _scoreCeiling;

    public readonly int Count => _entries.Count / EntriesPerMember;

    public readonly ReadOnlySpan<byte> Bytes => _entries.Bytes;

    public void Load(ReadOnlySpan<byte> bytes)
    {
        _entries.Load(bytes);
        _scoreCeiling = bytes.IsEmpty ? double.NegativeInfinity : double.PositiveInfinity;
    }

    /// <summary>The member's offset, or -1.</summary>
    public readonly int Find(ReadOnlySpan<byte> member) => _entries.Find(member, EntriesPerMember);

    public readonly int OffsetOf(int rank) => _entries.OffsetOf(rank * EntriesPerMember);

    public readonly void ListOffsets(List<int> offsets) => _entries.ListOffsets(EntriesPerMember, offsets);

    public readonly int Previous(int offset) => _entries.Previous(_entries.Previous(offset));

    public readonly ScoredMember At(int offset) => Read(ref offset);

    public readonly ReadOnlySpan<byte> MemberAt(int offset) => _entries.At(offset);

    /// <summary>Returns the member at <paramref name="offset"/>, and moves the offset to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ScoredMember Read(scoped ref int offset)
    {
        ReadOnlySpan<byte> member = _entries.Read(ref offset);
        ReadOnlySpan<byte> score = _entries.Read(ref offset);
        ulong bits = 0;
        for (int i = 0; i < score.Length; i++)
        {
            bits |= (ulong)score[i] << (56 - (8 * i));
        }

        return new(member, BitConverter.UInt64BitsToDouble(bits));
    }

    public readonly int CountBefore(scoped in SortedSetCut cut, out int offset)
    {
        offset = PackedEntries.Start;
        int rank = 0;
        for (int next = offset; rank < Count && cut.IsAfter(Read(ref next)); rank++)
        {
            offset = next;
        }

        return rank;
    }

    /// <summary>Adds a member that is not in the set.</summary>
    public void Add(ReadOnlySpan<byte> member, double score)
    {
        // Stored results, loaded files and timestamps all arrive in order.
        var cut = SortedSetCut.After(score, member);
        int offset = _entries.End;
        if (Count > 0 && !cut.IsAfter(At(Previous(offset))))
        {
            CountBefore(cut, out offset);
        }

        _scoreCeiling = Math.Max(_scoreCeiling, score);
        ulong scratch = 0;
        _entries.Insert(_entries.Insert(offset, member), Encode(score, ref scratch));
    }

    /// <summary>Adds a member that is not in the set, but only if its score is plainly the highest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAppend(ReadOnlySpan<byte> member, double score)
    {
        if (score <= _scoreCeiling)
        {
            return false;
        }

        _scoreCeiling = score;
        ulong scratch = 0;
        _entries.Append(member);
        _entries.Append(Encode(score, ref scratch));
        return true;
    }

    public void Remove(int offset, int count) => _entries.Remove(offset, count * EntriesPerMember);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<byte> Encode(double score, ref ulong scratch)
    {
        // Redis's small sets drop the sign of zero too.
        ulong bits = score == 0 ? 0 : BitConverter.DoubleToUInt64Bits(score);
        Span<byte> bytes = MemoryMarshal.AsBytes(new Span<ulong>(ref scratch));
        BinaryPrimitives.WriteUInt64BigEndian(bytes, bits);
        return bytes[..^(BitOperations.TrailingZeroCount(bits) / 8)];
    }
}
