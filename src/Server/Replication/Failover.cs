using RespLru.Blocking;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Values;

namespace RespLru.Replication;

/// <summary>FAILOVER: a primary swaps roles with one of its replicas, and no write is lost.</summary>
/// <remarks>
/// Writes are held until a replica has applied them all. The primary then follows that replica, and asks it in the
/// handshake to take over. The held writes get READONLY, or run after all if the failover is given up.
/// </remarks>
internal sealed class Failover(
    ConnectionServices services, ClientPause pause, ReplicationStream stream, ReplicaList replicas, PrimaryLink link,
    ServerRole role)
{
    private ServerAddress? _target;
    private ServerTimer? _timer;

    public bool IsRunning { get; private set; }

    public bool IsHandingOver => link.HandOver is not null;

    /// <param name="target">The replica to promote, or null for the first that catches up.</param>
    /// <param name="deadline">When to stop waiting for it to catch up, on the server's clock.</param>
    /// <param name="force">Whether to promote the target then all the same.</param>
    public void Start(ServerAddress? target, long deadline, bool force)
    {
        (IsRunning, _target) = (true, target);
        pause.HoldWrites();
        replicas.Acknowledged += Review;
        if (deadline != Value.Never)
        {
            _timer = services.Timers.Add(
                deadline, force ? () => HandOver(target!) : () => Abort("no replica caught up in time"));
        }

        services.Dispatcher.AfterCommand(() =>
        {
            Review();
            if (!IsHandingOver)
            {
                stream.RequestAcknowledgements();
            }
        });
    }

    public void Abort(string reason)
    {
        services.Log.FailoverAborted(reason);
        if (IsHandingOver)
        {
            role.Promote();
        }

        End();
    }

    private void Review()
    {
        if (IsRunning && !IsHandingOver
            && replicas.All.FirstOrDefault(replica => replica.IsOnline && replica.AppliedOffset == stream.Offset
                && (_target is null ? replica.Address.Port > 0 : replica.Address == _target)) is { } ready)
        {
            HandOver(ready.Address);
        }
    }

    private void HandOver(ServerAddress target)
    {
        _timer?.Cancel();
        link.HandOver = refusal =>
        {
            if (refusal is null)
            {
                End();
            }
            else
            {
                Abort(refusal);
            }
        };
        role.Follow(target);
    }

    private void End()
    {
        _timer?.Cancel();
        (IsRunning, _timer, link.HandOver) = (false, null, null);
        replicas.Acknowledged -= Review;
        pause.ReleaseWrites();
    }
}
