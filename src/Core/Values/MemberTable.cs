using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using RespLru.Hashing;

namespace RespLru.Values;

/// <summary>A hash table of byte strings, each with a payload and optional attached bytes.</summary>
/// <remarks>
/// <para>
/// Entries are dense: they have the indexes 0 to Count - 1, and a removal moves the last entry into the hole. So a
/// walk is a for loop, and a random index is a fair pick.
/// </para>
/// <para>
/// Buckets follow linear hashing (Litwin, 1980). There are N of them for any N, and a hash goes to the bucket that
/// its low bits name, or to the one with a bit fewer if that does not exist yet. The table grows by splitting one
/// bucket and shrinks by merging one, so no operation pays for a whole resize.
/// </para>
/// </remarks>
internal sealed class MemberTable<TPayload>
{
    // Links hold an index plus one, so that zeroed memory is an empty chain.
    private const int NoLink = 0;
    private const int FieldBytes = 48;

    private ChunkedList<Entry> _entries;
    private ChunkedList<int> _buckets;
    private long _arrayBytes;

    // All ones, and just wide enough to name every bucket.
    private uint _mask;

    public MemberTable() => _buckets.Add(NoLink);

    public int Count => _entries.Count;

    /// <summary>The table and its members' arrays, without whatever the payloads refer to.</summary>
    public long MemoryUsage =>
        HeapSize.OfObject(FieldBytes) + _entries.MemoryUsage + _buckets.MemoryUsage + _arrayBytes;

    public ReadOnlySpan<byte> MemberAt(int index) => _entries[index].Member;

    public ReadOnlySpan<byte> AttachmentAt(int index) => _entries[index].Attachment;

    /// <summary>The member and its attachment. Without an attachment it never changes, and may be shared.</summary>
    public byte[] ArrayAt(int index) => _entries[index].Bytes;

    /// <summary>Valid until the next addition or removal.</summary>
    public ref TPayload PayloadAt(int index) => ref _entries[index].Payload;

    /// <summary>The member's index, or -1.</summary>
    public int IndexOf(ReadOnlySpan<byte> member) => IndexOf(member, HashOf(member));

    /// <summary>The member's index. A missing member is added first, with the default payload.</summary>
    public int GetOrAdd(ReadOnlySpan<byte> member, out bool added) => GetOrAdd(member, [], out added);

    /// <summary>As the other overload. Only a member that is added takes the attachment.</summary>
    public int GetOrAdd(ReadOnlySpan<byte> member, ReadOnlySpan<byte> attachment, out bool added)
    {
        uint hash = HashOf(member);
        int index = IndexOf(member, hash);
        added = index < 0;
        if (!added)
        {
            return index;
        }

        ref int head = ref _buckets[BucketOf(hash)];
        byte[] bytes = Join(member, attachment);
        _entries.Add(new() { Bytes = bytes, MemberLength = member.Length, Hash = hash, Next = head });
        head = Count;
        if (Count > _buckets.Count)
        {
            SplitBucket();
        }

        return Count - 1;
    }

    public void SetAttachment(int index, ReadOnlySpan<byte> attachment)
    {
        ref Entry entry = ref _entries[index];
        if (attachment.Length == entry.Attachment.Length)
        {
            attachment.CopyTo(entry.Attachment);
            return;
        }

        _arrayBytes -= HeapSize.OfArray(entry.Bytes.Length);
        entry.Bytes = Join(entry.Member, attachment);
    }

    public bool Remove(ReadOnlySpan<byte> member)
    {
        int index = IndexOf(member);
        if (index >= 0)
        {
            RemoveAt(index);
        }

        return index >= 0;
    }

    /// <summary>Removes an entry. The last entry takes over its index.</summary>
    public void RemoveAt(int index)
    {
        ref Entry entry = ref _entries[index];
        _arrayBytes -= HeapSize.OfArray(entry.Bytes.Length);
        LinkTo(index) = entry.Next;
        int last = Count - 1;
        if (index != last)
        {
            LinkTo(last) = index + 1;
            entry = _entries[last];
        }

        _entries.RemoveLast();
        while (_buckets.Count > (2L * Count) + 1)
        {
            MergeBucket();
        }
    }

    /// <summary>
    /// Adds the indexes of about <paramref name="count"/> entries to <paramref name="found"/>, and returns the next
    /// cursor. A scan starts and ends at 0, and meets every member that is there throughout at least once.
    /// </summary>
    /// <remarks>
    /// A bucket holds the hashes that end in certain bits, which are a range once the bits are reversed. The cursor
    /// is a reversed hash that steps from one range to the next, so splits and merges cannot move a member behind it.
    /// </remarks>
    public ulong Scan(ulong cursor, long count, List<int> found)
    {
        uint position = (uint)cursor;
        int before = found.Count;
        do
        {
            int bucket = BucketOf(position);
            for (int link = _buckets[bucket]; link != NoLink; link = _entries[link - 1].Next)
            {
                found.Add(link - 1);
            }

            uint topBit = _mask ^ (_mask >> 1);
            uint bucketMask = ((uint)bucket | topBit) < _buckets.Count ? _mask : _mask >> 1;
            position = ReverseBits(ReverseBits(position | ~bucketMask) + 1);
        }
        while (position != 0 && found.Count - before < count);

        return position;
    }

    /// <summary>A copy with the same indexes. Payloads are copied as they are.</summary>
    public MemberTable<TPayload> Clone()
    {
        var copy = (MemberTable<TPayload>)MemberwiseClone();
        copy._entries = _entries.Clone();
        copy._buckets = _buckets.Clone();
        for (int i = 0; i < Count; i++)
        {
            ref Entry entry = ref copy._entries[i];
            if (!entry.Attachment.IsEmpty)
            {
                entry.Bytes = entry.Bytes.AsSpan().ToArray();
            }
        }

        return copy;
    }

    private static uint HashOf(ReadOnlySpan<byte> member) => (uint)SipHash.Shared.Hash(member);

    private static uint ReverseBits(uint bits)
    {
        bits = ((bits >> 1) & 0x55555555) | ((bits & 0x55555555) << 1);
        bits = ((bits >> 2) & 0x33333333) | ((bits & 0x33333333) << 2);
        bits = ((bits >> 4) & 0x0f0f0f0f) | ((bits & 0x0f0f0f0f) << 4);
        return BinaryPrimitives.ReverseEndianness(bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BucketOf(uint hash) => (int)((hash & _mask) < _buckets.Count ? hash & _mask : hash & (_mask >> 1));

    private int IndexOf(ReadOnlySpan<byte> member, uint hash)
    {
        for (int link = _buckets[BucketOf(hash)]; link != NoLink;)
        {
            ref Entry entry = ref _entries[link - 1];
            if (entry.Hash == hash && entry.Member.SequenceEqual(member))
            {
                return link - 1;
            }

            link = entry.Next;
        }

        return -1;
    }

    private ref int LinkTo(int index)
    {
        ref int link = ref _buckets[BucketOf(_entries[index].Hash)];
        while (link != index + 1)
        {
            link = ref _entries[link - 1].Next;
        }

        return ref link;
    }

    private byte[] Join(ReadOnlySpan<byte> member, ReadOnlySpan<byte> attachment)
    {
        byte[] bytes = [.. member, .. attachment];
        _arrayBytes += HeapSize.OfArray(bytes.Length);
        return bytes;
    }

    private void SplitBucket()
    {
        int added = _buckets.Count;
        _buckets.Add(NoLink);
        FitMask();
        Redistribute(ref _buckets[added & (int)(_mask >> 1)]);
    }

    private void MergeBucket()
    {
        int chain = _buckets[_buckets.Count - 1];
        _buckets.RemoveLast();
        FitMask();
        Redistribute(ref chain);
    }

    private void FitMask() => _mask = BitOperations.RoundUpToPowerOf2((uint)_buckets.Count) - 1;

    // Empties a chain into the buckets that its entries now belong to.
    private void Redistribute(ref int chain)
    {
        int link = chain;
        chain = NoLink;
        while (link != NoLink)
        {
            ref Entry entry = ref _entries[link - 1];
            ref int head = ref _buckets[BucketOf(entry.Hash)];
            int next = entry.Next;
            entry.Next = head;
            head = link;
            link = next;
        }
    }

    private struct Entry
    {
        public byte[] Bytes;
        public int MemberLength;
        public uint Hash;
        public int Next;
        public TPayload Payload;

        public readonly ReadOnlySpan<byte> Member => new(Bytes, 0, MemberLength);

        public readonly Span<byte> Attachment => Bytes.AsSpan(MemberLength);
    }
}
