namespace RespLru.Engine.Statistics;

/// <summary>A tally of the calls that the slow log has taken, which outlasts their entries.</summary>
internal readonly record struct SlowCalls(long Count, long TotalMicroseconds, long LongestMicroseconds)
{
    public SlowCalls With(long microseconds) =>
        new(Count + 1, TotalMicroseconds + microseconds, Math.Max(LongestMicroseconds, microseconds));
}
