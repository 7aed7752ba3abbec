using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Storage;
using RespLru.Text;
using static RespLru.Values.Streams.BlockCoding;
using static RespLru.Values.Streams.StreamBlock;

namespace RespLru.Values.Streams;

/// <summary>The changes to a <see cref="StreamBlock"/>.</summary>
internal static class StreamBlockEditor
{
    /// <summary>An empty block for the entry that is about to be appended.</summary>
    public static BlockId Create<TFields>(ValueBlocks blocks, StreamId id, in TFields fields, int capacity)
        where TFields : IStreamFields, allows ref struct
    {
        int offset = HeaderBytes;
        BlockId block = blocks.Allocate(ValueBlocks.RoundUp(Math.Max(capacity, offset + NamesSize(fields))));
        WriteNames(blocks.Edit(block), ref offset, fields);
        blocks.Edit<Header>(block) =
            new() { Key = id, Start = offset, End = offset, NodeBytes = NodeSize.OfSharedNames(fields) };
        return block;
    }

    public static void Append<TFields>(ValueBlocks blocks, BlockId block, StreamId id, in TFields fields)
        where TFields : IStreamFields, allows ref struct
    {
        Span<byte> bytes = blocks.Edit(block);
        (StreamId key, int start) = (HeadOf(bytes).Key, HeadOf(bytes).End);
        bool sharesNames = SharesNames(bytes, fields);
        (ulong milliseconds, ulong sequence) = DistanceOf(id, key);

        // Values that are numbers take less than this, so the length may be written wider than it needs to be.
        int most = 1 + NumberSize(milliseconds) + NumberSize(sequence) + (sharesNames ? 0 : NamesSize(fields));
        int count = fields.Count;
        for (int index = 0; index < count; index++)
        {
            most += MaxValueSize(fields.Value(index));
        }

        int width = NumberSize((uint)most);
        if (start + most + (2 * width) > bytes.Length)
        {
            bytes = blocks.Resize(block, ValueBlocks.RoundUp(start + Math.Max(most + (2 * width), start / 2)));
        }

        int offset = start + width;
        WriteId(bytes, ref offset, id, key, hasOwnNames: !sharesNames);
        if (!sharesNames)
        {
            WriteNames(bytes, ref offset, fields);
        }

        long nodeBytes = NodeSize.OfEntryBesideValues(id, key, fields, sharesNames);
        for (int index = 0; index < count; index++)
        {
            ReadOnlySpan<byte> value = fields.Value(index);
            long? number = IntegerText.TryParse(value, out long parsed) ? parsed : null;
            WriteValue(bytes, ref offset, value, number);
            nodeBytes += number is null ? NodeSize.OfText(value) : NodeSize.OfInteger(parsed);
        }

        WriteLengthTwice(bytes.Slice(start, offset + width - start), width);
        ref Header head = ref HeadOf(bytes);
        head.End = offset + width;
        head.LastId = id;
        head.Count++;
        head.NodeBytes += nodeBytes;
    }

    /// <summary>Writes an entry's tag and ID, in a block that starts at <paramref name="key"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteId(Span<byte> bytes, ref int offset, StreamId id, StreamId key, bool hasOwnNames)
    {
        (ulong milliseconds, ulong sequence) = DistanceOf(id, key);
        bytes[offset++] =
            (byte)(((int)Math.Min(milliseconds, ManyMilliseconds) << TagFlagBits) | (hasOwnNames ? OwnNamesFlag : 0));
        if (milliseconds >= ManyMilliseconds)
        {
            WriteNumber(bytes, ref offset, milliseconds - ManyMilliseconds);
        }

        WriteNumber(bytes, ref offset, sequence);
    }

    /// <summary>Gives back spare room. A next block may then start at <paramref name="nextId"/>.</summary>
    public static void Seal(ValueBlocks blocks, BlockId block, StreamId nextId)
    {
        // Blocks must not overlap. Any entry at or above the next ID is a deleted one.
        ref Header head = ref blocks.Edit<Header>(block);
        if (head.LastId >= nextId)
        {
            var entries = new StreamBlock(blocks.Read(block));
            head.End = entries.Seek(nextId);
            head.LastId = entries.IdAt(entries.OffsetBefore(head.End));
        }

        blocks.Resize(block, head.End);
    }

    /// <summary>Deletes the entry at an offset, which must not be deleted yet.</summary>
    public static void Delete(Span<byte> bytes, int offset)
    {
        var entries = new StreamBlock(bytes);
        ref Header head = ref HeadOf(bytes);
        bytes[entries.TagOffset(offset)] |= DeletedFlag;
        head.Count--;
        head.DeletedCount++;
        while (head.Start < head.End && entries.IsDeleted(head.Start))
        {
            head.Start = entries.OffsetAfter(head.Start);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Header HeadOf(Span<byte> bytes) => ref MemoryMarshal.AsRef<Header>(bytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Milliseconds, ulong Sequence) DistanceOf(StreamId id, StreamId key) =>
        (id.Milliseconds - key.Milliseconds, id.Sequence - (id.Milliseconds == key.Milliseconds ? key.Sequence : 0));

    private static int NamesSize<TFields>(in TFields fields)
        where TFields : IStreamFields, allows ref struct
    {
        int size = NumberSize((uint)fields.Count);
        for (int index = 0; index < fields.Count; index++)
        {
            size += StringSize(fields.Name(index));
        }

        return size;
    }

    private static void WriteNames<TFields>(Span<byte> bytes, ref int offset, in TFields fields)
        where TFields : IStreamFields, allows ref struct
    {
        WriteNumber(bytes, ref offset, (uint)fields.Count);
        for (int index = 0; index < fields.Count; index++)
        {
            WriteString(bytes, ref offset, fields.Name(index));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool SharesNames<TFields>(ReadOnlySpan<byte> bytes, in TFields fields)
        where TFields : IStreamFields, allows ref struct
    {
        int offset = HeaderBytes;
        bool same = (int)ReadNumber(bytes, ref offset) == fields.Count;
        ReadOnlySpan<byte> names = bytes[offset..];
        for (int index = 0; same && index < fields.Count; index++)
        {
            same = TakeString(ref names).SequenceEqual(fields.Name(index));
        }

        return same;
    }
}
