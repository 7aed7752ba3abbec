using System.Buffers.Binary;

namespace RespLru.Values.Json;

/// <summary>A growing array in which a command builds coded values or text.</summary>
internal sealed class JsonBuffer(int capacity = 16) : IJsonOutput
{
    private byte[] _bytes = GC.AllocateUninitializedArray<byte>(capacity);

    /// <summary>It may be set lower, to take bytes back.</summary>
    public int Length { get; set; }

    public Span<byte> Written => _bytes.AsSpan(0, Length);

    /// <summary>The coded value at an offset, until the next write.</summary>
    public JsonNode NodeAt(int offset) => new(_bytes, offset);

    /// <summary>Adds bytes for the caller to fill.</summary>
    public Span<byte> Extend(int count)
    {
        if (count > _bytes.Length - Length)
        {
            long needed = (long)Length + count;
            Array.Resize(ref _bytes, needed <= Array.MaxLength
                ? (int)Math.Clamp(2L * _bytes.Length, needed, Array.MaxLength)
                : throw new DocumentException("ERR the JSON value is too large"));
        }

        Length += count;
        return _bytes.AsSpan(Length - count, count);
    }

    public void Write(ReadOnlySpan<byte> bytes) => bytes.CopyTo(Extend(bytes.Length));

    public void Write(JsonTag tag) => Extend(1)[0] = (byte)tag;

    /// <summary>A tag, and the low <paramref name="width"/> bytes of its operand.</summary>
    public void Write(JsonTag tag, long operand, int width)
    {
        Span<byte> bytes = stackalloc byte[1 + sizeof(long)];
        bytes[0] = (byte)tag;
        BinaryPrimitives.WriteInt64LittleEndian(bytes[1..], operand);
        Write(bytes[..(1 + width)]);
    }

    public void WriteString(ReadOnlySpan<byte> text)
    {
        if (text.Length <= byte.MaxValue - (int)JsonTag.ShortString)
        {
            Write(JsonTag.ShortString + (byte)text.Length);
        }
        else
        {
            Write(JsonTag.String, text.Length, sizeof(int));
        }

        Write(text);
    }

    public void WriteNumber(JsonNumber number)
    {
        if (!number.IsInteger)
        {
            Write(JsonTag.Double, BitConverter.DoubleToInt64Bits(number.Real), sizeof(double));
            return;
        }

        long low = (long)number.Whole;
        (JsonTag tag, int width) =
            !number.IsInt64 ? (JsonTag.UInt64, sizeof(ulong))
            : low is >= 0 and < JsonTag.ShortString - JsonTag.SmallInteger ? (JsonTag.SmallInteger + (byte)low, 0)
            : low == (short)low ? (JsonTag.Int16, sizeof(short))
            : low == (int)low ? (JsonTag.Int32, sizeof(int))
            : (JsonTag.Int64, sizeof(long));
        Write(tag, low, width);
    }
}
