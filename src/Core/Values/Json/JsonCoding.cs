using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace RespLru.Values.Json;

/// <summary>The first byte of a coded value. Numbers that follow it are little-endian.</summary>
internal enum JsonTag : byte
{
    Null,
    False,
    True,
    Int16,
    Int32,
    Int64,
    UInt64,
    Double,

    /// <summary>Four bytes of length, and UTF-8.</summary>
    String,

    // Twelve bits for the length of the entries, twelve for their count, and the entries.
    Array,
    Object,

    // As the parser leaves a container of any size: four bytes of length, four of count, and the entries.
    ParsedArray,
    ParsedObject,

    // The number of a block, which holds the string's bytes or the header of a LargeContainer.
    LongString,
    LargeArray,
    LargeObject,

    /// <summary>Plus a number from 0 to 63.</summary>
    SmallInteger = 0x40,

    /// <summary>Plus a length from 0 to 127. UTF-8 follows.</summary>
    ShortString = 0x80,
}

/// <summary>Measures coded values. An array's entry is a value, and an object's is a string and a value.</summary>
internal static class JsonCoding
{
    public const int InlineHeaderBytes = 4;
    public const int ParsedHeaderBytes = 9;
    public const int StringHeaderBytes = 5;
    public const int CountShift = 12;

    /// <summary>The length of the value that the bytes start with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Length(ReadOnlySpan<byte> coded) => (JsonTag)coded[0] switch
    {
        >= JsonTag.ShortString => 1 + coded[0] - (int)JsonTag.ShortString,
        >= JsonTag.SmallInteger or <= JsonTag.True => 1,
        JsonTag.Int16 => 3,
        JsonTag.Int64 or JsonTag.UInt64 or JsonTag.Double => 9,
        JsonTag.String => StringHeaderBytes + Operand(coded),
        JsonTag.Array or JsonTag.Object =>
            InlineHeaderBytes + (BinaryPrimitives.ReadUInt16LittleEndian(coded[1..]) & ((1 << CountShift) - 1)),
        JsonTag.ParsedArray or JsonTag.ParsedObject => ParsedHeaderBytes + Operand(coded),
        _ => 5,
    };

    /// <summary>The length of the first <paramref name="count"/> entries.</summary>
    public static int Skip(ReadOnlySpan<byte> entries, int count, bool isObject)
    {
        int offset = 0;
        for (int values = isObject ? 2 * count : count; values > 0; values--)
        {
            offset += Length(entries[offset..]);
        }

        return offset;
    }

    /// <summary>The four bytes after the tag.</summary>
    public static int Operand(ReadOnlySpan<byte> coded) => BinaryPrimitives.ReadInt32LittleEndian(coded[1..]);

    /// <summary>The text of a string that has no block of its own, as a member's name never has.</summary>
    public static ReadOnlySpan<byte> InlineText(ReadOnlySpan<byte> coded) => coded[0] >= (int)JsonTag.ShortString
        ? coded.Slice(1, coded[0] - (int)JsonTag.ShortString)
        : coded.Slice(StringHeaderBytes, Operand(coded));
}
