using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace RespLru.Values;

/// <summary>A run of up to 65,535 byte strings in one array, for collections small enough to search linearly.</summary>
/// <remarks>
/// <para>
/// A header (count and flags) comes first. Each entry has its length on both sides, so the run can be walked either
/// way: one byte below 255, or else the marker 255 on the outside and four bytes on the inside.
/// </para>
/// <para>
/// Entries are named by offset, from <see cref="Start"/> up to <see cref="End"/>. A change shifts the offsets after it
/// and voids every span read before it, so bytes passed in must come from elsewhere. This is a mutable struct: keep
/// it in a field that is not readonly. The default is an empty run.
/// </para>
/// </remarks>
internal struct PackedEntries
{
    /// <summary>The offset of the first entry.</summary>
    public const int Start = FlagsOffset + 1;

    private const int FlagsOffset = sizeof(ushort);
    private const byte LongMarker = byte.MaxValue;
    private const int LongFrameBytes = 1 + sizeof(int);

    private byte[]? _buffer;
    private int _byteLength;
    private ushort _count;
    private byte _flags;

    public readonly int Count => _count;

    /// <summary>The offset after the last entry.</summary>
    public readonly int End => Start + _byteLength;

    /// <summary>The bytes that the entries take, their framing included.</summary>
    public readonly int ByteLength => _byteLength;

    /// <summary>Eight bits for the owner, which travel with <see cref="Bytes"/>.</summary>
    public byte Flags
    {
        readonly get => _flags;
        set
        {
            _flags = value;
            _buffer?[FlagsOffset] = value;
        }
    }

    /// <summary>The whole run, as <see cref="Load"/> takes it. A run without entries has no bytes.</summary>
    public readonly ReadOnlySpan<byte> Bytes => _count == 0 ? default : _buffer.AsSpan(0, End);

    /// <summary>What an entry of this length adds to <see cref="ByteLength"/>.</summary>
    public static int SizeOf(int length) => length + (length < LongMarker ? 2 : 2 * LongFrameBytes);

    /// <summary>Becomes a copy of another run's <see cref="Bytes"/>, reusing the array.</summary>
    public void Load(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
        {
            this = new() { _buffer = _buffer };
            return;
        }

        if (_buffer is null || _buffer.Length < bytes.Length)
        {
            _buffer = new byte[CapacityFor(bytes.Length)];
        }

        bytes.CopyTo(_buffer);
        _byteLength = bytes.Length - Start;
        _count = BinaryPrimitives.ReadUInt16LittleEndian(bytes);
        _flags = bytes[FlagsOffset];
    }

    public readonly ReadOnlySpan<byte> At(int offset) => Read(ref offset);

    /// <summary>Returns the entry at <paramref name="offset"/>, and moves the offset past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ReadOnlySpan<byte> Read(scoped ref int offset)
    {
        byte[] buffer = _buffer!;
        int length = buffer[offset];
        int frame = 1;
        if (length == LongMarker)
        {
            length = ReadLongLength(offset + 1);
            frame = LongFrameBytes;
        }

        var entry = new ReadOnlySpan<byte>(buffer, offset + frame, length);
        offset += length + (2 * frame);
        return entry;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Next(int offset)
    {
        int length = _buffer![offset];
        return offset + (length < LongMarker ? length + 2 : SizeOf(ReadLongLength(offset + 1)));
    }

    /// <summary>The offset of the entry before <paramref name="offset"/>, which may be <see cref="End"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Previous(int offset)
    {
        int length = _buffer![offset - 1];
        return offset - (length < LongMarker ? length + 2 : SizeOf(ReadLongLength(offset - LongFrameBytes)));
    }

    /// <summary>The offset that lies <paramref name="entries"/> entries after <paramref name="offset"/>.</summary>
    public readonly int Skip(int offset, int entries)
    {
        for (; entries > 0; entries--)
        {
            offset = Next(offset);
        }

        return offset;
    }

    /// <summary>Walks from the nearer end. An index of <see cref="Count"/> gives <see cref="End"/>.</summary>
    public readonly int OffsetOf(int index)
    {
        if (index <= _count / 2)
        {
            return Skip(Start, index);
        }

        int offset = End;
        for (int i = _count; i > index; i--)
        {
            offset = Previous(offset);
        }

        return offset;
    }

    /// <summary>The offset of the first equal entry among every <paramref name="stride"/>th, or -1.</summary>
    public readonly int Find(ReadOnlySpan<byte> entry, int stride = 1)
    {
        for (int offset = Start, end = End; offset < end;)
        {
            int next = offset;
            ReadOnlySpan<byte> candidate = Read(ref next);

            // Names tend to share a prefix, so the last byte tells most of them apart.
            if (candidate.Length == entry.Length
                && (entry.IsEmpty || (candidate[^1] == entry[^1] && candidate.SequenceEqual(entry))))
            {
                return offset;
            }

            offset = Skip(next, stride - 1);
        }

        return -1;
    }

    /// <summary>Adds the offset of every <paramref name="stride"/>th entry to a list.</summary>
    public readonly void ListOffsets(int stride, List<int> offsets)
    {
        for (int offset = Start; offset < End; offset = Skip(offset, stride))
        {
            offsets.Add(offset);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(ReadOnlySpan<byte> entry)
    {
        (byte[]? buffer, int end) = (_buffer, End);
        if (buffer is null || entry.Length >= LongMarker || entry.Length + 2 > buffer.Length - end
            || _count is 0 or ushort.MaxValue)
        {
            Insert(end, entry);
            return;
        }

        // Nothing moves, and the first entry has already written the flags.
        _byteLength += entry.Length + 2;
        int count = ++_count;
        (buffer[0], buffer[1]) = ((byte)count, (byte)(count >> 8));
        buffer[end] = buffer[end + 1 + entry.Length] = (byte)entry.Length;
        entry.CopyTo(new Span<byte>(buffer, end + 1, entry.Length));
    }

    /// <summary>Puts an entry at <paramref name="offset"/>, and returns the offset after it.</summary>
    public int Insert(int offset, ReadOnlySpan<byte> entry)
    {
        Splice(offset, 0, SizeOf(entry.Length), _count + 1);
        return Write(offset, entry);
    }

    /// <summary>Overwrites the entry at <paramref name="offset"/>, and returns the offset after it.</summary>
    public int Replace(int offset, ReadOnlySpan<byte> entry)
    {
        int oldSize = Next(offset) - offset;
        int newSize = SizeOf(entry.Length);
        if (newSize != oldSize)
        {
            Splice(offset, oldSize, newSize, _count);
        }

        return Write(offset, entry);
    }

    public void Remove(int offset, int entries = 1) =>
        Splice(offset, Skip(offset, entries) - offset, 0, _count - entries);

    private static int CapacityFor(int bytes) => (int)Math.Min(Array.MaxLength, (bytes + (bytes / 2L) + 255) & ~7L);

    private readonly int ReadLongLength(int offset) => BinaryPrimitives.ReadInt32LittleEndian(_buffer.AsSpan(offset));

    // Turns the oldSize bytes at offset into a gap of newSize bytes.
    private void Splice(int offset, int oldSize, int newSize, int newCount)
    {
        ushort count = checked((ushort)newCount);
        int newEnd = checked(End - oldSize + newSize);
        byte[] buffer = _buffer ?? [];
        if (newEnd > buffer.Length)
        {
            buffer = new byte[CapacityFor(newEnd)];
            _buffer?.AsSpan(0, offset).CopyTo(buffer);
        }

        int tail = offset + oldSize;
        if (tail < End)
        {
            _buffer.AsSpan(tail, End - tail).CopyTo(buffer.AsSpan(offset + newSize));
        }

        BinaryPrimitives.WriteUInt16LittleEndian(buffer, count);
        buffer[FlagsOffset] = _flags;
        _buffer = buffer;
        _byteLength = newEnd - Start;
        _count = count;
    }

    private readonly int Write(int offset, ReadOnlySpan<byte> entry)
    {
        Span<byte> target = _buffer.AsSpan(offset, SizeOf(entry.Length));
        if (entry.Length < LongMarker)
        {
            target[0] = target[^1] = (byte)entry.Length;
            entry.CopyTo(target[1..]);
        }
        else
        {
            target[0] = target[^1] = LongMarker;
            BinaryPrimitives.WriteInt32LittleEndian(target[1..], entry.Length);
            BinaryPrimitives.WriteInt32LittleEndian(target[^LongFrameBytes..], entry.Length);
            entry.CopyTo(target[LongFrameBytes..]);
        }

        return offset + target.Length;
    }
}
