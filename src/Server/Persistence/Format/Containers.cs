using System.Buffers.Binary;

namespace RespLru.Persistence.Format;

/// <summary>
/// Unpacks the containers in which Redis stores small collections, and checks all that they state twice.
/// </summary>
internal static class Containers
{
    /// <summary>Stands in a header for a count that does not fit there.</summary>
    public const int UnknownCount = ushort.MaxValue;

    /// <summary>In a ziplist or a zipmap, marks a length that follows in four bytes.</summary>
    private const int LongLength = 254;

    public static void UnpackListpack(ReadOnlySpan<byte> bytes, ElementList elements)
    {
        var listpack = new ListpackReader(bytes);
        while (listpack.HasMore)
        {
            listpack.ReadInto(elements);
        }

        listpack.Finish();
    }

    /// <summary>
    /// Its size, its last entry's offset, its count, and entries that each start with the size of the last.
    /// </summary>
    public static void UnpackZiplist(ReadOnlySpan<byte> bytes, ElementList elements)
    {
        var cursor = new PackedCursor(bytes, "a ziplist is damaged");
        cursor.Require(cursor.Unsigned(4) == bytes.Length);
        long lastOffset = cursor.Unsigned(4);
        long count = cursor.Unsigned(2);
        int previous = cursor.Position;
        for (int start = previous; cursor.TryStartEntry(out byte first); (previous, start) = (start, cursor.Position))
        {
            cursor.Require((first == LongLength ? cursor.Unsigned(4) : first) == start - previous);
            UnpackZiplistEntry(ref cursor, elements);
        }

        cursor.Require(lastOffset == previous && (count == elements.Count || count == UnknownCount));
    }

    /// <summary>Its count, then fields and values, where each value may be followed by unused bytes.</summary>
    public static void UnpackZipmap(ReadOnlySpan<byte> bytes, ElementList elements)
    {
        var cursor = new PackedCursor(bytes, "a zipmap is damaged");
        int count = cursor.Byte();
        while (cursor.TryStartEntry(out byte first))
        {
            long length = first == LongLength ? cursor.Unsigned(4) : first;
            int unused = elements.Count % 2 == 0 ? 0 : cursor.Byte();
            elements.Add(cursor.Take(length));
            cursor.Take(unused);
        }

        cursor.Require(2 * count == elements.Count || count >= LongLength);
    }

    /// <summary>The width of its integers, their count, and the integers in order.</summary>
    public static void UnpackIntset(ReadOnlySpan<byte> bytes, ElementList elements)
    {
        var cursor = new PackedCursor(bytes, "an intset is damaged");
        long width = cursor.Unsigned(4);
        long count = cursor.Unsigned(4);
        cursor.Require(width is 2 or 4 or 8);
        while (!cursor.IsAtEnd)
        {
            elements.Add(cursor.Signed((int)width));
        }

        cursor.Require(count == elements.Count);
    }

    private static void UnpackZiplistEntry(ref PackedCursor cursor, ElementList elements)
    {
        byte tag = cursor.Byte();
        switch (tag)
        {
            case < 0x40:
                elements.Add(cursor.Take(tag));
                break;
            case < 0x80:
                elements.Add(cursor.Take(((tag & 0x3F) << 8) | cursor.Byte()));
                break;
            case < 0xC0:
                elements.Add(cursor.Take(BinaryPrimitives.ReadUInt32BigEndian(cursor.Take(4))));
                break;
            case >= 0xF1 and <= 0xFD:
                elements.Add(tag - 0xF1);
                break;
            default:
                int width = tag switch { 0xFE => 1, 0xC0 => 2, 0xF0 => 3, 0xD0 => 4, 0xE0 => 8, _ => 0 };
                cursor.Require(width != 0);
                elements.Add(cursor.Signed(width));
                break;
        }
    }
}
