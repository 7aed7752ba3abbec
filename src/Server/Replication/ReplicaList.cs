using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Persistence;

namespace RespLru.Replication;

/// <summary>The replicas of this server: taking them on by a full or a partial sync, and feeding them.</summary>
internal sealed class ReplicaList
{
    private readonly ConnectionServices _services;
    private readonly SnapshotData _data;
    private readonly ReplicationStream _stream;
    private readonly LinkClock _clock;
    private readonly Func<bool> _isPaused;
    private readonly List<Replica> _replicas = [];
    private IDisposable? _beat;
    private long _pingedAt;
    private long _neededAt;

    public ReplicaList(
        ConnectionServices services, SnapshotData data, ReplicationStream stream, LinkClock clock, Func<bool> isPaused,
        ServerEvents events)
    {
        (_services, _data, _stream, _clock, _isPaused) = (services, data, stream, clock, isPaused);
        stream.Grew += Feed;
        stream.Renamed += () => _replicas.ForEach(replica => replica.Client.Close());
        events.ClientReset += Remove;
        events.SettingsChanged += Review;
        events.StatsReset += () => FullSyncs = PartialSyncs = RefusedPartialSyncs = 0;
    }

    /// <summary>A replica has said how far it has come.</summary>
    public event Action? Acknowledged;

    public IEnumerable<Replica> All => _replicas.Where(replica => !replica.Client.IsClosed);

    /// <summary>Those that are online, and have been heard from within <c>min-replicas-max-lag</c>.</summary>
    public int GoodCount { get; private set; }

    public long FullSyncs { get; private set; }

    public long PartialSyncs { get; private set; }

    public long RefusedPartialSyncs { get; private set; }

    private ReplicationSettings Settings => _services.Settings.Replication;

    /// <summary>Makes a replica of the client whose command is running, once that has ended.</summary>
    /// <param name="client">It gets no more replies.</param>
    /// <param name="request">What it has said of itself.</param>
    /// <param name="position">Where its data stands, if it has a history.</param>
    public void Add(Client client, ReplicaRequest request, ReplicationPosition? position) =>
        _services.Dispatcher.AfterCommand(() =>
        {
            if (!client.IsClosed)
            {
                client.Options |= ClientOptions.RepliesOff;
                Synchronize(client, request, position);
            }
        });

    public void Acknowledge(Replica replica, long applied, long synced)
    {
        replica.Acknowledge(applied, synced, _clock.Now);
        replica.Feed();
        Review();
        Acknowledged?.Invoke();
    }

    /// <summary>Starts to keep this primary's history, for replicas that it has or may soon have.</summary>
    public void StartPublishing()
    {
        _stream.StartPublishing();
        _neededAt = _clock.Now;
        KeepBeating();
    }

    private void Synchronize(Client client, ReplicaRequest request, ReplicationPosition? position)
    {
        _stream.Flush();
        bool continues = position is not null && !request.WantsSnapshotOnly && _stream.CanContinueFrom(position.Value);
        if (Settings.Primary is null && !request.WantsSnapshotOnly)
        {
            StartPublishing();
        }

        long offset = continues ? position!.Value.Offset : _stream.Offset;
        var replica = new Replica(client, request, _stream.Backlog, offset, _clock.Now);
        client.OutputSource = replica;
        _pingedAt = _replicas.Count == 0 ? _clock.Now : _pingedAt;
        _replicas.Add(replica);
        if (continues)
        {
            PartialSyncs++;
            _services.Log.ReplicaContinues(replica.Address, _stream.Offset - offset);
            client.Reply.Status(request.KnowsBranches ? $"CONTINUE {_stream.Id}" : "CONTINUE");
        }
        else
        {
            RefusedPartialSyncs += position is null ? 0 : 1;
            SendSnapshot(replica, request);
        }

        replica.Feed();
        Review();
        KeepBeating();
    }

    private void SendSnapshot(Replica replica, ReplicaRequest request)
    {
        FullSyncs++;
        _services.Log.ReplicaNeedsSnapshot(replica.Address);
        if (request.Acknowledges)
        {
            replica.Client.Reply.Status($"FULLRESYNC {_stream.Id} {_stream.Offset}");
        }

        SnapshotSender sender =
            replica.BeginSnapshot(cause => _services.Log.ReplicaDropped(replica.Address, cause.Message));
        CapturePump.Start(_services.Loop, new SnapshotCapture(_data, sender, request.WantsKeys), sender);
    }

    private void Feed()
    {
        foreach (Replica replica in _replicas)
        {
            replica.Feed();
        }

        TrimBacklog();
    }

    private void TrimBacklog()
    {
        long needed = _stream.Backlog.End - Settings.BacklogBytes;
        foreach (Replica replica in _replicas)
        {
            needed = replica.Client.IsClosed ? needed : Math.Min(needed, replica.NextOffset);
        }

        _stream.Backlog.DropBefore(needed);
    }

    private void Remove(Client client)
    {
        if (client.OutputSource is Replica replica)
        {
            // After RESET it would be sent replies in the middle of its stream.
            client.Close();
            client.OutputSource = null;
            replica.Dispose();
            _replicas.Remove(replica);
            _neededAt = _clock.Now;
            _services.Log.ReplicaLeft(replica.Address);
            Review();
        }
    }

    private void Review()
    {
        GoodCount = 0;
        foreach (Replica replica in _replicas)
        {
            bool isInTouch = _clock.SecondsSince(replica.AcknowledgedAt) <= Settings.MaxLagSeconds;
            GoodCount += replica.IsOnline && isInTouch ? 1 : 0;
        }

        TrimBacklog();
    }

    private void KeepBeating()
    {
        if (_replicas.Count > 0 || _stream.IsPublishing)
        {
            _beat ??= _clock.After(LinkClock.BeatMilliseconds, Beat);
        }
    }

    private void Beat()
    {
        _beat = null;
        foreach (Replica replica in _replicas)
        {
            if (replica.Beat(_clock.Now) > Settings.TimeoutSeconds * 1000L)
            {
                _services.Log.ReplicaDropped(replica.Address, "it was silent for longer than repl-timeout");
                replica.Client.Close();
            }
        }

        // A pause promises that the offset stands still, so that replicas can catch up with it.
        if (_replicas.Count > 0 && _clock.SecondsSince(_pingedAt) >= Settings.PingSeconds && !_isPaused())
        {
            _pingedAt = _clock.Now;
            _stream.Ping();
        }

        if (_replicas.Count == 0 && _stream.IsPublishing && Settings.BacklogSeconds > 0
            && _clock.SecondsSince(_neededAt) > Settings.BacklogSeconds)
        {
            _stream.Forget();
        }

        Review();
        KeepBeating();
    }
}
