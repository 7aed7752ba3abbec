using System.Runtime.CompilerServices;
using RespLru.Text;

namespace RespLru.Values.Streams;

/// <summary>How many bytes entries would take in a Redis stream node, which is a listpack.</summary>
/// <remarks>
/// <c>stream-node-max-bytes</c> limits that size, and approximate trimming drops whole nodes. Ending our blocks where
/// Redis ends its nodes is what makes <c>MAXLEN ~</c> leave the same number of entries.
/// </remarks>
internal static class NodeSize
{
    private const int ListpackFrameBytes = 7;

    /// <summary>The frame and the two counters that open a node.</summary>
    public static int OfCounters(int live, int deleted) => ListpackFrameBytes + OfInteger(live) + OfInteger(deleted);

    /// <summary>The names that a node's entries share, between their count and a terminator.</summary>
    public static long OfSharedNames<TFields>(in TFields fields)
        where TFields : IStreamFields, allows ref struct =>
        OfInteger(fields.Count) + OfNames(fields) + OfInteger(0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long OfEntryBesideValues<TFields>(
        StreamId id, StreamId baseId, in TFields fields, bool sharesNames)
        where TFields : IStreamFields, allows ref struct
    {
        int count = fields.Count;
        long size = OfInteger(0)
            + OfInteger((long)(id.Milliseconds - baseId.Milliseconds))
            + OfInteger((long)(id.Sequence - baseId.Sequence));

        // An entry closes with the number of elements before that one.
        return sharesNames
            ? size + OfInteger(count + 3L)
            : size + OfInteger(count) + OfNames(fields) + OfInteger((2L * count) + 4);
    }

    /// <summary>For text that is not a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int OfText(ReadOnlySpan<byte> text)
    {
        int size = text.Length + (text.Length < 64 ? 1 : text.Length < 4096 ? 2 : 5);
        return size + BlockCoding.NumberSize((uint)size);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int OfInteger(long number) => (ulong)number < 1 << 7 ? 2 : OfWideInteger(number);

    private static int OfWideInteger(long number) => number switch
    {
        >= -(1 << 12) and < 1 << 12 => 3,
        >= short.MinValue and <= short.MaxValue => 4,
        >= -(1 << 23) and < 1 << 23 => 5,
        >= int.MinValue and <= int.MaxValue => 6,
        _ => 10,
    };

    private static long OfNames<TFields>(in TFields fields)
        where TFields : IStreamFields, allows ref struct
    {
        long size = 0;
        for (int index = 0; index < fields.Count; index++)
        {
            ReadOnlySpan<byte> name = fields.Name(index);
            size += IntegerText.TryParse(name, out long number) ? OfInteger(number) : OfText(name);
        }

        return size;
    }
}
