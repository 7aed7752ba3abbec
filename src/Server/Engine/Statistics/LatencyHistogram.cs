using System.Numerics;
using System.Runtime.CompilerServices;

namespace RespLru.Engine.Statistics;

/// <summary>Counts durations, to within one part in 16, in a fixed 5 KB.</summary>
/// <remarks>
/// A bucket is named by the position of a duration's highest set bit and by the four bits after it, as a
/// floating-point number is. So recording takes a bit scan and a shift. Durations below 32 ticks are exact.
/// </remarks>
internal sealed class LatencyHistogram
{
    private const int FractionBits = 4;
    private const int DurationBits = 42;
    private const long MaxTicks = (1L << DurationBits) - 1;

    private readonly long[] _counts = new long[(DurationBits - FractionBits + 1) << FractionBits];

    public long Count => _counts.Sum();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(long ticks)
    {
        ulong capped = Math.Min((ulong)ticks, MaxTicks);
        int shift = BitOperations.Log2((capped >> FractionBits) | 1);
        _counts[(shift << FractionBits) + (int)(capped >> shift)]++;
    }

    /// <summary>The buckets that are not empty, shortest first, each with the longest duration that it takes.</summary>
    public IEnumerable<(long Ticks, long Count)> Buckets()
    {
        for (int bucket = 0; bucket < _counts.Length; bucket++)
        {
            if (_counts[bucket] > 0)
            {
                int shift = Math.Max(0, (bucket >> FractionBits) - 1);
                long leadingBits = bucket - (shift << FractionBits);
                yield return (((leadingBits + 1) << shift) - 1, _counts[bucket]);
            }
        }
    }

    /// <summary>A duration that this percentage of the calls did not exceed.</summary>
    public long TicksAt(double percentile)
    {
        decimal wanted = (decimal)percentile * Count / 100;
        long seen = 0;
        return Buckets().FirstOrDefault(bucket => (seen += bucket.Count) >= wanted).Ticks;
    }
}
