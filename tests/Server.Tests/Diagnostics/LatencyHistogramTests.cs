using RespLru.Engine.Statistics;

namespace RespLru.Tests.Diagnostics;

public sealed class LatencyHistogramTests
{
    [Fact]
    public void Percentiles_are_within_a_sixteenth_of_a_sorted_list()
    {
        var random = new Random(7);
        var histogram = new LatencyHistogram();
        long[] ticks = [.. Enumerable.Range(0, 1000).Select(_ => random.NextInt64(1L << random.Next(42))).Order()];
        Array.ForEach(ticks, histogram.Record);
        for (int rank = 1; rank <= ticks.Length; rank++)
        {
            long exact = ticks[rank - 1];
            Assert.InRange(histogram.TicksAt(rank / 10.0), exact, exact + (exact / 16));
        }
    }

    [Fact]
    public void A_duration_past_the_last_bucket_is_still_counted()
    {
        var histogram = new LatencyHistogram();
        histogram.Record(long.MaxValue);
        Assert.Equal([((1L << 42) - 1, 1L)], histogram.Buckets());
    }
}
