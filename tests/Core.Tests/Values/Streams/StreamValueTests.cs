using System.Text;
using RespLru.Storage;
using RespLru.Values.Streams;

namespace RespLru.Core.Tests.Values.Streams;

public sealed class StreamValueTests : IDisposable
{
    private readonly Keyspace _keyspace = new(1);

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(2, 5, 0)]
    [InlineData(3, 100, 4096)]
    [InlineData(4, 0, 0)]
    public void Entries_match_a_list(int seed, int maxEntries, int maxBytes)
    {
        var random = new Random(seed);
        StreamValue stream = NewStream();
        List<(StreamId Id, string Text)> model = [];
        for (int step = 0; step < 4000; step++)
        {
            StreamId near = model.Count == 0 ? stream.LastId : model[random.Next(model.Count)].Id;
            near = near with { Sequence = near.Sequence + (ulong)random.Next(2) };
            switch (random.Next(100))
            {
                case < 60:
                    StreamId id = IdAfter(stream.LastId, random);
                    string[] fields = RandomFields(random);
                    stream.Append(id, Fields(fields), new StreamBlockLimits(maxEntries, maxBytes));
                    model.Add((id, string.Join(',', fields)));
                    break;
                case < 75:
                    Assert.Equal(model.RemoveAll(entry => entry.Id == near) == 1, stream.Delete(near));
                    Assert.False(stream.TryGetEntry(near, out _));
                    break;
                case < 80 when model.Count > 1:
                    // XSETID may move the last ID back over deleted entries.
                    Assert.True(stream.Delete(model[^1].Id));
                    model.RemoveAt(model.Count - 1);
                    stream.LastId = model[^1].Id;
                    break;
                case 80:
                    Assert.Equal(model.RemoveAll(entry => entry.Id < near), stream.Trim(new StreamTrim(MinId: near)));
                    break;
                case 81:
                    int keep = random.Next(model.Count + 1);
                    bool whole = random.Next(2) == 0;
                    long dropped = stream.Trim(new StreamTrim(keep, WholeBlocksOnly: whole));
                    Assert.InRange(dropped, whole ? 0 : model.Count - keep, model.Count - keep);
                    model.RemoveRange(0, (int)dropped);
                    break;
                case 82:
                    stream = AuditedCopyOf(stream);
                    break;
                default:
                    StreamId low = random.Next(4) == 0 ? StreamId.Min : near;
                    StreamId high = random.Next(4) == 0 ? StreamId.Max : IdAfter(near, random);
                    var expected = model.Where(entry => entry.Id >= low && entry.Id <= high).ToList();
                    Assert.Equal(expected, Read(stream.Range(low, high)));
                    Assert.Equal(Enumerable.Reverse(expected), Read(stream.Range(low, high, reverse: true)));
                    break;
            }

            Assert.Equal(model.Count, stream.Length);
            Assert.Equal(model.FirstOrDefault().Id, stream.FirstId);
        }

        stream.Trim(new StreamTrim(MaxLength: 0));
        Assert.Empty(BlocksOf(stream));
    }

    // The expected figures are what Redis 7.4.1 gives for the same entries and settings.
    [Theory]
    [InlineData(100, 4096, 62, 1950)]
    [InlineData(0, 300, 1133, 1996)]
    [InlineData(7, 0, 429, 1995)]
    [InlineData(0, 20000, 13, 1935)]
    public void Blocks_end_where_Redis_ends_its_nodes(int maxEntries, int maxBytes, int blocks, int trimmed)
    {
        StreamValue stream = NewStream();
        for (long i = 1; i <= 3000; i++)
        {
            string[] fields = i % 9 == 0
                ? ["other", $"{i}"]
                : ["n", (i % 2 == 0 ? "-" : "") + (i * i * i), "text", new string('x', (int)(i % 140))];
            stream.Append(new((ulong)(i * i), (ulong)(i % 5)), Fields(fields), new(maxEntries, maxBytes));
        }

        Assert.Equal(blocks, stream.BlockCount);
        Assert.Equal(trimmed, stream.Trim(new StreamTrim(1000, WholeBlocksOnly: true)));
    }

    [Fact]
    public void An_entry_and_its_delivery_take_few_bytes()
    {
        const int Entries = 20_000;
        StreamValue stream = NewStream();
        for (int i = 0; i < Entries; i++)
        {
            stream.Append(IdAt(i), Fields("sensor", $"{i % 50}", "reading", $"{i * 7}"), StreamBlockLimits.Default);
        }

        long unread = stream.MemoryUsage;
        ConsumerGroup group = stream.AddGroup("group"u8, default, 0)!.Value;
        StreamConsumer? consumer = group.AddConsumer("consumer"u8, 0);
        for (int i = 0; i < Entries; i++)
        {
            group.Assign(IdAt(i), consumer, deliveryTime: 1_800_000_000_000 + (i / 100), deliveryCount: 1);
        }

        Assert.InRange((double)unread / Entries, 6, 10);
        Assert.InRange((double)(stream.MemoryUsage - unread) / Entries, 4, ConsumerGroup.UsualPendingEntryBytes + 1);

        static StreamId IdAt(int i) => new(1_800_000_000_000 + ((ulong)i / 50), (ulong)i % 50);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2500)]
    public void Pending_entries_match_a_dictionary_and_a_copy_stays_apart(int firstOrderedStep)
    {
        const byte Nobody = 4;
        var random = new Random(5);
        StreamValue stream = NewStream();
        ConsumerGroup group = stream.AddGroup("group"u8, new StreamId(3, 4), 7)!.Value;
        SortedDictionary<StreamId, (byte Owner, long Time, long Step)> model = [];
        for (int step = 0; step < 5000; step++)
        {
            var id = new StreamId((ulong)random.Next(600), 0);
            byte owner = (byte)random.Next(Nobody + 1);
            StreamConsumer? consumer =
                owner == Nobody ? null : group.AddConsumer([owner], step) ?? group.FindConsumer([owner]);
            if (step == firstOrderedStep)
            {
                group.KeepDeliveryOrder();
            }
            else if (random.Next(400) == 0 && consumer is not null)
            {
                group.RemoveConsumer(consumer.Value);
                model = new(model.Where(pair => pair.Value.Owner != owner).ToDictionary());
            }
            else if (random.Next(3) == 0)
            {
                Assert.Equal(model.Remove(id), group.RemovePending(id));
            }
            else
            {
                model[id] = (owner, random.Next(50), step);
                group.Assign(id, consumer, model[id].Time, deliveryCount: step);
            }
        }

        ConsumerGroup copy = AuditedCopyOf(stream).FindGroup("group"u8)!.Value;
        stream.RemoveGroup(group);
        Assert.Empty(BlocksOf(stream));

        Assert.Equal((new StreamId(3, 4), 7), (copy.LastDeliveredId, copy.EntriesRead));
        Assert.Equal(model, Read(copy.PendingFrom(StreamId.Min)));
        Assert.Equal(
            from pair in model where pair.Value.Owner == Nobody orderby pair.Value.Step select pair.Key,
            copy.ListReleased());
        Assert.Equal(
            model.OrderBy(pair => (pair.Value.Owner == Nobody ? -1 : pair.Value.Time, pair.Value.Step)),
            Read(copy.PendingByDelivery()));
        foreach (StreamConsumer consumer in copy.Consumers)
        {
            byte name = consumer.Name[0];
            Assert.Equal(model.Where(pair => pair.Value.Owner == name), Read(copy.PendingFrom(default, consumer)));
        }

        static List<KeyValuePair<StreamId, (byte, long, long)>> Read(PendingCursor pending)
        {
            List<KeyValuePair<StreamId, (byte, long, long)>> entries = [];
            foreach (PendingEntry entry in pending)
            {
                byte owner = entry.Consumer?.Name[0] ?? Nobody;
                entries.Add(new(entry.Id, (owner, entry.DeliveryTime, entry.DeliveryCount)));
            }

            return entries;
        }
    }

    public void Dispose() => _keyspace.Dispose();

    private static List<BlockId> BlocksOf(StreamValue stream)
    {
        BlockAudit.VerifyValue(stream.Blocks, stream.ListBlocks);
        List<BlockId> found = [];
        stream.ListBlocks(found);
        return found.FindAll(block => block != BlockId.None);
    }

    private StreamValue NewStream() => _keyspace[0].NewValue<StreamValue>();

    private StreamValue AuditedCopyOf(StreamValue stream)
    {
        BlockAudit.VerifyValue(stream.Blocks, stream.ListBlocks);
        StreamValue copy = NewStream();
        copy.Open(default, stream.Blocks.Copy());
        return copy;
    }

    private static StreamId IdAfter(StreamId id, Random random) => random.Next(3) == 0
        ? id with { Sequence = id.Sequence + 1 }
        : new StreamId(id.Milliseconds + (1UL << random.Next(50)), (ulong)random.NextInt64() >> random.Next(64));

    private static string[] RandomFields(Random random) => random.Next(4) == 0
        ? [new string('n', random.Next(200)), "", "007", "-0", "b", RandomNumber(random)]
        : ["a", new string('v', random.Next(3) * 70)];

    private static string RandomNumber(Random random) =>
        $"{random.NextInt64(long.MinValue, long.MaxValue) >> random.Next(64)}";

    private static StreamFieldList Fields(params string[] fields) => new([.. fields.Select(Encoding.ASCII.GetBytes)]);

    private static List<(StreamId, string)> Read(StreamCursor cursor)
    {
        List<(StreamId, string)> entries = [];
        while (cursor.MoveNext())
        {
            StreamEntry entry = cursor.Current;
            List<string> fields = [];
            foreach (StreamEntry.Field field in entry)
            {
                fields.AddRange(Encoding.ASCII.GetString(field.Name), Encoding.ASCII.GetString(field.Value));
            }

            entries.Add((entry.Id, string.Join(',', fields)));
        }

        return entries;
    }
}
