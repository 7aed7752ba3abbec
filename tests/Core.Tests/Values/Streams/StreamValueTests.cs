using System.Text;
using RespLru.Values.Streams;

namespace RespLru.Core.Tests.Values.Streams;

public sealed class StreamValueTests
{
    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(2, 5, 0)]
    [InlineData(3, 100, 4096)]
    [InlineData(4, 0, 0)]
    public void Entries_match_a_list(int seed, int maxEntries, int maxBytes)
    {
        var random = new Random(seed);
        var stream = new StreamValue();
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
                    stream = (StreamValue)stream.Clone();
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
        Assert.InRange(stream.MemoryUsage - new StreamValue().MemoryUsage, 0, 100);
    }

    // The expected figures are what Redis 7.4.1 gives for the same entries and settings.
    [Theory]
    [InlineData(100, 4096, 62, 1950)]
    [InlineData(0, 300, 1133, 1996)]
    [InlineData(7, 0, 429, 1995)]
    [InlineData(0, 20000, 13, 1935)]
    public void Blocks_end_where_Redis_ends_its_nodes(int maxEntries, int maxBytes, int blocks, int trimmed)
    {
        var stream = new StreamValue();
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
    public void Memory_usage_is_what_a_copy_allocates()
    {
        var stream = new StreamValue();
        for (ulong i = 1; i <= 1000; i++)
        {
            stream.Append(new StreamId(i, 0), Fields("field", "value"), StreamBlockLimits.Default);
            ConsumerGroup group = stream.AddGroup(Encoding.ASCII.GetBytes($"group{i}"), default, 0)!;
            group.Assign(new StreamId(i, 0), group.AddConsumer("consumer"u8, 0)!, 0, 1);
        }

        stream.Clone();
        long before = GC.GetAllocatedBytesForCurrentThread();
        long reported = stream.Clone().MemoryUsage;
        Assert.InRange((double)reported / (GC.GetAllocatedBytesForCurrentThread() - before), 0.97, 1.01);
    }

    [Fact]
    public void Pending_entries_match_a_dictionary_and_a_copy_stays_apart()
    {
        var random = new Random(5);
        var stream = new StreamValue();
        ConsumerGroup group = stream.AddGroup("group"u8, new StreamId(3, 4), 7)!;
        SortedDictionary<StreamId, (byte Owner, long Time, long Count)> model = [];
        for (int step = 0; step < 5000; step++)
        {
            var id = new StreamId((ulong)random.Next(600), 0);
            byte owner = (byte)random.Next(4);
            StreamConsumer consumer = group.AddConsumer([owner], step) ?? group.Consumers.Find([owner])!;
            if (random.Next(400) == 0)
            {
                group.RemoveConsumer(consumer);
                model = new(model.Where(pair => pair.Value.Owner != owner).ToDictionary());
            }
            else if (random.Next(3) == 0 && model.Remove(id))
            {
                group.RemovePending(group.Pending.Find(id)!);
            }
            else
            {
                group.Assign(id, consumer, step, step + 1);
                model[id] = (owner, step, step + 1);
            }
        }

        ConsumerGroup copy = ((StreamValue)stream.Clone()).Groups.Find("group"u8)!;
        Assert.Equal(model, Read(group.Pending));
        group.RemoveConsumer(group.Consumers.First!);
        stream.RemoveGroup(group);
        Assert.InRange(stream.MemoryUsage - new StreamValue().MemoryUsage, 0, 100);

        Assert.Equal((new StreamId(3, 4), 7), (copy.LastDeliveredId, copy.EntriesRead));
        Assert.Equal(model, Read(copy.Pending));
        foreach (StreamConsumer consumer in copy.Consumers)
        {
            Assert.Equal(model.Where(pair => pair.Value.Owner == consumer.Name[0]), Read(consumer.Pending));
        }
    }

    private static StreamId IdAfter(StreamId id, Random random) => random.Next(3) == 0
        ? id with { Sequence = id.Sequence + 1 }
        : new StreamId(id.Milliseconds + (1UL << random.Next(50)), (ulong)random.NextInt64() >> random.Next(64));

    private static string[] RandomFields(Random random) => random.Next(4) == 0
        ? [new string('n', random.Next(200)), "", "b", $"{random.Next()}"]
        : ["a", new string('v', random.Next(3) * 70)];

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

    private static List<KeyValuePair<StreamId, (byte, long, long)>> Read(OrderedList<StreamId, PendingEntry> pending)
    {
        List<KeyValuePair<StreamId, (byte, long, long)>> entries = [];
        foreach (PendingEntry entry in pending)
        {
            entries.Add(new(entry.Id, (entry.Consumer.Name[0], entry.DeliveryTime, entry.DeliveryCount)));
        }

        return entries;
    }
}
