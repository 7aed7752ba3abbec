using RespLru.Eviction;

namespace RespLru.Advice;

/// <summary>A cache's policy and limits, where 0 means no limit.</summary>
internal readonly record struct CacheSetup(MaxMemoryPolicy Policy, long MaxMemory, long MaxKeys);

/// <summary>The hit ratios that a cache would have had, and what follows from them.</summary>
internal sealed class SizingAdvice
{
    private const int MinSampledReads = 1000;
    private const int MinSampledKeys = 50;

    /// <summary>A smaller difference, in points, may be chance, and is no reason to change anything.</summary>
    private const double WorthwhileGain = 1;

    public required CacheSetup Setup { get; init; }

    /// <summary>The multiples of the present limits, in rising order. One of them is 1.</summary>
    public required double[] Scales { get; init; }

    /// <summary>The present policy is among them.</summary>
    public required MaxMemoryPolicy[] Policies { get; init; }

    /// <summary>For each policy, one for each scale.</summary>
    public required double[][] HitPercents { get; init; }

    /// <summary>The reads that the figures stand for.</summary>
    public required long Reads { get; init; }

    /// <summary>How many of those the real cache hit.</summary>
    public required double ObservedHitPercent { get; init; }

    /// <summary>The reads in the smallest sample.</summary>
    public required long SampledReads { get; init; }

    /// <summary>The keys in the smallest simulated cache.</summary>
    public required int SampledKeys { get; init; }

    public bool IsReliable => SampledReads >= MinSampledReads && SampledKeys >= MinSampledKeys;

    /// <summary>The policy with the most hits at this limit; the present one unless it is clearly behind.</summary>
    public MaxMemoryPolicy BestPolicy =>
        Policies.MaxBy(policy => HitPercent(policy, 1) + (policy == Setup.Policy ? WorthwhileGain : 0));

    public double HitPercent(MaxMemoryPolicy policy, double scale) =>
        HitPercents[Array.IndexOf(Policies, policy)][Array.IndexOf(Scales, scale)];

    public string Sentence()
    {
        if (!IsReliable)
        {
            return SampledReads < MinSampledReads
                ? Text($"Too little traffic to advise: of {Reads:N0} reads, {SampledReads:N0} were sampled, ")
                    + Text($"and {MinSampledReads:N0} are needed.")
                : Text($"Too little to advise: the sample holds {SampledKeys} keys and needs {MinSampledKeys}; ")
                    + "for a cache of so few keys, use resplru simulate.";
        }

        MaxMemoryPolicy best = BestPolicy;
        string policy = best == Setup.Policy
            ? Text($"Keep {best.Name()}, which hits {HitPercent(best, 1):F1}%")
            : Text($"Switch to {best.Name()}, which would hit {HitPercent(best, 1):F1}% ")
                + Text($"where {Setup.Policy.Name()} hits {HitPercent(Setup.Policy, 1):F1}%");
        return Text($"{policy}; {LimitAdvice(best)} (estimated from {Reads:N0} reads).");
    }

    private static string Text(FormattableString text) => FormattableString.Invariant(text);

    private static string NameOf(double scale) => scale switch
    {
        0.25 => "a quarter of the limit",
        0.5 => "half the limit",
        2 => "twice the limit",
        _ => Text($"{scale} times the limit"),
    };

    /// <summary>Names the smallest limit that does about as well as the largest.</summary>
    private string LimitAdvice(MaxMemoryPolicy policy)
    {
        double most = HitPercent(policy, Scales[^1]);
        double enough = Scales.First(scale => HitPercent(policy, scale) > most - WorthwhileGain);
        string outcome = Text($"{NameOf(enough)} would hit {HitPercent(policy, enough):F1}%");
        return enough switch
        {
            < 1 => $"{outcome}, so it can be lowered",
            1 => "a higher limit would gain less than a point",
            _ => outcome,
        };
    }
}
