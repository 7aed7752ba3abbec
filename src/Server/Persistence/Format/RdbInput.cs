using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using RespLru.Storage;
using RespLru.Text;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format;

/// <summary>
/// Reads the format's numbers and strings. Nothing is allocated for a length that the input cannot back.
/// </summary>
/// <remarks>Every span that it returns is valid until the next read.</remarks>
internal sealed class RdbInput
{
    private const int FileBufferBytes = 64 * 1024;
    private const string CutOff = "the data ends too soon: it is cut off, or a length is damaged";

    private readonly Stream _source;
    private readonly long _length;
    private readonly long _maxStringBytes = Array.MaxLength - 1024;
    private byte[] _buffer;
    private byte[] _decoded = new byte[IntegerText.MaxLength];
    private int _next;
    private int _end;
    private long _bufferOffset;
    private ulong _checksumBeforeBuffer;

    public RdbInput(Stream file)
    {
        _source = file;
        _length = file.Length;
        _buffer = new byte[Math.Min(_length, FileBufferBytes)];
    }

    public RdbInput(ReadOnlySpan<byte> payload, long maxStringBytes)
    {
        _source = Stream.Null;
        _length = _end = payload.Length;
        _buffer = payload.ToArray();
        _maxStringBytes = Math.Min(_maxStringBytes, maxStringBytes);
    }

    /// <summary>How much more the compressed strings may expand to in all, before there is no room for them.</summary>
    public long ExpansionAllowance { get; set; } = long.MaxValue;

    /// <summary>Valkey 9 gives its own meanings to the types that came after Redis 7.2.</summary>
    public bool IsFromValkey { get; set; }

    public long Offset => _bufferOffset + _next;

    public long Remaining => _length - Offset;

    /// <summary>The CRC of all that has been read.</summary>
    public ulong Checksum => Crc64.Append(_checksumBeforeBuffer, _buffer.AsSpan(0, _next));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Take(int count)
    {
        if (count > _end - _next)
        {
            Fill(count);
        }

        _next += count;
        return _buffer.AsSpan(_next - count, count);
    }

    public byte Byte() => Take(1)[0];

    /// <summary>Eight bytes, as times are stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Int64() => BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)));

    /// <summary>A number in the variable form of lengths.</summary>
    public ulong Number() => Number(Byte());

    /// <summary>The number of items that follow, each of which takes at least a byte.</summary>
    public int Count() => Backed(Number());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> String()
    {
        // Most are short, and already in the buffer.
        (byte[] buffer, int start) = (_buffer, _next + 1);
        if (start < _end && buffer[start - 1] is < Rdb.Length14Bits and var length
            && length <= _end - start && length <= _maxStringBytes)
        {
            _next = start + length;
            return new ReadOnlySpan<byte>(buffer, start, length);
        }

        return AnyString();
    }

    private ReadOnlySpan<byte> AnyString()
    {
        byte first = Byte();
        return first switch
        {
            Rdb.Int8String => IntegerText.Format((sbyte)Byte(), _decoded),
            Rdb.Int16String => IntegerText.Format(BinaryPrimitives.ReadInt16LittleEndian(Take(2)), _decoded),
            Rdb.Int32String => IntegerText.Format(BinaryPrimitives.ReadInt32LittleEndian(Take(4)), _decoded),
            Rdb.CompressedString => Expand(),
            _ => Take(Backed(Number(first))),
        };
    }

    private ulong Number(byte first) => first switch
    {
        < Rdb.Length14Bits => first,
        < Rdb.Length32Bits => (ulong)(((first - Rdb.Length14Bits) << 8) | Byte()),
        Rdb.Length32Bits => BinaryPrimitives.ReadUInt32BigEndian(Take(sizeof(uint))),
        Rdb.Length64Bits => BinaryPrimitives.ReadUInt64BigEndian(Take(sizeof(ulong))),
        _ => throw new RdbException("a length has an unknown encoding"),
    };

    private int Backed(ulong length)
    {
        Require(length <= (ulong)Remaining, CutOff);
        Require(length <= (ulong)_maxStringBytes, "a value is too large to hold");
        return (int)length;
    }

    private Span<byte> Expand()
    {
        const string Damaged = "a compressed string is damaged";
        int compressedLength = Count();
        ulong length = Number();
        Require(length <= (ulong)compressedLength * Lzf.MaxExpansion && length <= (ulong)_maxStringBytes, Damaged);
        ExpansionAllowance -= (long)length <= ExpansionAllowance ? (long)length : throw new NoRoomException();
        if ((int)length > _decoded.Length)
        {
            _decoded = GC.AllocateUninitializedArray<byte>((int)length);
        }

        Span<byte> text = _decoded.AsSpan(0, (int)length);
        Require(Lzf.TryExpand(Take(compressedLength), text), Damaged);
        return text;
    }

    private void Fill(int count)
    {
        Require(count <= Remaining, CutOff);
        _checksumBeforeBuffer = Checksum;
        Span<byte> unread = _buffer.AsSpan(_next.._end);
        _buffer = count > _buffer.Length ? GC.AllocateUninitializedArray<byte>(count) : _buffer;
        unread.CopyTo(_buffer);
        _bufferOffset += _next;
        _next = 0;
        _end = unread.Length;
        _end += _source.ReadAtLeast(_buffer.AsSpan(_end), count - _end, throwOnEndOfStream: false);
        Require(_end >= count, CutOff);
    }
}
