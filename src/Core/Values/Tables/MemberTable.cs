using System.Runtime.CompilerServices;
using RespLru.Hashing;
using RespLru.Storage;

namespace RespLru.Values.Tables;

/// <summary>A hash table of byte strings in a value's blocks, each with optional attached bytes.</summary>
/// <remarks>
/// Entries are dense: they have the indexes 0 to Count - 1, and a removal moves the last entry into the hole. So a
/// walk is a for loop, a random index is a fair pick, and no order but a scan's depends on the hash's secret. The
/// struct lives in the value's root, and zeroed memory is an empty table. A change voids every span read before it, so
/// bytes passed in must come from elsewhere.
/// </remarks>
internal struct MemberTable
{
    /// <inheritdoc cref="Value.BytesPerWord"/>
    public const int MostBytesPerWord = 32;

    private MemberPages _entries;
    private MemberIndex _index;

    public readonly int Count => _entries.Count;

    public static uint HashOf(ReadOnlySpan<byte> member) => (uint)SipHash.Shared.Hash(member) & ~1u;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ReadOnlySpan<byte> MemberAt(ValueBlocks blocks, int index) => _entries.MemberAt(blocks, index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ReadOnlySpan<byte> Read(ValueBlocks blocks, int index, out ReadOnlySpan<byte> attachment) =>
        _entries.Read(blocks, index, out attachment);

    /// <summary>The member's index, or -1.</summary>
    public readonly int IndexOf(ValueBlocks blocks, ReadOnlySpan<byte> member) =>
        _index.Find(blocks, _entries, HashOf(member), member, out _);

    /// <summary>The member's index. A missing member is added first, and only then takes the attachment.</summary>
    public int GetOrAdd(ValueBlocks blocks, ReadOnlySpan<byte> member, ReadOnlySpan<byte> attachment, out bool added) =>
        GetOrAdd(blocks, HashOf(member), member, attachment, out added);

    /// <summary>Adds the members of another value's table, without attachments, to one that has some.</summary>
    public void AddAll(ValueBlocks blocks, in MemberTable other, ValueBlocks otherBlocks)
    {
        // Hashing a few members ahead lets their cache misses overlap.
        const int Lookahead = 16;
        Span<uint> hashes = stackalloc uint[Lookahead];
        for (int start = 0; start < other.Count; start += Lookahead)
        {
            int count = Math.Min(Lookahead, other.Count - start);
            for (int i = 0; i < count; i++)
            {
                hashes[i] = HashOf(other.MemberAt(otherBlocks, start + i));
                PrefetchSlot(blocks, hashes[i]);
            }

            for (int i = 0; i < count; i++)
            {
                GetOrAdd(blocks, hashes[i], other.MemberAt(otherBlocks, start + i), [], out _);
            }
        }
    }

    /// <summary>Replaces what is attached to <paramref name="member"/>, whose index is given.</summary>
    public readonly void SetAttachment(
        ValueBlocks blocks, int index, ReadOnlySpan<byte> member, ReadOnlySpan<byte> attachment) =>
        _entries.SetAttachment(blocks, index, member, attachment);

    /// <summary>Removes an entry. The last entry takes over its index.</summary>
    public void RemoveAt(ValueBlocks blocks, int index)
    {
        int last = Count - 1;
        _index.Remove(blocks, HashOf(MemberAt(blocks, index)), index);
        if (index != last)
        {
            _index.Renumber(blocks, HashOf(MemberAt(blocks, last)), last, index);
        }

        _entries.RemoveAt(blocks, index);
        if (_index.IsTooLargeFor(Count))
        {
            _index.Clear(blocks);
            for (int i = 0; i < Count; i++)
            {
                _index.Add(blocks, HashOf(MemberAt(blocks, i)), i, place: -1);
            }
        }
    }

    /// <summary>
    /// Adds the indexes of about <paramref name="count"/> entries to <paramref name="found"/>, and returns the next
    /// cursor. A scan starts and ends at 0, and meets every member that is there throughout exactly once.
    /// </summary>
    public readonly ulong Scan(ValueBlocks blocks, ulong cursor, long count, List<int> found) =>
        _index.Scan(blocks, cursor, count, found);

    /// <summary>Asks the processor for the first of a lookup's three dependent reads. The table has members.</summary>
    public readonly void PrefetchSlot(ValueBlocks blocks, uint hash) => _index.Prefetch(blocks, hash);

    /// <summary>Asks for the second read, and returns the index that the third needs, or -1.</summary>
    public readonly int PrefetchPlace(ValueBlocks blocks, uint hash)
    {
        int index = _index.Guess(blocks, hash);
        if (index >= 0)
        {
            _entries.PrefetchPlace(blocks, index);
        }

        return index;
    }

    public readonly void PrefetchBytes(ValueBlocks blocks, int index) => _entries.PrefetchBytes(blocks, index);

    public readonly void ListBlocks(ValueBlocks blocks, List<BlockId> found)
    {
        _entries.ListBlocks(blocks, found);
        _index.ListBlocks(blocks, found);
    }

    private int GetOrAdd(
        ValueBlocks blocks, uint hash, ReadOnlySpan<byte> member, ReadOnlySpan<byte> attachment, out bool added)
    {
        int index = _index.Find(blocks, _entries, hash, member, out int place);
        added = index < 0;
        if (added)
        {
            index = Count;
            _entries.Append(blocks, member, attachment);
            _index.Add(blocks, hash, index, place);
        }

        return index;
    }
}
