using System.Buffers;
using System.Buffers.Binary;
using RespLru.Values.Streams;

namespace RespLru.Persistence.Format;

/// <summary>Writes a stream as <see cref="StreamValueReader"/> reads it, with a node for each block.</summary>
internal static class StreamValueWriter
{
    /// <summary>What writing a pending entry counts for in a part.</summary>
    private const int PendingEntryBytes = 32;

    /// <summary>The oldest encoding that holds the stream. Active times alone do not count.</summary>
    public static RdbCode TypeOf(StreamValue stream) => stream.Features switch
    {
        StreamFeatures.ReleasedEntries => RdbCode.StreamWithReleases,
        StreamFeatures.Idempotence => RdbCode.StreamWithIdempotence,
        _ => RdbCode.StreamWithCounters,
    };

    /// <inheritdoc cref="Codecs.ValueCodec.WriteInParts"/>
    public static IEnumerable<int> WriteInParts(RdbOutput output, StreamValue stream)
    {
        var listpack = new ListpackBuilder();
        RdbCode type = TypeOf(stream);
        output.Number(stream.BlockCount);
        StreamId next = StreamId.Min;
        for (int nodes = stream.BlockCount; nodes > 0; nodes--)
        {
            yield return WriteNode(output, listpack, stream, ref next);
        }

        output.Number(stream.Length);
        WriteId(output, stream.LastId);
        WriteId(output, stream.FirstId);
        WriteId(output, stream.MaxDeletedId);
        output.Number(stream.EntriesAdded);
        output.Number(stream.GroupCount);
        foreach (ConsumerGroup group in stream.Groups)
        {
            foreach (int bytes in WriteGroup(output, group, type))
            {
                yield return bytes;
            }
        }

        foreach (int bytes in type >= RdbCode.StreamWithIdempotence ? WriteIdempotence(output, stream.Idempotence) : [])
        {
            yield return bytes;
        }
    }

    /// <summary>The value of <see cref="Rdb.ActiveTimesAnnotation"/>.</summary>
    public static ReadOnlySpan<byte> ActiveTimes(StreamValue stream)
    {
        var times = new ArrayBufferWriter<byte>();
        foreach (ConsumerGroup group in stream.Groups)
        {
            foreach (StreamConsumer consumer in group.Consumers)
            {
                BinaryPrimitives.WriteInt64LittleEndian(times.GetSpan(sizeof(long)), consumer.ActiveTime);
                times.Advance(sizeof(long));
            }
        }

        return times.WrittenSpan;
    }

    /// <summary>Writes the block that has the first entry from an ID on, and moves the ID past it.</summary>
    private static int WriteNode(RdbOutput output, ListpackBuilder listpack, StreamValue stream, ref StreamId next)
    {
        StreamCursor cursor = stream.Range(next, StreamId.Max);
        cursor.MoveNext();
        output.Number(Rdb.StreamIdBytes);
        WriteRawId(output, cursor.Id);
        BuildNode(listpack, ref cursor, stream.BlockAtOrBefore(cursor.Id).Head.Count);
        cursor.Id.TryGetNext(out next);
        ReadOnlySpan<byte> node = listpack.Finish();
        output.String(node);
        return node.Length;
    }

    /// <summary>Starts at the cursor's entry, and leaves it on the node's last.</summary>
    private static void BuildNode(ListpackBuilder listpack, ref StreamCursor cursor, int count)
    {
        StreamEntry first = cursor.Current;
        listpack.Add(count);
        listpack.Add(0);
        listpack.Add(first.FieldCount);
        foreach (StreamEntry.Field field in first)
        {
            listpack.Add(field.Name);
        }

        listpack.Add(0);
        do
        {
            AddEntry(listpack, cursor.Current, first);
        }
        while (--count > 0 && cursor.MoveNext());
    }

    private static void AddEntry(ListpackBuilder listpack, StreamEntry entry, StreamEntry first)
    {
        bool hasNodeNames = HaveSameNames(entry, first);
        listpack.Add(hasNodeNames ? Rdb.EntryWithNodeNames : 0);
        listpack.Add((long)(entry.Id.Milliseconds - first.Id.Milliseconds));
        listpack.Add((long)(entry.Id.Sequence - first.Id.Sequence));
        if (!hasNodeNames)
        {
            listpack.Add(entry.FieldCount);
        }

        foreach (StreamEntry.Field field in entry)
        {
            if (!hasNodeNames)
            {
                listpack.Add(field.Name);
            }

            listpack.Add(field.Value);
        }

        listpack.Add(hasNodeNames ? 3 + entry.FieldCount : 4 + (2L * entry.FieldCount));
    }

    private static bool HaveSameNames(StreamEntry entry, StreamEntry other)
    {
        StreamEntry.Enumerator others = other.GetEnumerator();
        foreach (StreamEntry.Field field in entry)
        {
            if (!others.MoveNext() || !field.Name.SequenceEqual(others.Current.Name))
            {
                return false;
            }
        }

        return !others.MoveNext();
    }

    private static IEnumerable<int> WriteGroup(RdbOutput output, ConsumerGroup group, RdbCode type)
    {
        output.String(group.Name);
        WriteId(output, group.LastDeliveredId);
        output.Number(group.EntriesRead);
        output.Number(group.PendingCount);
        foreach (PendingEntry entry in group.PendingFrom(StreamId.Min))
        {
            WriteRawId(output, entry.Id);
            output.Int64(entry.DeliveryTime);
            output.Number(entry.DeliveryCount);
            yield return PendingEntryBytes;
        }

        output.Number(group.ConsumerCount);
        foreach (StreamConsumer consumer in group.Consumers)
        {
            output.String(consumer.Name);
            output.Int64(consumer.SeenTime);
            if (type >= RdbCode.StreamWithActiveTimes)
            {
                output.Int64(consumer.ActiveTime);
            }

            output.Number(consumer.PendingCount);
            for (PendingCursor owned = group.PendingFrom(StreamId.Min, consumer); owned.MoveNext();)
            {
                WriteRawId(output, owned.Id);
                yield return PendingEntryBytes;
            }
        }

        if (type == RdbCode.StreamWithReleases)
        {
            output.Number(group.ReleasedCount);
            foreach (StreamId id in group.ListReleased())
            {
                WriteRawId(output, id);
                yield return PendingEntryBytes;
            }
        }
    }

    private static IEnumerable<int> WriteIdempotence(RdbOutput output, Idempotence idempotence)
    {
        output.Number(idempotence.Limits.Seconds);
        output.Number(idempotence.Limits.MaxIdsPerProducer);
        output.Number(idempotence.ProducerCount);
        for (int producer = 0; producer < idempotence.ProducerCount; producer++)
        {
            output.String(idempotence.ProducerName(producer));
            output.Number(idempotence.IdsOf(producer).Count());
            foreach (Idempotence.RecordedId id in idempotence.IdsOf(producer))
            {
                output.String(id.Name);
                WriteId(output, id.EntryId);
                yield return id.Name.Length + Rdb.StreamIdBytes;
            }
        }

        output.Number(idempotence.AddedCount);
        output.Number(idempotence.DuplicateCount);
    }

    private static void WriteId(RdbOutput output, StreamId id)
    {
        output.Number((long)id.Milliseconds);
        output.Number((long)id.Sequence);
    }

    private static void WriteRawId(RdbOutput output, StreamId id)
    {
        BinaryPrimitives.WriteUInt64BigEndian(output.Reserve(sizeof(ulong)), id.Milliseconds);
        BinaryPrimitives.WriteUInt64BigEndian(output.Reserve(sizeof(ulong)), id.Sequence);
    }
}
