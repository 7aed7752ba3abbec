using RespLru.Blocking;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Network.Tls;
using RespLru.Persistence;

namespace RespLru.Replication;

/// <summary>
/// Builds the parts of replication. None of them does anything until the server has a replica or is one.
/// </summary>
internal sealed class ReplicationParts
{
    public ReplicationParts(
        ConnectionServices services, TlsServices tls, Acceptor acceptor, SnapshotData data, AppendOnlyLog log,
        EffectStream effects, Admission admission, ClientList clients, BlockedClients blocked, ClientPause pause,
        ServerEvents events)
    {
        Clock = new LinkClock(services.Loop);
        Stream = new ReplicationStream(services, effects);

        // Before the list of replicas, so that it hears of a closed client while that is still known as a replica.
        Traffic = new LinkTraffic(LinkedClients, events);
        Replicas = new ReplicaList(services, data, Stream, Clock, () => pause.IsActive, events);
        var loader = new FullSyncLoader(data, services.Loop, admission, Stream, events);
        Link = new PrimaryLink(services, tls, acceptor, Stream, loader, pause, Clock, events);
        Role = new ServerRole(services, data.Keyspace, admission, clients, blocked, Stream, Replicas, Link, events);
        Failover = new Failover(services, pause, Stream, Replicas, Link, Role);
        Acknowledgements = new Acknowledgements(services.Dispatcher, blocked, Stream, Replicas, log, events);
        Migrations = new Migrations(services, tls, pause, Clock, events);
        Link.SyncedOffset = new LogProgress(services.Loop, log, Stream, Link).Measure;
        data.Annotations = Stream.Mark;
        data.Loaded = Role.Resume;
        events.Stopped += Stream.Forget;
        events.SettingsChanged += Role.ApplySettings;
    }

    public LinkClock Clock { get; }

    public ReplicationStream Stream { get; }

    public ReplicaList Replicas { get; }

    public PrimaryLink Link { get; }

    public ServerRole Role { get; }

    public Failover Failover { get; }

    public Acknowledgements Acknowledgements { get; }

    public Migrations Migrations { get; }

    public LinkTraffic Traffic { get; }

    private IEnumerable<Client> LinkedClients() =>
        Replicas.All.Select(replica => replica.Client).Concat(Link.Connection is { } link ? [link.Client] : []);
}
