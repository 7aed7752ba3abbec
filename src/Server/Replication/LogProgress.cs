using RespLru.Network;
using RespLru.Persistence;

namespace RespLru.Replication;

/// <summary>
/// Works out how much of the stream is safe in a replica's append-only log, for the primary's WAITAOF.
/// </summary>
/// <remarks>
/// The log counts in its own units. So a moment is noted in both, and when the disk has reached it the primary is told.
/// </remarks>
internal sealed class LogProgress
{
    private readonly AppendOnlyLog _log;
    private readonly ReplicationStream _stream;
    private (long LogPosition, long Offset)? _awaited;
    private long? _synced;

    public LogProgress(EventLoop loop, AppendOnlyLog log, ReplicationStream stream, PrimaryLink link)
    {
        (_log, _stream) = (log, stream);
        stream.Renamed += () => (_awaited, _synced) = (null, null);
        log.Synced += () =>
        {
            // Later in the turn, since one of the primary's commands may be running.
            if (link.Connection is { } connection && log.SyncedPosition >= _awaited?.LogPosition)
            {
                loop.Defer(connection.Acknowledge);
            }
        };
    }

    /// <summary>The offset up to which the stream is on disk, or null if none of it is known to be.</summary>
    public long? Measure()
    {
        if (_awaited is { } awaited && _log.SyncedPosition >= awaited.LogPosition)
        {
            (_synced, _awaited) = (awaited.Offset, null);
        }

        if (_log.SyncedPosition >= _log.Position)
        {
            return _synced = _stream.Offset;
        }

        _awaited ??= (_log.Position, _stream.Offset);
        return _log.SyncedPosition < 0 ? null : _synced;
    }
}
