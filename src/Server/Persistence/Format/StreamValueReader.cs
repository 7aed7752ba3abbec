using System.Buffers.Binary;
using RespLru.Values.Streams;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format;

/// <summary>Reads one stream: its nodes of entries, its counters, and its groups.</summary>
/// <remarks>
/// A node is a base ID and a listpack. That holds the counts of live and deleted entries, a counted list of field
/// names, a zero, and the entries. Each has flags, its ID less the base, then either values for the node's names or a
/// counted list of names and values, and last the number of elements that it has taken.
/// </remarks>
internal sealed class StreamValueReader(RdbInput input, ElementList elements, StreamBlockLimits limits)
{
    // Names stored once count for every entry, so a small input could stand for a vast stream.
    private const long FreeRepeatedBytes = 256 << 20;
    private const long RepeatedBytesPerInputByte = 4096;

    private const int FirstNodeName = 3;
    private const string DamagedNode = "a stream's node is damaged";

    private readonly StreamValue _stream = new();
    private readonly long _startOffset = input.Offset;
    private long _repeatedBytes;

    /// <summary>Applies <see cref="Rdb.ActiveTimesAnnotation"/>.</summary>
    public static void SetActiveTimes(StreamValue stream, ReadOnlySpan<byte> annotation)
    {
        var times = new PackedCursor(annotation, "a stream's active times do not match its consumers");
        foreach (ConsumerGroup group in stream.Groups)
        {
            foreach (StreamConsumer consumer in group.Consumers)
            {
                consumer.ActiveTime = times.Signed(sizeof(long));
            }
        }

        times.Require(times.IsAtEnd);
    }

    public StreamValue Read(RdbCode type)
    {
        for (int nodes = input.Count(); nodes > 0; nodes--)
        {
            ReadNode();
        }

        Require(input.Number() == (ulong)_stream.Length, "a stream's length does not match its entries");
        StreamId lastId = ReadId();
        Require(lastId >= _stream.LastId, "a stream's last ID is below its last entry's");
        _stream.LastId = lastId;
        if (type != RdbCode.Stream)
        {
            // The first ID, which the entries have shown.
            ReadId();
            _stream.MaxDeletedId = ReadId();
            _stream.EntriesAdded = Counter(input.Number());
            Require(_stream.EntriesAdded >= _stream.Length, "a stream has more entries than were ever added");
        }

        for (int groups = input.Count(); groups > 0; groups--)
        {
            ReadGroup(type);
        }

        return _stream;
    }

    private static StreamId ParseId(ReadOnlySpan<byte> bytes)
    {
        Require(bytes.Length == Rdb.StreamIdBytes, DamagedNode);
        return new(BinaryPrimitives.ReadUInt64BigEndian(bytes), BinaryPrimitives.ReadUInt64BigEndian(bytes[8..]));
    }

    // A client can set a counter to the largest value, and the next entry carries it past. That must still load.
    private static long Counter(ulong stored) => long.CreateSaturating(stored);

    private StreamId ReadId() => new(input.Number(), input.Number());

    private long ReadEntriesRead()
    {
        ulong stored = input.Number();
        return (long)stored == ConsumerGroup.UnknownEntriesRead ? ConsumerGroup.UnknownEntriesRead : Counter(stored);
    }

    private int CountAt(int index) => elements.IntegerAt(index) is >= 0 and var count && count <= elements.Count
        ? (int)count
        : throw new RdbException(DamagedNode);

    private void ReadNode()
    {
        StreamId baseId = ParseId(input.String());
        elements.Clear();
        Containers.UnpackListpack(input.String(), elements);
        long expectedLength = _stream.Length + CountAt(0);
        int entries = CountAt(0) + CountAt(1);
        int next = FirstNodeName + CountAt(2);
        Require(elements.IntegerAt(next++) == 0, DamagedNode);
        for (; entries > 0; entries--)
        {
            next = ReadEntry(next, baseId);
        }

        Require(next == elements.Count && _stream.Length == expectedLength, DamagedNode);
    }

    /// <summary>Returns the index after the entry.</summary>
    private int ReadEntry(int start, StreamId baseId)
    {
        long flags = elements.IntegerAt(start);
        var id = new StreamId(
            baseId.Milliseconds + (ulong)elements.IntegerAt(start + 1),
            baseId.Sequence + (ulong)elements.IntegerAt(start + 2));
        bool hasNodeNames = (flags & Rdb.EntryWithNodeNames) != 0;
        Fields fields = hasNodeNames
            ? new Fields(elements, CountAt(2), FirstNodeName, start + 3, Stride: 1)
            : new Fields(elements, CountAt(start + 3), start + 4, start + 5, Stride: 2);
        int end = start + (hasNodeNames ? 3 : 4) + (fields.Count * fields.Stride);
        Require(fields.Count > 0 && CountAt(end) == end - start, DamagedNode);
        if ((flags & Rdb.DeletedEntry) == 0)
        {
            Require(id > _stream.LastId, "a stream's IDs are out of order");
            CheckSize(fields, hasNodeNames);
            _stream.Append(id, fields, limits);
        }

        return end + 1;
    }

    private void CheckSize(Fields fields, bool hasNodeNames)
    {
        long nameBytes = 0;
        long valueBytes = 0;
        for (int i = 0; i < fields.Count; i++)
        {
            nameBytes += fields.Name(i).Length;
            valueBytes += fields.Value(i).Length;
        }

        _repeatedBytes += hasNodeNames ? nameBytes : 0;
        Require(
            nameBytes + valueBytes <= StreamBlockLimits.MaxPayloadBytes
                && _repeatedBytes <= FreeRepeatedBytes + (RepeatedBytesPerInputByte * (input.Offset - _startOffset)),
            "a stream is too large to hold");
    }

    // The group lists its pending entries with their details, and then each consumer names those that are its own.
    private void ReadGroup(RdbCode type)
    {
        byte[] name = input.String().ToArray();
        StreamId lastDelivered = ReadId();
        long entriesRead = type == RdbCode.Stream ? GroupProgress.NumberOf(_stream, lastDelivered) : ReadEntriesRead();
        ConsumerGroup group = _stream.AddGroup(name, lastDelivered, entriesRead)
            ?? throw new RdbException("a stream has a group twice");

        var unowned = new SortedDictionary<StreamId, (long Time, long Count)>();
        for (int pending = input.Count(); pending > 0; pending--)
        {
            StreamId id = ParseId(input.Take(Rdb.StreamIdBytes));
            Require(unowned.TryAdd(id, (input.Int64(), (long)input.Number())), "a group has a pending entry twice");
        }

        for (int consumers = input.Count(); consumers > 0; consumers--)
        {
            StreamConsumer consumer = group.AddConsumer(input.String().ToArray(), input.Int64())
                ?? throw new RdbException("a group has a consumer twice");
            consumer.ActiveTime = type == RdbCode.StreamWithActiveTimes ? input.Int64() : consumer.SeenTime;
            for (int owned = input.Count(); owned > 0; owned--)
            {
                StreamId id = ParseId(input.Take(Rdb.StreamIdBytes));
                bool isUnowned = unowned.Remove(id, out (long Time, long Count) delivery);
                Require(isUnowned, "a consumer holds an entry that is not its own");
                group.Assign(id, consumer, delivery.Time, delivery.Count);
            }
        }

        Require(unowned.Count == 0, "a pending entry has no consumer");
    }

    private readonly record struct Fields(ElementList Elements, int Count, int FirstName, int FirstValue, int Stride)
        : IStreamFields
    {
        public ReadOnlySpan<byte> Name(int index) => Elements[FirstName + (index * Stride)];

        public ReadOnlySpan<byte> Value(int index) => Elements[FirstValue + (index * Stride)];
    }
}
