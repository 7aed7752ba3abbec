using System.Runtime.CompilerServices;
using RespLru.Values.Streams;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format;

/// <summary>Reads the nodes in which the format stores a stream's entries.</summary>
/// <remarks>
/// A node is a base ID and a listpack. That holds the counts of live and deleted entries, a counted list of field
/// names, a zero, and the entries. Each has flags, its ID less the base, then either values for the node's names or a
/// counted list of names and values, and last the number of elements that it has taken.
/// </remarks>
internal sealed class StreamNodeReader(RdbInput input, StreamBlockLimits limits)
{
    // Names stored once count for every entry, so a small input could stand for a vast stream.
    private const long FreeRepeatedBytes = 256 << 20;
    private const long RepeatedBytesPerInputByte = 4096;

    private const string DamagedNode = "a stream's node is damaged";

    private readonly ElementList _nodeNames = new();
    private readonly ElementList _ownNames = new();
    private readonly ElementList _values = new();
    private long _repeatedBytes;

    /// <summary>Appends one node's entries to a stream.</summary>
    public void Read(StreamValue stream)
    {
        ReadOnlySpan<byte> key = input.String();
        Require(key.Length == Rdb.StreamIdBytes, DamagedNode);
        StreamId baseId = StreamValueReader.ParseId(key);
        var listpack = new ListpackReader(input.String());
        long live = ReadCount(ref listpack);
        long entries = live + ReadCount(ref listpack);
        _nodeNames.Clear();
        for (int names = ReadCount(ref listpack); names > 0; names--)
        {
            listpack.ReadInto(_nodeNames);
        }

        Require(listpack.ReadInteger() == 0, DamagedNode);
        for (; entries > 0; entries--)
        {
            live -= ReadEntry(ref listpack, baseId, stream) ? 1 : 0;
        }

        Require(live == 0 && !listpack.HasMore, DamagedNode);
        listpack.Finish();
    }

    private static int ReadCount(ref ListpackReader listpack) =>
        listpack.ReadInteger() is >= 0 and <= int.MaxValue and var count
            ? (int)count
            : throw new RdbException(DamagedNode);

    /// <summary>False for a deleted entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadEntry(ref ListpackReader listpack, StreamId baseId, StreamValue stream)
    {
        int start = listpack.Count;
        long flags = listpack.ReadInteger();
        var id = new StreamId(
            baseId.Milliseconds + (ulong)listpack.ReadInteger(), baseId.Sequence + (ulong)listpack.ReadInteger());
        bool hasNodeNames = (flags & Rdb.EntryWithNodeNames) != 0;
        _ownNames.Clear();
        _values.Clear();
        for (int count = hasNodeNames ? _nodeNames.Count : ReadCount(ref listpack); count > 0; count--)
        {
            if (!hasNodeNames)
            {
                listpack.ReadInto(_ownNames);
            }

            listpack.ReadInto(_values);
        }

        Require(_values.Count > 0 && listpack.Count - start == listpack.ReadInteger(), DamagedNode);
        if ((flags & Rdb.DeletedEntry) != 0)
        {
            return false;
        }

        ElementList names = hasNodeNames ? _nodeNames : _ownNames;
        _repeatedBytes += hasNodeNames ? names.TextBytes : 0;
        Require(id > stream.LastId, "a stream's IDs are out of order");
        Require(
            (long)names.TextBytes + _values.TextBytes <= StreamBlockLimits.MaxPayloadBytes
                && _repeatedBytes <= FreeRepeatedBytes + (RepeatedBytesPerInputByte * input.Offset),
            "a stream is too large to hold");
        stream.Append(id, new Fields(names, _values), limits);
        return true;
    }

    private readonly struct Fields(ElementList names, ElementList values) : IStreamFields
    {
        public int Count { get; } = values.Count;

        public ReadOnlySpan<byte> Name(int index) => names[index];

        public ReadOnlySpan<byte> Value(int index) => values[index];
    }
}
