namespace RespLru.Cli.Simulate;

/// <summary>
/// Belady's rule: evict the key whose next read is farthest away. Under a limit in keys, no cache that admits
/// every key gets more hits.
/// </summary>
/// <remarks>
/// A held key is known by the position of its next read, so a read hits if its position is still awaited. A key that
/// will be overwritten, deleted or never seen before any read is worth nothing, and its place counts as free.
/// </remarks>
internal static class BeladyReplay
{
    public static Hits Run(Trace trace, CacheSize limit)
    {
        ReadOnlySpan<TraceEvent> events = trace.Events;
        int[] nextReads = NextReads(trace);
        bool[] isAwaited = new bool[events.Length];

        // Negated, so that the farthest comes first. Positions that have passed sink to the bottom.
        var awaited = new PriorityQueue<int, int>();
        int held = 0;
        int hits = 0;
        long bytes = 0;
        for (int now = 0; now < events.Length; now++)
        {
            if (isAwaited[now])
            {
                hits++;
                bytes += trace.SizeAt(now);
                held--;
            }
            else if (held == limit.Amount && events[now].Action != KeyAction.Delete)
            {
                isAwaited[awaited.Dequeue()] = false;
                held--;
            }

            if (nextReads[now] is > 0 and int next)
            {
                isAwaited[next] = true;
                awaited.Enqueue(next, -next);
                held++;
            }

            if (awaited.Count > (2L * held) + 1024)
            {
                DropPassed(awaited, now);
            }
        }

        return new Hits(hits, bytes);
    }

    /// <summary>For each event that leaves its key held, the key's next event if that is a read; otherwise 0.</summary>
    private static int[] NextReads(Trace trace)
    {
        ReadOnlySpan<TraceEvent> events = trace.Events;
        int[] nextReads = new int[events.Length];
        int[] nextReadOfKey = new int[trace.KeyCount + 1];
        for (int now = events.Length - 1; now >= 0; now--)
        {
            ref int next = ref nextReadOfKey[events[now].Key];
            nextReads[now] = events[now].Action == KeyAction.Delete ? 0 : next;
            next = events[now].Action == KeyAction.Read ? now : 0;
        }

        return nextReads;
    }

    private static void DropPassed(PriorityQueue<int, int> awaited, int now)
    {
        (int, int)[] ahead = [.. awaited.UnorderedItems.Where(item => item.Element > now)];
        awaited.Clear();
        awaited.EnqueueRange(ahead);
    }
}
