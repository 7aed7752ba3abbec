using BitFaster.Caching.Lfu;
using BitFaster.Caching.Scheduler;
using RespLru.Cli.Simulate;

namespace RespLru.MicroBench;

/// <summary>Every policy's hit ratio on real and synthetic traffic, beside BitFaster's W-TinyLFU.</summary>
internal static class PolicyComparison
{
    private const string Rival = "ConcurrentLfu";

    /// <summary>These traces have no sizes. <see cref="SizedComparison"/> is for GDSF.</summary>
    private static readonly SimulatedPolicy[] Policies = [.. SimulatedPolicy.All.Except([SimulatedPolicy.Gdsf])];

    private static readonly string[] Columns = [.. Policies.Select(policy => policy.Name), Rival];

    public static bool Run(TraceFolder folder)
    {
        Report.Header(["trace", "keys", .. Columns]);
        List<Dictionary<string, double>> real = [];
        bool matchesReference = true;
        foreach (ReferenceRow row in folder.Rows())
        {
            Dictionary<string, double> percents = Measure(row.Name, row.Trace, row.Size);
            matchesReference &= row.Hits.All(known => percents[known.Key] == row.Percent(known.Value));
            real.Add(percents);
        }

        Report.Row(["mean", "", .. Columns.Select(column => $"{Mean(column):F1}")]);
        Report.Header(["load", "keys", .. Columns]);
        foreach ((string name, Trace trace) in SyntheticLoads.All())
        {
            Measure(name, trace, SyntheticLoads.Size);
        }

        return Report.Check("lru, lfu-unaged, arc and optimum equal hits.tsv", matchesReference)
            & Report.Check(
                "lfu and tinylfu are on no real trace more than 2 points below lru",
                real.All(row => Math.Min(row["lfu"], row["tinylfu"]) >= row["lru"] - 2))
            & Report.Check(
                $"tinylfu's mean is above those of lru and {Rival}",
                Mean("tinylfu") > Math.Max(Mean("lru"), Mean(Rival)));

        double Mean(string column) => real.Average(row => row[column]);
    }

    private static Dictionary<string, double> Measure(string name, Trace trace, int size)
    {
        Dictionary<string, double> percents = Policies.ToDictionary(
            policy => policy.Name, policy => 100.0 * policy.CountHits(trace, size) / trace.Reads);
        percents[Rival] = 100.0 * RivalHits(trace, size) / trace.Reads;
        Report.Row([name, $"{size:N0}", .. Columns.Select(column => $"{percents[column]:F1}")]);
        return percents;
    }

    /// <summary>Its upkeep runs in the foreground, so that the result does not depend on timing.</summary>
    private static int RivalHits(Trace trace, int size)
    {
        var cache = new ConcurrentLfu<uint, bool>(1, size, new ForegroundScheduler(), EqualityComparer<uint>.Default);
        int hits = 0;
        foreach (TraceEvent next in trace.Events)
        {
            if (cache.TryGet(next.Key, out _))
            {
                hits++;
            }
            else
            {
                cache.AddOrUpdate(next.Key, true);
            }
        }

        return hits;
    }
}
