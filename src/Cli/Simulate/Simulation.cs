using RespLru.Eviction;

namespace RespLru.Cli.Simulate;

/// <summary>The hits of each policy at each size, and what follows from them.</summary>
internal sealed class Simulation
{
    /// <summary>A smaller lead, in points, is no reason to leave the default policy.</summary>
    private const double NegligibleLead = 0.5;

    /// <summary>A size is enough when it gets this share of the hits of an unlimited cache.</summary>
    private const double EnoughShare = 0.9;

    private const int DefaultSizeCount = 8;

    private static readonly int[] RoundNumbers = [1, 2, 5, 10, 20, 50, 100, 200, 500];

    private readonly Dictionary<(SimulatedPolicy Policy, CacheSize Size), Hits> _hits = [];
    private readonly int _unlimitedHits;

    /// <summary>Runs every replay, on all cores.</summary>
    /// <param name="trace">A trace with at least one read.</param>
    /// <param name="policies">The policies to replay beside LRU and the optimum, or none for the server's.</param>
    /// <param name="sizes">The limits, all in one unit, or none to choose some that suit the trace.</param>
    /// <param name="progress">Is told the share of the replays that have finished.</param>
    public Simulation(
        Trace trace,
        IReadOnlyList<SimulatedPolicy> policies,
        IReadOnlyList<CacheSize> sizes,
        Action<double>? progress = null)
    {
        Trace = trace;
        Sizes = sizes.Count > 0 ? [.. sizes.Distinct().OrderBy(size => size.Amount)] : RoundSizes(trace);
        Policies = Choose(policies, trace.HasSizes, Sizes[0].InBytes);
        _unlimitedHits = SimulatedPolicy.Lru.CountHits(trace, int.MaxValue);
        Parallel.ForEach(
            Policies.SelectMany(policy => Sizes.Select(size => (policy, size))),
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            run =>
            {
                Hits hits = run.policy.Replay(trace, run.size);
                lock (_hits)
                {
                    _hits[run] = hits;
                    progress?.Invoke((double)_hits.Count / (Policies.Count * Sizes.Count));
                }
            });
    }

    public Trace Trace { get; }

    public IReadOnlyList<SimulatedPolicy> Policies { get; }

    /// <summary>In rising order.</summary>
    public IReadOnlyList<CacheSize> Sizes { get; }

    public HitRatios ReadsHit => Tabulate(Percent);

    public HitRatios BytesHit => Tabulate(BytePercent);

    public Hits Hits(SimulatedPolicy policy, CacheSize size) => _hits[(policy, size)];

    public double Percent(SimulatedPolicy policy, CacheSize size) => 100.0 * Hits(policy, size).Reads / Trace.Reads;

    public string Recommendation()
    {
        if (_unlimitedHits == 0)
        {
            return "No read in this trace could have been a hit, so no policy or size would help.";
        }

        SimulatedPolicy best = Policies.Where(policy => policy.Setting is not null).MaxBy(LeadOverLru)!;
        best = LeadOverLru(best) < NegligibleLead ? SimulatedPolicy.Lru : best;
        CacheSize size =
            Sizes.FirstOrDefault(size => Hits(best, size).Reads >= EnoughShare * _unlimitedHits, Sizes[^1]);
        string reason = best == SimulatedPolicy.Lru
            ? "which no policy tried beats by half a point on average"
            : $"which beats allkeys-lru by {LeadOverLru(best):F1} points on average";
        return $"Use {best.Setting!.Value.Name()}, {reason}: with {size.Directive} {size} it hits "
            + $"{Percent(best, size):F1}% of reads, and an unlimited cache would hit "
            + $"{100.0 * _unlimitedHits / Trace.Reads:F1}%.{BytesGivenUp(best, size)}";
    }

    /// <summary>GDSF needs sizes, and Belady's rule is the optimum only for a limit in keys.</summary>
    private static SimulatedPolicy[] Choose(IReadOnlyList<SimulatedPolicy> wanted, bool hasSizes, bool inBytes) =>
    [
        .. SimulatedPolicy.All.Where(policy => policy == SimulatedPolicy.Optimum ? !inBytes
            : wanted.Count > 0 ? wanted.Contains(policy) || policy == SimulatedPolicy.Lru
            : policy.Setting is not null && (hasSizes || policy != SimulatedPolicy.Gdsf)),
    ];

    /// <summary>The largest of 1, 2, 5, 10, 20 and so on that the trace can fill. After 500b comes 1kb.</summary>
    private static CacheSize[] RoundSizes(Trace trace)
    {
        long total = trace.HasSizes ? trace.DistinctBytes : trace.KeyCount;
        List<long> sizes = [];
        for (long unit = 1; unit <= total; unit *= trace.HasSizes ? 1024 : 1000)
        {
            sizes.AddRange(RoundNumbers.Select(number => number * unit));
        }

        return
        [
            .. sizes.TakeWhile(size => size <= total)
                .TakeLast(DefaultSizeCount)
                .Select(size => new CacheSize(size, trace.HasSizes)),
        ];
    }

    private double BytePercent(SimulatedPolicy policy, CacheSize size) =>
        100.0 * Hits(policy, size).Bytes / Trace.BytesRead;

    private HitRatios Tabulate(Func<SimulatedPolicy, CacheSize, double> percent) => new(
        Sizes,
        [
            .. Policies.Select(policy => new Curve(
                policy.Name,
                policy.Colour,
                IsSetting: policy.Setting is not null,
                [.. Sizes.Select(size => percent(policy, size))])),
        ]);

    private string BytesGivenUp(SimulatedPolicy chosen, CacheSize size)
    {
        SimulatedPolicy other =
            Policies.Where(policy => policy.Setting is not null).MaxBy(policy => BytePercent(policy, size))!;
        return Trace.HasSizes && BytePercent(other, size) - BytePercent(chosen, size) >= NegligibleLead
            ? $" It hits {BytePercent(chosen, size):F1}% of bytes there, "
                + $"where {other.Setting!.Value.Name()} hits {BytePercent(other, size):F1}%."
            : "";
    }

    private double LeadOverLru(SimulatedPolicy policy) =>
        Sizes.Average(size => Percent(policy, size) - Percent(SimulatedPolicy.Lru, size));
}
