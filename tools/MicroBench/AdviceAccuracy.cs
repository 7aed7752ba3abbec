using RespLru.Bench.Load;
using RespLru.Bench.Servers;
using RespLru.Cli.Advise;
using RespLru.Cli.Simulate;
using RespLru.Storage;
using static RespLru.MicroBench.SyntheticLoads;

namespace RespLru.MicroBench;

/// <summary>A server's live advice beside the full simulator, at every size and under every policy.</summary>
/// <remarks>Each start of a server samples other keys, so each load is run on several.</remarks>
internal static class AdviceAccuracy
{
    private const int Servers = 3;
    private const int KeyLength = 16;
    private const double AllowedError = 2;

    private static readonly Load[] Loads =
    [
        new("Zipf, 3M reads", new(20_000), (random, _) => Zipf(random, 200_000), Requests: 3_000_000),
        new("Zipf", new(5000), (random, _) => Zipf(random, 200_000)),
        new("Zipf over shifting keys", new(20_000), (random, i) => Zipf(random, 100_000) + (i / 200_000 * 100_000)),
        new("mild skew", new(100_000), (random, _) => (int)(1e6 * Math.Pow(random.NextDouble(), 4))),
        new("Zipf, log-normal sizes", new(16 << 20, InBytes: true), (random, _) => Zipf(random, 200_000)),
    ];

    public static bool Run(Peer respLru)
    {
        Report.Header("load", "keys", "limit", "mean error", "largest error: median run", "worst run");
        double worstMedian = 0;
        foreach (Load load in Loads)
        {
            (Trace trace, string[] values) = Build(load);
            Dictionary<(string, CacheSize), double> simulated = [];
            double[][] errors = [.. Enumerable.Range(0, Servers)
                .Select(_ => Errors(Replay(trace, values, load.Limit, respLru), trace, simulated))];
            double[] largest = [.. errors.Select(run => run.Max()).Order()];
            worstMedian = Math.Max(worstMedian, largest[Servers / 2]);
            Report.Row(
                load.Name, $"{trace.KeyCount:N0}", $"{load.Limit}", $"{errors.Average(run => run.Average()):F1}",
                $"{largest[Servers / 2]:F1}", $"{largest[^1]:F1}");
        }

        return Report.Check("in the median run, every estimate is within 2 points", worstMedian <= AllowedError);
    }

    /// <summary>The simulator is given the size that each key takes in the server, with its index.</summary>
    private static (Trace Trace, string[] Values) Build(Load load)
    {
        var random = new Random(1);
        var trace = new Trace();
        List<string> values = [""];
        for (int i = 0; i < load.Requests; i++)
        {
            uint key = trace.NumberOf(BitConverter.GetBytes(load.KeyAt(random, i)));
            if (key == values.Count)
            {
                values.Add(new string('v', load.Limit.InBytes ? 1 + (int)LogNormal(random, 300, 1) : 1));
            }

            trace.Add(key, KeyAction.Read, (uint)Evictor.Footprint(KeyLength, values[(int)key].Length));
        }

        trace.CompleteSizes();
        return (trace, [.. values]);
    }

    private static HitRatios Replay(Trace trace, string[] values, CacheSize limit, Peer respLru)
    {
        using var server = Server.Start(respLru, ["--maxmemory-advice", "yes", $"--{limit.Directive}", $"{limit}"]);
        foreach (TraceEvent next in trace.Events)
        {
            server.Client.Queue("SET", StringKeys.Key(next.Key), values[next.Key], "NX", "GET");
        }

        server.Client.Drain();
        using var query = new ServerQuery();
        query.Connect("127.0.0.1", server.Port);
        return new AdviceReply(query.Call("MEMORY", "ADVICE")).Ratios;
    }

    private static double[] Errors(HitRatios advice, Trace trace, Dictionary<(string, CacheSize), double> simulated)
    {
        List<double> errors = [];
        foreach (Curve curve in advice.Curves)
        {
            foreach ((CacheSize size, double estimate) in advice.Sizes.Zip(curve.Percents))
            {
                if (!simulated.TryGetValue((curve.Name, size), out double percent))
                {
                    percent = 100.0 * SimulatedPolicy.Find(curve.Name)!.Replay(trace, size).Reads / trace.Reads;
                    simulated[(curve.Name, size)] = percent;
                }

                errors.Add(Math.Abs(estimate - percent));
            }
        }

        return [.. errors];
    }

    private sealed record Load(string Name, CacheSize Limit, Func<Random, int, int> KeyAt, int Requests = 1_000_000);
}
