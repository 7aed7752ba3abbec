using System.Diagnostics;

namespace RespLru.Engine.Statistics;

/// <summary>Commands are timed in the stopwatch's own unit, which is converted only to be shown.</summary>
internal static class StopwatchTicks
{
    public static double ToMicroseconds(long ticks) => ticks * 1e6 / Stopwatch.Frequency;

    public static long FromMicroseconds(double microseconds) =>
        double.ConvertToInteger<long>(microseconds / 1e6 * Stopwatch.Frequency);
}
