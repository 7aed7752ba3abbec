using System.Net;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Replication;

/// <summary>
/// A client that follows this server: its snapshot, its place in the backlog, and what it has confirmed.
/// </summary>
internal sealed class Replica(Client client, ReplicaRequest request, Backlog backlog, long offset, long now)
    : IOutputSource, IDisposable
{
    // The client's buffer is filled to the high mark when it falls below the low one. The backlog has the rest.
    private const int LowBytes = 1 << 20;
    private const int HighBytes = 4 << 20;

    private readonly OutputBuffer _output = client.Reply.Output;
    private SnapshotSender? _snapshot;
    private bool _awaitsLoad;
    private long _progress;
    private long _progressAt = now;

    public Client Client => client;

    public ServerAddress Address { get; } = new(request.Host ?? HostOf(client), request.Port);

    /// <summary>True once the stream flows to it.</summary>
    public bool IsOnline => _snapshot is null && !_awaitsLoad && !request.WantsSnapshotOnly;

    /// <summary>The offset of the next byte that it needs from the backlog.</summary>
    public long NextOffset { get; private set; } = request.WantsSnapshotOnly ? long.MaxValue : offset;

    /// <summary>How much of the stream it has applied, or -1 until it says.</summary>
    public long AppliedOffset { get; private set; } = -1;

    /// <summary>How much of the stream is safe in its append-only log, or -1.</summary>
    public long SyncedOffset { get; private set; } = -1;

    /// <summary>On the <see cref="LinkClock"/>.</summary>
    public long AcknowledgedAt { get; private set; } = now;

    // A snapshot is made no faster than it is taken, so it does not count.
    public long OwedBytes => Math.Max(0, backlog.End - NextOffset) + (IsOnline ? _output.Length : 0);

    /// <summary>Holds the stream back until a snapshot has gone through the result.</summary>
    public SnapshotSender BeginSnapshot(Action<Exception> failed) =>
        _snapshot = new SnapshotSender(client, request.KnowsEndMark, cause =>
        {
            if (cause is null)
            {
                EndSnapshot();
            }
            else
            {
                failed(cause);
                client.Close();
            }
        });

    public void Acknowledge(long applied, long synced, long now)
    {
        if (_snapshot is null)
        {
            (AppliedOffset, SyncedOffset) = (Math.Max(applied, AppliedOffset), synced);
            AcknowledgedAt = now;
            _awaitsLoad = false;
        }
    }

    /// <summary>
    /// Has what is new in the backlog sent in this turn, or closes the client if it is past its limit.
    /// </summary>
    public void Feed()
    {
        // What is written while its own command runs would be dropped with the reply. The send fetches it instead.
        if (!client.IsExecuting)
        {
            Refill();
        }

        client.Connection!.QueueSend();
        client.Connection.EnforceOutputLimit();
    }

    public void Refill()
    {
        if (client.IsClosed)
        {
            return;
        }

        _snapshot?.Refill();
        if (IsOnline && _output.Length < LowBytes)
        {
            while (NextOffset < backlog.End && _output.Length < HighBytes)
            {
                ReadOnlySpan<byte> bytes = backlog.Read(NextOffset);
                _output.Write(bytes);
                NextOffset += bytes.Length;
            }
        }
    }

    /// <summary>Comes once a second. Returns for how many milliseconds it has shown no sign of life.</summary>
    public long Beat(long now)
    {
        _snapshot?.KeepAlive();

        // Sending proves nothing once the snapshot has gone, since pings fit in the socket's buffer for hours.
        IConnection connection = client.Connection!;
        long progress = connection.BytesReceived + (_snapshot is null ? 0 : connection.BytesSent);
        if (progress != _progress || (IsOnline && !request.Acknowledges))
        {
            (_progress, _progressAt) = (progress, now);
        }

        return now - _progressAt;
    }

    public void Dispose() => _snapshot?.Dispose();

    private static string HostOf(Client client) =>
        IPEndPoint.TryParse(client.RemoteAddress, out IPEndPoint? peer) ? peer.Address.ToString() : "?";

    private void EndSnapshot()
    {
        Dispose();
        _snapshot = null;

        // Redis looks for the end mark only at the end of a read, so nothing may follow it until the replica answers.
        _awaitsLoad = request.KnowsEndMark;
        if (request.WantsSnapshotOnly)
        {
            client.CloseAfterReply();
        }
    }
}
