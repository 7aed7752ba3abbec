using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Engine;

/// <summary>The work that no command asks for: timers, expiry, a backlog of eviction, compaction.</summary>
internal sealed class Housekeeping(Keyspace keyspace, TimerQueue timers, Dispatcher dispatcher)
{
    // Each slice takes about a tenth of a millisecond, which bounds what it adds to a client's wait.
    private const int KeysPerSlice = 128;
    private const int PagesPerSlice = 2;

    private long _deadlinesSeen;

    public long NextDeadline => Math.Min(timers.NextDeadline, keyspace.Expirer.NextDeadline);

    /// <summary>True when there is work to do that waits for no deadline.</summary>
    public bool HasBacklog => keyspace.Evictor.HasBacklog || keyspace.NeedsCompaction;

    public void RunSlice()
    {
        if (NextDeadline != Value.Never)
        {
            dispatcher.RefreshTime();

            // A turn may add far more deadlines than a slice holds, and expiry must not fall behind.
            long added = keyspace.Expirer.DeadlinesAdded - _deadlinesSeen;
            _deadlinesSeen += added;
            RunDue((int)Math.Min(KeysPerSlice + added, int.MaxValue));
        }

        keyspace.Evictor.EvictSome(KeysPerSlice);
        keyspace.Compact(PagesPerSlice);
    }

    /// <summary>Does all that is due, however much: for a clock that a test has moved on.</summary>
    public void CatchUp()
    {
        dispatcher.RefreshTime();
        RunDue(int.MaxValue);
    }

    private void RunDue(int maxKeys)
    {
        timers.RunDue(keyspace.ExpiredThrough);
        keyspace.Expirer.ExpireSome(maxKeys);
    }
}
