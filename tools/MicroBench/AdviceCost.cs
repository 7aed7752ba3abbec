using RespLru.Bench.Load;
using RespLru.Bench.Servers;

namespace RespLru.MicroBench;

/// <summary>The server's CPU for a GET, with live advice on and off in turn in one process.</summary>
/// <remarks>
/// Keys are read at random, and just fit, so that the smaller simulated caches keep evicting. That costs the most.
/// </remarks>
internal static class AdviceCost
{
    private const int Pairs = 7;
    private const double AllowedRatio = 1.05;

    private static readonly TimeSpan SampleLength = TimeSpan.FromSeconds(0.3);

    public static bool Run(Peer respLru)
    {
        Report.Header("keys", "pipeline", "off (ns)", "on / off");
        double worst = 0;
        foreach ((int keys, int pipeline) in new[] { (1_000_000, 16), (100_000, 16), (10_000, 16), (10_000, 1) })
        {
            using var server = Server.Start(respLru, ["--maxkeys", $"{keys}"]);
            StringKeys.Fill(server, keys);
            var workload = new Workload("GET", "GET", StringKeys.RandomKey) { Pipeline = pipeline, Keyspace = keys };
            var generator = new RedisBenchmark(workload, SampleLength);
            List<double> offs = [];
            double ratio = Report.Median(Pairs, () =>
            {
                offs.Add(Nanoseconds("no"));
                return Nanoseconds("yes") / offs[^1];
            });
            Report.Row($"{keys:N0}", $"{pipeline}", $"{offs.Order().ElementAt(Pairs / 2):N0}", $"{ratio:F2}");
            worst = Math.Max(worst, ratio);

            // The sample shrinks to its final share only as it meets the keys, so a first run is thrown away.
            double Nanoseconds(string advice)
            {
                server.Client.Call("CONFIG", "SET", "maxmemory-advice", advice);
                generator.Run(server);
                return generator.Run(server).CpuNanoseconds;
            }
        }

        return Report.Check("advice adds at most 5% to a GET", worst <= AllowedRatio);
    }
}
