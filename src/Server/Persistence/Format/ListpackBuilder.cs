using System.Buffers.Binary;

namespace RespLru.Persistence.Format;

/// <summary>
/// Builds listpacks, one after another: the only form that the format has for the entries of a stream.
/// </summary>
internal sealed class ListpackBuilder
{
    public const int MaxBackLengthBytes = 5;

    private const int HeaderBytes = 6;
    private const int MaxTagBytes = 9;

    private byte[] _bytes = new byte[256];
    private int _length = HeaderBytes;
    private int _count;

    /// <summary>Writes an entry's size, seven bits a byte, as it is read from behind. Returns how many bytes.</summary>
    public static int FormatBackLength(int size, Span<byte> destination)
    {
        // Past one byte, Redis 7 takes the longer form one size early, and its reader steps over just as many.
        int width =
            size switch { < 1 << 7 => 1, < (1 << 14) - 1 => 2, < (1 << 21) - 1 => 3, < (1 << 28) - 1 => 4, _ => 5 };
        for (int i = 0; i < width; i++)
        {
            destination[i] = (byte)(((size >> (7 * (width - 1 - i))) & 0x7F) | (i == 0 ? 0 : 0x80));
        }

        return width;
    }

    public void Add(long value)
    {
        Span<byte> entry = Room(0);
        if (value is >= 0 and < 1 << 7)
        {
            entry[0] = (byte)value;
            EndEntry(1);
        }
        else if (value is >= -(1 << 12) and < 1 << 12)
        {
            BinaryPrimitives.WriteUInt16BigEndian(entry, (ushort)(0xC000 | (value & 0x1FFF)));
            EndEntry(2);
        }
        else
        {
            (entry[0], int width) =
                value == (short)value ? ((byte)0xF1, 2) : value == (int)value ? ((byte)0xF3, 4) : ((byte)0xF4, 8);
            BinaryPrimitives.WriteInt64LittleEndian(entry[1..], value);
            EndEntry(1 + width);
        }
    }

    public void Add(ReadOnlySpan<byte> text)
    {
        Span<byte> entry = Room(text.Length);
        int tagBytes = text.Length switch { < 1 << 6 => 1, < 1 << 12 => 2, _ => 5 };
        if (tagBytes == 1)
        {
            entry[0] = (byte)(0x80 | text.Length);
        }
        else if (tagBytes == 2)
        {
            BinaryPrimitives.WriteUInt16BigEndian(entry, (ushort)(0xE000 | text.Length));
        }
        else
        {
            entry[0] = 0xF0;
            BinaryPrimitives.WriteInt32LittleEndian(entry[1..], text.Length);
        }

        text.CopyTo(entry[tagBytes..]);
        EndEntry(tagBytes + text.Length);
    }

    /// <summary>The finished listpack, which is valid until the next one is begun by adding to it.</summary>
    public ReadOnlySpan<byte> Finish()
    {
        Room(0)[0] = 0xFF;
        Span<byte> listpack = _bytes.AsSpan(0, _length + 1);
        BinaryPrimitives.WriteInt32LittleEndian(listpack, listpack.Length);
        BinaryPrimitives.WriteUInt16LittleEndian(listpack[4..], (ushort)Math.Min(_count, Containers.UnknownCount));
        _length = HeaderBytes;
        _count = 0;
        return listpack;
    }

    private Span<byte> Room(int textBytes)
    {
        int needed = checked(_length + MaxTagBytes + textBytes + MaxBackLengthBytes);
        if (needed > _bytes.Length)
        {
            Array.Resize(ref _bytes, (int)Math.Clamp(2L * _bytes.Length, needed, Array.MaxLength));
        }

        return _bytes.AsSpan(_length);
    }

    private void EndEntry(int size)
    {
        _length += size;
        _length += FormatBackLength(size, _bytes.AsSpan(_length));
        _count++;
    }
}
