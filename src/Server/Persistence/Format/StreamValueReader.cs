using System.Buffers.Binary;
using RespLru.Values.Streams;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format;

/// <summary>Reads streams. Each is its nodes of entries, its counters, its groups and its idempotent IDs.</summary>
internal sealed class StreamValueReader(RdbInput input)
{
    /// <summary>Some files of Redis 5 state a length that is too great by this, and Redis loads them.</summary>
    private const int KnownMiscount = 2;

    private readonly StreamNodeReader _nodes = new(input);

    /// <summary>How many streams have stated such a length.</summary>
    public int MiscountedStreams { get; private set; }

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

        ulong excess = input.Number() - (ulong)stream.Length;
        Require(excess is 0 or KnownMiscount, "a stream's length does not match its entries");
        MiscountedStreams += excess == 0 ? 0 : 1;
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

        if (type >= RdbCode.StreamWithIdempotence)
        {
            ReadIdempotence(stream.Idempotence);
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

        // The entries that are left have no consumer, and are listed in the order in which they were released.
        int released = type == RdbCode.StreamWithReleases ? input.Count() : 0;
        Require(group.ReleasedCount == released, "a pending entry has no consumer");
        if (released > 0)
        {
            ReadReleased(group, released);
        }
    }

    private void ReadReleased(ConsumerGroup group, int count)
    {
        HashSet<StreamId> seen = [];
        while (seen.Count < count)
        {
            PendingEntry entry = group.FindPending(ReadRawId()) is { Consumer: null } unowned && seen.Add(unowned.Id)
                ? unowned
                : throw new RdbException("a group lists an entry as released that is not");
            group.Assign(entry.Id, consumer: null, entry.DeliveryTime, entry.DeliveryCount);
        }
    }

    // Its two limits; each producer with its IDs and their entries, from the oldest; its two counters.
    private void ReadIdempotence(Idempotence idempotence)
    {
        (ulong seconds, ulong maxIds) = (input.Number(), input.Number());
        Require(
            seconds is >= 1 and <= IdempotenceLimits.MostSeconds
                && maxIds is >= 1 and <= IdempotenceLimits.MostIdsPerProducer,
            "a stream's limits for idempotent IDs are out of range");
        idempotence.SetLimits(new((int)seconds, (int)maxIds));
        for (int producers = input.Count(); producers > 0; producers--)
        {
            byte[] producer = input.String().ToArray();
            for (int ids = input.Count(); ids > 0; ids--)
            {
                idempotence.Record(producer, input.String().ToArray(), ReadId(), now: 0);
            }
        }

        (long added, long duplicates) = (Counter(input.Number()), Counter(input.Number()));
        if (idempotence.IsUsed || added > 0 || duplicates > 0)
        {
            (idempotence.AddedCount, idempotence.DuplicateCount) = (added, duplicates);
        }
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
