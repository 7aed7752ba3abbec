using System.Numerics;
using System.Runtime.CompilerServices;

namespace RespLru.Values.Streams;

/// <summary>The numbers and strings of a <see cref="StreamBlock"/>. A number is LEB128: seven bits a byte.</summary>
internal static class BlockCoding
{
    public static int NumberSize(ulong number) => (BitOperations.Log2(number) / 7) + 1;

    public static int StringSize(ReadOnlySpan<byte> text) => NumberSize((uint)text.Length) + text.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteNumber(Span<byte> bytes, ref int offset, ulong number)
    {
        for (; number >= 0x80; number >>= 7)
        {
            bytes[offset++] = (byte)(number | 0x80);
        }

        bytes[offset++] = (byte)number;
    }

    public static void WriteString(Span<byte> bytes, ref int offset, ReadOnlySpan<byte> text)
    {
        WriteNumber(bytes, ref offset, (uint)text.Length);
        text.CopyTo(bytes[offset..]);
        offset += text.Length;
    }

    /// <summary>The most that <see cref="WriteValue"/> writes.</summary>
    public static int MaxValueSize(ReadOnlySpan<byte> text) => NumberSize((ulong)text.Length << 1) + text.Length;

    /// <summary>False for the few numbers that would not fit beside the bit that marks them as numbers.</summary>
    public static bool IsStoredAsNumber(long number) => number is >= -(1L << 62) and < 1L << 62;

    /// <summary>Writes a field's value, given also as a number if it is the usual spelling of one.</summary>
    /// <remarks>An even number is twice the length of the text after it. An odd one is a zigzagged integer.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteValue(Span<byte> bytes, ref int offset, ReadOnlySpan<byte> text, long? number)
    {
        if (number is { } integer && IsStoredAsNumber(integer))
        {
            WriteNumber(bytes, ref offset, ((ulong)((integer << 1) ^ (integer >> 63)) << 1) | 1);
            return;
        }

        WriteNumber(bytes, ref offset, (ulong)text.Length << 1);
        text.CopyTo(bytes[offset..]);
        offset += text.Length;
    }

    /// <summary>Cuts the first value off <paramref name="bytes"/>. It is a number if this returns one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long? TakeValue(scoped ref ReadOnlySpan<byte> bytes, out ReadOnlySpan<byte> text)
    {
        int offset = 0;
        ulong first = ReadNumber(bytes, ref offset);
        bool isNumber = (first & 1) != 0;
        text = bytes.Slice(offset, isNumber ? 0 : (int)(first >> 1));
        bytes = bytes[(offset + text.Length)..];
        return isNumber ? (long)(first >> 2) ^ -(long)((first >> 1) & 1) : null;
    }

    /// <summary>Fills both ends of an entry with the length between them, at the end with its bytes reversed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteLengthTwice(Span<byte> entry, int width)
    {
        int length = entry.Length - (2 * width);
        for (int i = 0; i < width; i++, length >>= 7)
        {
            entry[i] = entry[^(i + 1)] = (byte)((length & 0x7F) | (i + 1 < width ? 0x80 : 0));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong ReadNumber(ReadOnlySpan<byte> bytes, ref int offset)
    {
        ulong number = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = bytes[offset++];
            number |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return number;
            }
        }
    }

    /// <summary>Reads the reversed number that ends at <paramref name="offset"/>, and moves to its start.</summary>
    public static ulong ReadNumberBackward(ReadOnlySpan<byte> bytes, ref int offset)
    {
        ulong number = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = bytes[--offset];
            number |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return number;
            }
        }
    }

    /// <summary>Cuts the first string off <paramref name="bytes"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> TakeString(scoped ref ReadOnlySpan<byte> bytes)
    {
        int offset = 0;
        int length = (int)ReadNumber(bytes, ref offset);
        ReadOnlySpan<byte> text = bytes.Slice(offset, length);
        bytes = bytes[(offset + length)..];
        return text;
    }
}
