using RespLru.Eviction;

namespace RespLru.Cli.Simulate;

/// <summary>The reads that hit in one replay, and the bytes of those reads.</summary>
internal readonly record struct Hits(int Reads, long Bytes);

/// <summary>Replays a trace through the server's own policy code, from an empty cache.</summary>
internal static class PolicyReplay
{
    public static Hits Run(Trace trace, CacheSize limit, MaxMemoryPolicy kind, bool lfuAges = true)
    {
        var cache = new SimulatedCache(kind, trace.KeyCount, lfuAges: lfuAges)
        {
            Limit = limit.InBytes ? (long.MaxValue, limit.Amount) : (limit.Amount, long.MaxValue),
        };
        ReadOnlySpan<TraceEvent> events = trace.Events;
        (int reads, long bytes) = (0, 0);
        for (int now = 0; now < events.Length; now++)
        {
            (uint key, uint size) = (events[now].Key, trace.SizeAt(now));
            if (events[now].Action == KeyAction.Delete)
            {
                cache.Remove(key);
            }
            else if (cache.Holds(key))
            {
                cache.Use(key);
                cache.Resize(key, size);
                (reads, bytes) = events[now].Action == KeyAction.Read ? (reads + 1, bytes + size) : (reads, bytes);
            }
            else
            {
                cache.Put(key, size);
            }
        }

        return new Hits(reads, bytes);
    }
}
