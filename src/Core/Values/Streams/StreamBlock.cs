using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static RespLru.Values.Streams.BlockCoding;

namespace RespLru.Values.Streams;

/// <summary>Reads a run of neighbouring entries. <see cref="StreamBlockEditor"/> changes one.</summary>
/// <remarks>
/// <code>
/// block = header names entry*          the names of the first entry, which later entries usually share
/// entry = length tag [milliseconds] sequence [names] value* length-reversed
/// names = count string*
/// </code>
/// An ID is stored as its distance from the block's first. The tag has two flags, and six bits for the milliseconds
/// unless they need more. The length, which covers tag to values, stands at both ends so that a reader can skip either
/// way. Deleting sets a flag; the bytes go when the whole block does.
/// </remarks>
internal readonly ref struct StreamBlock(ReadOnlySpan<byte> bytes)
{
    public const int HeaderBytes = 56;
    public const byte DeletedFlag = 1;
    public const byte OwnNamesFlag = 2;
    public const int TagFlagBits = 2;

    /// <summary>In a tag, says that the milliseconds beyond this many follow it.</summary>
    public const byte ManyMilliseconds = byte.MaxValue >> TagFlagBits;

    private readonly ReadOnlySpan<byte> _bytes = bytes;

    /// <summary>False for the default, which stands for no block.</summary>
    public bool Exists => !_bytes.IsEmpty;

    public ref readonly Header Head => ref MemoryMarshal.AsRef<Header>(_bytes);

    /// <summary>The ID of the first entry that is not deleted.</summary>
    public StreamId FirstId => IdAt(Head.Start);

    /// <summary>Whether an entry with so many bytes of names and values goes here, and not in a new block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasRoomFor(StreamId id, long payload, StreamBlockLimits limits)
    {
        // Once the stream's last ID has been set back, the block may end in deleted entries at or above the new ID.
        ref readonly Header head = ref Head;
        long nodeBytes = NodeSize.OfCounters(head.Count, head.DeletedCount) + head.NodeBytes;
        return id > head.LastId
            && (limits.MaxEntries <= 0 || head.Count + head.DeletedCount < limits.MaxEntries)
            && (limits.MaxBytes <= 0 || nodeBytes + payload < limits.MaxBytes)
            && head.End + payload < StreamBlockLimits.MaxPayloadBytes;
    }

    public int OffsetAfter(int offset)
    {
        int tag = offset;
        int length = (int)ReadNumber(_bytes, ref tag);
        return tag + length + (tag - offset);
    }

    public int OffsetBefore(int offset)
    {
        int end = offset;
        int length = (int)ReadNumberBackward(_bytes, ref end);
        return end - length - (offset - end);
    }

    public int TagOffset(int offset)
    {
        ReadNumber(_bytes, ref offset);
        return offset;
    }

    public bool IsDeleted(int offset) => (_bytes[TagOffset(offset)] & DeletedFlag) != 0;

    public StreamId IdAt(int offset)
    {
        offset = TagOffset(offset);
        return ReadId(ref offset);
    }

    public StreamEntry EntryAt(int offset)
    {
        offset = TagOffset(offset);
        bool hasOwnNames = (_bytes[offset] & OwnNamesFlag) != 0;
        StreamId id = ReadId(ref offset);
        int namesOffset = hasOwnNames ? offset : HeaderBytes;
        int count = (int)ReadNumber(_bytes, ref namesOffset);
        ReadOnlySpan<byte> names = _bytes[namesOffset..];
        ReadOnlySpan<byte> values = hasOwnNames ? names : _bytes[offset..];
        for (int skipped = 0; hasOwnNames && skipped < count; skipped++)
        {
            TakeString(ref values);
        }

        return new StreamEntry(id, count, names, values);
    }

    /// <summary>The offset of the first entry at or after an ID, deleted or not, or else the end.</summary>
    public int Seek(StreamId id)
    {
        ref readonly Header head = ref Head;
        if (id >= head.LastId)
        {
            return id == head.LastId ? OffsetBefore(head.End) : head.End;
        }

        int offset = head.Start;
        while (IdAt(offset) < id)
        {
            offset = OffsetAfter(offset);
        }

        return offset;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private StreamId ReadId(ref int offset)
    {
        ulong milliseconds = (ulong)(_bytes[offset++] >> TagFlagBits);
        milliseconds += milliseconds == ManyMilliseconds ? ReadNumber(_bytes, ref offset) : 0;
        ulong sequence = ReadNumber(_bytes, ref offset);
        StreamId key = Head.Key;
        return new StreamId(key.Milliseconds + milliseconds, milliseconds == 0 ? key.Sequence + sequence : sequence);
    }

    [StructLayout(LayoutKind.Sequential, Size = HeaderBytes)]
    internal struct Header
    {
        /// <summary>The first ID that was added, deleted or not.</summary>
        public StreamId Key;

        /// <summary>The last ID that was added, deleted or not.</summary>
        public StreamId LastId;

        /// <summary>What its names and entries would take in a Redis node.</summary>
        public long NodeBytes;

        /// <summary>The number of entries that are not deleted.</summary>
        public int Count;
        public int DeletedCount;

        /// <summary>The offset of the first entry that is not deleted.</summary>
        public int Start;

        /// <summary>The offset after the last entry.</summary>
        public int End;
    }
}
