namespace RespLru.Bench.Scenarios;

/// <summary>Whether the process, and not only its own accounting, stays near <c>maxmemory</c>.</summary>
internal static class MemoryLimit
{
    private const int Megabyte = 1024 * 1024;
    private const int HotKeySpacing = 100;
    private const int TouchesPerLimit = 16;

    private static readonly int[] ValueSizes = [100, 60_000, 1_000, 20_000, 300, 5_000];
    private static readonly int[] CollectionSizes = [200, 500, 1_000, 2_000, 5_000];

    public static void Run(Trial trial)
    {
        Measure(trial, "Values shifting between 100 B and 60 KB, 128mb", 128, ShiftValueSizes);
        foreach (CollectionType type in CollectionType.All)
        {
            Measure(trial, $"One {type.Name} after another, 256mb", 256, CollectionsThenStrings(trial, type));
        }

        Action<Client, int> sortedSets = CollectionsThenStrings(trial, CollectionType.SortedSet);
        Measure(trial, "Sorted sets, 1gb", 1024, sortedSets);

        // This is the limit that .NET sets itself in a container of 256 MB.
        Measure(trial.WithHeapLimit(192 * Megabyte), "Sorted sets, 200mb, heap limited to 192 MB", 200, sortedSets);
        MeasurePendingEntries(trial);
    }

    /// <summary>Writes collections of one type, of 200 to 5,000 elements in turn. An element has 32 bytes.</summary>
    public static void WriteCollections(Client client, CollectionType type, int elements)
    {
        string prefix = StringKeys.Noise(20);
        for (int key = 0, written = 0; written < elements; key++)
        {
            int count = CollectionSizes[key % CollectionSizes.Length];
            type.Queue(client, Word.Numbered("collection:", key), count, prefix, first: written);
            written += count;
        }

        client.Drain();
    }

    private static int Limit(Trial trial, int megabytes) => Math.Max(trial.Scaled(megabytes * Megabyte), 8 * Megabyte);

    private static string[] Evicting(int limit) => ["--maxmemory", $"{limit}", "--maxmemory-policy", "allkeys-lru"];

    private static void Measure(Trial trial, string label, int megabytes, Action<Client, int> load)
    {
        if (!trial.Wants(label))
        {
            return;
        }

        int limit = Limit(trial, megabytes);
        var growth = new Metric($"{label}: peak growth", "× limit", Target.AtMost(1.2));
        var stall = new Metric($"{label}: longest wait", "ms", Target.AtMostRedis(1));
        trial.OnFreshServers(Evicting(limit), server =>
        {
            long before = server.ResidentBytes;
            double wait = StallProbe.LongestWaitDuring(server, () => load(server.Client, limit));
            trial.Record(growth, server, (double)(server.PeakResidentBytes - before) / limit);
            trial.Record(stall, server, wait);
        });
    }

    /// <summary>9M elements, and then 400 MB of 4 KB strings, which must fit where the collections were.</summary>
    private static Action<Client, int> CollectionsThenStrings(Trial trial, CollectionType type) => (client, _) =>
    {
        WriteCollections(client, type, trial.Scaled(9_000_000));
        string value = StringKeys.Noise(4096);
        SampleData.Repeat(client, trial.Scaled(100_000), (_, key) => client.Queue("SET", StringKeys.Key(key), value));
    };

    /// <summary>Reading makes a stream grow too. A second row shows whether it was evicted to make room.</summary>
    private static void MeasurePendingEntries(Trial trial)
    {
        const string Label = "Three groups read 400,000 entries without XACK, 32mb";
        const int EntriesPerRead = 1_000;
        if (!trial.Wants(Label))
        {
            return;
        }

        int limit = Limit(trial, 32);
        int entries = trial.Scaled(400_000);
        var used = new Metric($"{Label}: peak used_memory", "× limit", Target.AtMost(1.15));
        var kept = new Metric($"{Label}: read before any eviction", "%") { IsRate = true };
        trial.OnFreshServers(Evicting(limit), server =>
        {
            Client client = server.Client;
            SampleData.Repeat(client, entries, SampleData.AddToStream);
            SampleData.Repeat(client, 3, (_, group) => client.Queue("XGROUP", "CREATE", "stream", group, 0));
            long peak = 0;
            int read = 0;
            try
            {
                for (int turn = 0; read < 3 * entries; turn++, read += EntriesPerRead)
                {
                    client.Call(
                        "XREADGROUP", "GROUP", turn % 3, "reader", "COUNT", EntriesPerRead, "STREAMS", "stream", ">");
                    peak = Math.Max(peak, client.Info("memory", "used_memory"));
                }
            }
            catch (BenchException error) when (error.Message.Contains("NOGROUP", StringComparison.Ordinal))
            {
                // The stream has been evicted.
            }

            trial.Record(used, server, (double)peak / limit);
            trial.Record(kept, server, Math.Min(100, 100.0 * read / (3 * entries)));
        });
    }

    /// <summary>Replaces the contents with each size in turn. The hot keys pin pages of every earlier size.</summary>
    private static void ShiftValueSizes(Client client, int limit)
    {
        int written = 0;
        foreach (int size in ValueSizes)
        {
            string value = StringKeys.Noise(size);
            for (int step = 0; step < TouchesPerLimit * 5 / 4; step++)
            {
                for (int end = written + 1 + (limit / TouchesPerLimit / (size + 50)); written < end; written++)
                {
                    client.Queue("SET", StringKeys.Key(written), value);
                }

                for (int hot = 0; hot < written; hot += HotKeySpacing)
                {
                    client.Queue("TOUCH", StringKeys.Key(hot));
                }
            }
        }

        client.Drain();
    }
}
