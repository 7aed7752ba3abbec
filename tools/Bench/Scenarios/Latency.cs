using HdrHistogram;

namespace RespLru.Bench.Scenarios;

/// <summary>
/// A shared machine pauses every process for milliseconds, in bursts that last seconds. So the servers take many short
/// turns, and meet the same bursts. A median of those would hide a rare pause, so all turns are pooled as well.
/// </summary>
internal static class Latency
{
    private const int RequestsPerSecond = 20_000;
    private const int TurnsPerRound = 10;

    public static void Run(Trial trial)
    {
        int keys = trial.Scaled(StringKeys.Million);
        var random = new Random(1);
        trial.WithServers([], server => StringKeys.Fill(server, keys), servers =>
        {
            Measure(trial, servers, "GET", client => client.Send("GET", StringKeys.Key(random.Next(keys))));
            Measure(
                trial,
                trial.Prepare(servers.Where(server => server.Peer.Kind != PeerKind.Garnet), LimitToPresentSize),
                "SET that evicts",
                client => client.Send("SET", StringKeys.Key(random.Next(keys, int.MaxValue)), StringKeys.Value));
        });
    }

    private static void LimitToPresentSize(Server server) => server.Client.Call(
        "CONFIG", "SET", "maxmemory-policy", "allkeys-lru", "maxmemory", server.Client.Info("memory", "used_memory"));

    private static void Measure(Trial trial, IEnumerable<Server> servers, string label, Action<Client> send)
    {
        if (!trial.Wants(label))
        {
            return;
        }

        (double Percentile, Metric Metric)[] rows =
        [
            (50, new($"{label}, p50", "µs")),
            (99, new($"{label}, p99", "µs")),
            (99.9, new($"{label}, p99.9", "µs", Target.AtMostRedis(1))),
        ];
        Dictionary<Server, LongHistogram> pooled = [];
        trial.Interleave(servers, Sample, TurnsPerRound);
        var overall = new Metric($"{label}, p99.9 of all turns", "µs");
        foreach ((Server server, LongHistogram latencies) in pooled.Where(pair => pair.Value.TotalCount > 0))
        {
            trial.Record(overall, server, latencies.GetValueAtPercentile(99.9) / 1000.0);
        }

        void Sample(Server server)
        {
            // The first turn is the warm-up, and is long enough for a compiler to finish.
            bool isFirst = pooled.TryAdd(server, FixedRateLoad.NewHistogram());
            TimeSpan length = trial.SampleLength * (isFirst ? 2 : 0.5);
            LongHistogram latencies = FixedRateLoad.Run(server, RequestsPerSecond, length, send);
            if (!isFirst)
            {
                pooled[server].Add(latencies);
                foreach ((double percentile, Metric metric) in rows)
                {
                    trial.Record(metric, server, latencies.GetValueAtPercentile(percentile) / 1000.0);
                }
            }
        }
    }
}
