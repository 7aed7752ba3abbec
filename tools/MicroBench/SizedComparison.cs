using RespLru.Cli.Simulate;

namespace RespLru.MicroBench;

/// <summary>GDSF beside an unrounded one on a heap, with heavy-tailed sizes laid over the real traces.</summary>
internal static class SizedComparison
{
    private const double AllowedGap = 0.5;
    private const double MaxBytes = 16 << 20;

    private static readonly SimulatedPolicy[] Policies =
        [SimulatedPolicy.Lru, SimulatedPolicy.Find("tinylfu")!, SimulatedPolicy.Gdsf];

    /// <summary>The limits, as shares of the bytes of all keys.</summary>
    private static readonly double[] Shares = [0.01, 0.05, 0.2];

    private static readonly (string Name, Func<Random, double> Draw)[] Distributions =
    [
        ("log-normal", random => SyntheticLoads.LogNormal(random, median: 2000, sigma: 1.5)),
        ("Pareto", random => 200 * Math.Pow(1 - random.NextDouble(), -1 / 1.1)),
    ];

    public static bool Run(TraceFolder folder)
    {
        string[] names = [.. Policies.Select(policy => policy.Name)];
        Report.Header(["trace", "sizes", "limit", .. names, "textbook", .. names.Select(name => $"bytes: {name}")]);
        double widestGap = 0;
        foreach (ReferenceRow row in folder.Rows().DistinctBy(row => row.Name))
        {
            foreach ((string name, Func<Random, double> draw) in Distributions)
            {
                Trace trace = WithSizes(row.Trace, draw);
                foreach (double share in Shares)
                {
                    var limit = new CacheSize((long)(share * trace.DistinctBytes), InBytes: true);
                    Hits[] hits = Array.ConvertAll(Policies, policy => policy.Replay(trace, limit));
                    int textbook = TextbookHits(trace, limit.Amount);
                    widestGap = Math.Max(widestGap, row.Percent(Math.Abs(textbook - hits[^1].Reads)));
                    Report.Row(
                    [
                        row.Name, name, $"{100 * share:F0}%", .. hits.Select(hit => $"{row.Percent(hit.Reads):F1}"),
                        $"{row.Percent(textbook):F1}",
                        .. hits.Select(hit => $"{100.0 * hit.Bytes / trace.BytesRead:F1}"),
                    ]);
                }
            }
        }

        return Report.Check(
            $"gdsf is within half a point of the textbook version (at most {widestGap:F2})", widestGap <= AllowedGap);
    }

    /// <summary>Gives each key one size, which has nothing to do with its popularity.</summary>
    private static Trace WithSizes(Trace plain, Func<Random, double> draw)
    {
        var random = new Random(1);
        uint[] sizes =
            [.. Enumerable.Range(0, plain.KeyCount + 1).Select(_ => (uint)Math.Clamp(draw(random), 1, MaxBytes))];
        var trace = new Trace();
        foreach (TraceEvent next in plain.Events)
        {
            trace.Add(trace.NumberOf(BitConverter.GetBytes(next.Key)), next.Action, sizes[next.Key]);
        }

        trace.CompleteSizes();
        return trace;
    }

    /// <summary>Exact priorities, with ties to the least recent. Like the server, it admits all that fits.</summary>
    private static int TextbookHits(Trace trace, long limit)
    {
        var queue = new PriorityQueue<uint, (double Priority, int Time)>();
        var held = new Dictionary<uint, (int Uses, int Time)>();
        (double age, long bytes, int hits) = (0, 0, 0);
        for (int now = 0; now < trace.Events.Length; now++)
        {
            (uint key, uint size) = (trace.Events[now].Key, trace.SizeAt(now));
            if (size > limit)
            {
                continue;
            }

            int uses = held.GetValueOrDefault(key).Uses + 1;
            hits += uses > 1 ? 1 : 0;
            bytes += uses > 1 ? 0 : size;
            while (bytes > limit && queue.TryDequeue(out uint victim, out (double Priority, int Time) queued))
            {
                // A key is queued again at each use, and only its latest place counts.
                if (held.TryGetValue(victim, out (int Uses, int Time) latest) && latest.Time == queued.Time)
                {
                    held.Remove(victim);
                    bytes -= trace.SizeAt(queued.Time);
                    age = queued.Priority;
                }
            }

            held[key] = (uses, now);
            queue.Enqueue(key, (age + ((double)uses / size), now));
        }

        return hits;
    }
}
