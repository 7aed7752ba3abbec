using System.Runtime.CompilerServices;
using RespLru.Text;
using RespLru.Values.Streams;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format;

/// <summary>Reads the nodes in which the format stores a stream's entries. Each becomes one block.</summary>
/// <remarks>
/// A node is a base ID and a listpack. That holds the counts of live and deleted entries, a counted list of field
/// names, a zero, and the entries. Each has flags, its ID less the base, then either values for the node's names or a
/// counted list of names and values, and last the number of elements that it has taken.
/// </remarks>
internal sealed class StreamNodeReader(RdbInput input)
{
    // Names stored once count for every entry, so a small input could stand for a vast stream.
    private const long FreeRepeatedBytes = 256 << 20;
    private const long RepeatedBytesPerInputByte = 4096;

    private const string DamagedNode = "a stream's node is damaged";

    private readonly StreamBlockBuilder _block = new();
    private readonly ElementList _elements = new();
    private long _repeatedBytes;

    /// <summary>Appends one node's entries to a stream.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(StreamValue stream)
    {
        ReadOnlySpan<byte> key = input.String();
        Require(key.Length == Rdb.StreamIdBytes, DamagedNode);
        StreamId baseId = StreamValueReader.ParseId(key);
        var listpack = new ListpackReader(input.String());
        int live = ReadCount(ref listpack);
        long entries = (long)live + ReadCount(ref listpack);
        int afterCounters = listpack.Position;
        int names = ReadCount(ref listpack);
        ReadElements(ref listpack, names);
        Require(listpack.ReadInteger() == 0, DamagedNode);
        _block.Start();
        AddNames(stride: 1);

        (int shared, int nameBytes) = (0, _elements.TextBytes);
        int deletedBytes = 0;
        for (StreamId lastId = stream.LastId; entries > 0; entries--)
        {
            (int start, int countBefore) = (listpack.Position, listpack.Count);
            long flags = listpack.ReadInteger();
            var id = new StreamId(
                baseId.Milliseconds + (ulong)listpack.ReadInteger(), baseId.Sequence + (ulong)listpack.ReadInteger());
            bool hasNodeNames = (flags & Rdb.EntryWithNodeNames) != 0;
            bool isDeleted = (flags & Rdb.DeletedEntry) != 0;
            int fields = hasNodeNames ? names : ReadCount(ref listpack);
            Require(isDeleted || id > lastId, "a stream's IDs are out of order");
            if (isDeleted)
            {
                ReadElements(ref listpack, hasNodeNames ? fields : 2L * fields);
            }
            else if (hasNodeNames)
            {
                CopyEntry(ref listpack, lastId = id, fields);
                shared++;
            }
            else
            {
                CopyEntryWithOwnNames(ref listpack, lastId = id, fields);
            }

            Require(fields > 0 && listpack.Count - countBefore == listpack.ReadInteger(), DamagedNode);
            deletedBytes += isDeleted ? listpack.Position - start : 0;
        }

        Require(_block.Count == live && !listpack.HasMore, DamagedNode);
        _repeatedBytes += (long)shared * nameBytes;
        Require(
            _repeatedBytes <= FreeRepeatedBytes + (RepeatedBytesPerInputByte * input.Offset),
            "a stream is too large to hold");
        int nodeBytes = listpack.Position - afterCounters - deletedBytes;
        listpack.Finish();
        if (live > 0)
        {
            stream.AppendBlock(_block.Finish(nodeBytes));
        }
    }

    private static int ReadCount(ref ListpackReader listpack) =>
        listpack.ReadInteger() is >= 0 and <= int.MaxValue and var count
            ? (int)count
            : throw new RdbException(DamagedNode);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CopyEntry(ref ListpackReader listpack, StreamId id, int fields)
    {
        _block.StartEntry(id, hasOwnNames: false);
        for (; fields > 0; fields--)
        {
            long? number = listpack.Read(out ReadOnlySpan<byte> text);
            _block.AddValue(text, number);
        }

        _block.EndEntry();
    }

    /// <summary>A node has names and values by turns, and a block has all the names first.</summary>
    private void CopyEntryWithOwnNames(ref ListpackReader listpack, StreamId id, int fields)
    {
        ReadElements(ref listpack, 2L * fields);
        _block.StartEntry(id, hasOwnNames: true);
        AddNames(stride: 2);
        for (int i = 1; i < _elements.Count; i += 2)
        {
            _block.AddValue(_elements[i], IntegerText.TryParse(_elements[i], out long number) ? number : null);
        }

        _block.EndEntry();
    }

    private void ReadElements(ref ListpackReader listpack, long count)
    {
        for (_elements.Clear(); count > 0; count--)
        {
            listpack.ReadInto(_elements);
        }
    }

    private void AddNames(int stride)
    {
        _block.StartNames(_elements.Count / stride);
        for (int i = 0; i < _elements.Count; i += stride)
        {
            _block.AddName(_elements[i]);
        }
    }
}
