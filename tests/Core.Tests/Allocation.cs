namespace RespLru;

/// <summary>Measures what code allocates once it is warm.</summary>
internal static class Allocation
{
    /// <summary>
    /// The fewest bytes of several runs. Now and then the runtime charges a thread a few bytes of its own, while code
    /// that allocates does so every time.
    /// </summary>
    public static long LeastOf(Action action)
    {
        long least = long.MaxValue;
        for (int run = 0; run < 5; run++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            action();
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        return least;
    }
}
