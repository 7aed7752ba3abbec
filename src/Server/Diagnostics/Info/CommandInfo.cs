using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Engine.Statistics;
using static System.FormattableString;

namespace RespLru.Diagnostics.Info;

/// <summary>The sections of INFO that have a line for each command or error code.</summary>
internal sealed class CommandInfo(ServerSettings settings, ServerStats serverStats)
{
    public void WriteCalls(InfoText info)
    {
        foreach ((Command command, CommandStats stats) in serverStats.Used)
        {
            double total = StopwatchTicks.ToMicroseconds(stats.ElapsedTicks);
            info.Add(
                "cmdstat_" + command.Name,
                Invariant($"calls={stats.Calls},usec={total:F0},usec_per_call={total / Math.Max(1, stats.Calls):F2},")
                    + $"rejected_calls={stats.RejectedCalls},failed_calls={stats.FailedCalls}"
                    + (stats.SlowCalls.Count > 0 && !settings.RedisVersion.IsBefore8 ? Describe(stats.SlowCalls) : ""));
        }

        static string Describe(SlowCalls slow) =>
            Invariant($",slowlog_count={slow.Count},slowlog_time_ms_sum={slow.TotalMicroseconds / 1e3:F2},")
                + Invariant($"slowlog_time_ms_max={slow.LongestMicroseconds / 1e3:F2}");
    }

    public void WriteErrors(InfoText info)
    {
        foreach ((string code, long count) in serverStats.Errors.ByCode)
        {
            info.Add("errorstat_" + code, $"count={count}");
        }
    }

    public void WriteLatencies(InfoText info)
    {
        IReadOnlyList<double> percentiles = settings.LatencyTrackingInfoPercentiles;
        foreach ((Command command, CommandStats stats) in serverStats.Used)
        {
            if (settings.LatencyTracking && stats.Latencies is { } latencies)
            {
                IEnumerable<string> figures =
                    from percentile in percentiles
                    let microseconds = StopwatchTicks.ToMicroseconds(latencies.TicksAt(percentile))
                    select Invariant($"p{percentile:0.######}={microseconds:F3}");
                info.Add("latency_percentiles_usec_" + command.Name, string.Join(',', figures));
            }
        }
    }
}
