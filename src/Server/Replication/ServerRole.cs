using RespLru.Blocking;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Storage;

namespace RespLru.Replication;

/// <summary>Turns this server from a primary into a replica, and back.</summary>
/// <remarks>
/// The <c>replicaof</c> setting changes at once, so that a CONFIG REWRITE in the same transaction sees it, as Sentinel
/// needs. The rest follows when the command has ended, so that no transaction is split between two roles.
/// </remarks>
internal sealed class ServerRole(
    ConnectionServices services, Keyspace keyspace, Admission admission, ClientList clients, BlockedClients blocked,
    ReplicationStream stream, ReplicaList replicas, PrimaryLink link, ServerEvents events)
{
    private const string Unblocked =
        "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)";

    private readonly RoleRules _rules = new(services.Settings, replicas, link);
    private bool _hasStarted;
    private bool _watchesLocalWrites;

    /// <summary>The server that this one follows, or null for a primary.</summary>
    public ServerAddress? Primary => services.Settings.Replication.Primary;

    public LocalWrites LocalWrites { get; } = new(keyspace, services.Timers);

    public void Follow(ServerAddress primary) => Change(primary);

    public void Promote() => Change(null);

    public void ApplySettings()
    {
        admission.Enable(_rules, _rules.HasAnyToApply);
        keyspace.Expirer.OnlyHides = Primary is not null;
        bool isWritableReplica = Primary is not null && !services.Settings.Replication.IsReadOnly;
        if (isWritableReplica != _watchesLocalWrites)
        {
            // Not in mid-command, when the observer would still hear of the command's end.
            _watchesLocalWrites = isWritableReplica;
            services.Dispatcher.AfterCommand(() => WatchLocalWrites(isWritableReplica));
        }

        if (!_hasStarted && Primary is not null)
        {
            // The link waits for the loop, by when the snapshot on disk has been loaded and the port is known.
            services.Loop.Post(MoveLink);
        }

        _hasStarted = true;
    }

    /// <summary>Lets a replica that restarts from its own snapshot go on from where that was taken.</summary>
    public void Resume(IReadOnlyDictionary<string, string> notes)
    {
        // A log holds more than the snapshot at its start, and a limit may have dropped keys from it.
        if (link.Address is null
            && services.Settings is { Replication.LeavesEvictionToPrimary: true, AppendOnly: false }
            && ReplicationStream.PositionIn(notes) is { } position)
        {
            stream.Adopt(position, ReplicationStream.DatabaseIn(notes));
        }
    }

    private void Change(ServerAddress? primary)
    {
        services.Settings.Replication = services.Settings.Replication with { Primary = primary };
        services.Dispatcher.AfterCommand(() =>
        {
            MoveLink();
            events.RaiseSettingsChanged();
        });
    }

    private void WatchLocalWrites(bool isOn)
    {
        services.Dispatcher.RemoveObserver(LocalWrites);
        keyspace.Expirer.OnlyHides = Primary is not null;
        if (isOn)
        {
            services.Dispatcher.AddObserver(LocalWrites);
        }
    }

    private void MoveLink()
    {
        if (Primary == link.Address || services.Loop.IsStopping)
        {
            return;
        }

        if (Primary is null)
        {
            link.Close();
            stream.Branch();
            if (stream.IsKept)
            {
                replicas.StartPublishing();
            }

            services.Log.Promoted();
            return;
        }

        if (link.Address is null)
        {
            stream.StopPublishing();
            ReleaseBlockedClients();
        }

        services.Log.Following(Primary);
        link.Open(Primary);
    }

    // They wait to write, or for replicas of a primary that this no longer is.
    private void ReleaseBlockedClients()
    {
        foreach (Client client in clients.ToList())
        {
            if (blocked.Unblock(client, Unblocked))
            {
                client.CloseAfterReply();
            }
        }
    }
}
