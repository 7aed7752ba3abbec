using RespLru.Bench.Load;
using RespLru.Bench.Servers;

namespace RespLru.MicroBench;

/// <summary>The server's CPU for a GET, with live advice on beside a server that has it off.</summary>
/// <remarks>
/// Keys are read at random, and just fit, so that the smaller simulated caches keep evicting. That costs the most.
/// </remarks>
internal static class AdviceCost
{
    private const int Pairs = 13;
    private const double AllowedRatio = 1.05;

    /// <summary>One whole cycle of the bursts in which the smaller caches are simulated.</summary>
    private const int Requests = 1_500_000;

    public static bool Run(Peer respLru)
    {
        Report.Header("keys", "off (ns)", "on / off", "on / off, in the first 1.5M reads");
        double worst = 0;
        foreach (int keys in new[] { 1_000_000, 100_000, 10_000 })
        {
            using var off = Server.Start(respLru, ["--maxkeys", $"{keys}"]);
            using var on = Server.Start(respLru, ["--maxkeys", $"{keys}", "--maxmemory-advice", "yes"]);
            StringKeys.Fill(off, keys);
            StringKeys.Fill(on, keys);
            var workload = new Workload("GET", "GET", StringKeys.RandomKey) { Keyspace = keys, Requests = Requests };
            var generator = new RedisBenchmark(workload, TimeSpan.FromSeconds(1));
            List<double> offs = [];
            double first = Ratio();
            double ratio = Report.Median(Pairs, Ratio);
            Report.Row($"{keys:N0}", $"{offs.Order().ElementAt(offs.Count / 2):N0}", $"{ratio:F2}", $"{first:F2}");
            worst = Math.Max(worst, ratio);

            double Ratio()
            {
                offs.Add(generator.Run(off).CpuNanoseconds);
                return generator.Run(on).CpuNanoseconds / offs[^1];
            }
        }

        return Report.Check("advice adds at most 5% to a GET", worst <= AllowedRatio);
    }
}
