using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Runtime;

/// <summary>The work that no command asks for: timers, expiry, a backlog of eviction, compaction.</summary>
internal sealed class Housekeeping(ServerState server)
{
    // Each slice takes about a tenth of a millisecond, which bounds what it adds to a client's wait.
    private const int KeysPerSlice = 128;
    private const int PagesPerSlice = 2;

    private readonly Keyspace _keyspace = server.Keyspace;
    private long _deadlinesSeen;

    public long NextDeadline => Math.Min(server.Timers.NextDeadline, _keyspace.Expirer.NextDeadline);

    /// <summary>True when there is work to do that waits for no deadline.</summary>
    public bool HasBacklog => _keyspace.Evictor.HasBacklog || _keyspace.Store.Arena.IsFragmented;

    public void RunSlice()
    {
        if (NextDeadline != Value.Never)
        {
            server.RefreshTime();

            // A turn may add far more deadlines than a slice holds, and expiry must not fall behind.
            long added = _keyspace.Store.Deadlines.AddedCount - _deadlinesSeen;
            _deadlinesSeen += added;
            RunDue((int)Math.Min(KeysPerSlice + added, int.MaxValue));
        }

        _keyspace.Evictor.EvictSome(KeysPerSlice);
        _keyspace.Store.Compact(PagesPerSlice);
    }

    /// <summary>Does all that is due, however much: for a clock that a test has moved on.</summary>
    public void CatchUp()
    {
        server.RefreshTime();
        RunDue(int.MaxValue);
    }

    private void RunDue(int maxKeys)
    {
        server.Timers.RunDue(_keyspace.ExpiredThrough);
        _keyspace.Expirer.ExpireSome(maxKeys);
    }
}
