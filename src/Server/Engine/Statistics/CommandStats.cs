namespace RespLru.Engine.Statistics;

/// <summary>One command's line in INFO commandstats.</summary>
internal sealed class CommandStats
{
    public long Calls { get; set; }

    /// <summary>In <see cref="System.Diagnostics.Stopwatch"/> ticks.</summary>
    public long ElapsedTicks { get; set; }

    /// <summary>Turned away before they ran.</summary>
    public long RejectedCalls { get; set; }

    /// <summary>Ran, and answered with an error.</summary>
    public long FailedCalls { get; set; }

    public SlowCalls SlowCalls { get; set; }

    /// <summary>Null until a call is timed with <c>latency-tracking</c> on.</summary>
    public LatencyHistogram? Latencies { get; set; }
}
