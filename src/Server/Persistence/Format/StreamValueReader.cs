using System.Buffers.Binary;
using RespLru.Values.Streams;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format;

/// <summary>Reads streams. Each is its nodes of entries, its counters, and its groups.</summary>
internal sealed class StreamValueReader(RdbInput input, StreamBlockLimits limits)
{
    private readonly StreamNodeReader _nodes = new(input, limits);

    /// <summary>Applies <see cref="Rdb.ActiveTimesAnnotation"/>.</summary>
    public static void SetActiveTimes(StreamValue stream, ReadOnlySpan<byte> annotation)
    {
        var times = new PackedCursor(annotation, "a stream's active times do not match its consumers");
        foreach (StreamConsumer consumer in stream.Groups.SelectMany(group => group.Consumers))
        {
            consumer.ActiveTime = times.Signed(sizeof(long));
        }

        times.Require(times.IsAtEnd);
    }

    public static StreamId ParseId(ReadOnlySpan<byte> bytes) =>
        new(BinaryPrimitives.ReadUInt64BigEndian(bytes), BinaryPrimitives.ReadUInt64BigEndian(bytes[8..]));

    /// <summary>Fills a new stream, and returns it.</summary>
    public StreamValue Read(StreamValue stream, RdbCode type)
    {
        for (int nodes = input.Count(); nodes > 0; nodes--)
        {
            _nodes.Read(stream);
        }

        stream.TrimExcess();
        Require(input.Number() == (ulong)stream.Length, "a stream's length does not match its entries");
        StreamId lastId = ReadId();
        Require(lastId >= stream.LastId, "a stream's last ID is below its last entry's");
        stream.LastId = lastId;
        if (type != RdbCode.Stream)
        {
            // The first ID, which the entries have shown.
            ReadId();
            stream.MaxDeletedId = ReadId();
            stream.EntriesAdded = Counter(input.Number());
            Require(stream.EntriesAdded >= stream.Length, "a stream has more entries than were ever added");
        }

        for (int groups = input.Count(); groups > 0; groups--)
        {
            ReadGroup(stream, type);
        }

        return stream;
    }

    // A client can set a counter to the largest value, and the next entry carries it past. That must still load.
    private static long Counter(ulong stored) => long.CreateSaturating(stored);

    private StreamId ReadId() => new(input.Number(), input.Number());

    private StreamId ReadRawId() => ParseId(input.Take(Rdb.StreamIdBytes));

    private long ReadEntriesRead()
    {
        ulong stored = input.Number();
        return (long)stored == ConsumerGroup.UnknownEntriesRead ? ConsumerGroup.UnknownEntriesRead : Counter(stored);
    }

    // The group lists its pending entries with their details, and then each consumer names those that are its own.
    private void ReadGroup(StreamValue stream, RdbCode type)
    {
        ConsumerGroup group = stream.AddGroup(input.String(), default, default)
            ?? throw new RdbException("a stream has a group twice");
        group.LastDeliveredId = ReadId();
        group.EntriesRead =
            type == RdbCode.Stream ? GroupProgress.NumberOf(stream, group.LastDeliveredId) : ReadEntriesRead();

        int pending = input.Count();
        for (int i = 0; i < pending; i++)
        {
            group.Assign(ReadRawId(), consumer: null, input.Int64(), (long)input.Number());
        }

        Require(group.PendingCount == pending, "a group has a pending entry twice");
        for (int consumers = input.Count(); consumers > 0; consumers--)
        {
            ReadConsumer(group, type);
        }

        Require(group.ReleasedCount == 0, "a pending entry has no consumer");
    }

    private void ReadConsumer(ConsumerGroup group, RdbCode type)
    {
        StreamConsumer consumer = group.AddConsumer(input.String(), seenTime: 0)
            ?? throw new RdbException("a group has a consumer twice");
        consumer.SeenTime = input.Int64();
        consumer.ActiveTime = type >= RdbCode.StreamWithActiveTimes ? input.Int64() : consumer.SeenTime;
        for (int owned = input.Count(); owned > 0; owned--)
        {
            PendingEntry entry = group.FindPending(ReadRawId()) is { Consumer: null } unowned
                ? unowned
                : throw new RdbException("a consumer holds an entry that is not its own");
            group.Assign(entry.Id, consumer, entry.DeliveryTime, entry.DeliveryCount);
        }
    }
}
