using System.Globalization;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Protocol;

namespace RespLru.Replication;

/// <summary>How far a replica has come with its primary, in the order of events.</summary>
internal enum LinkState
{
    /// <summary>Waiting to try again.</summary>
    Down,
    Connecting,
    Handshake,
    ReceivingSnapshot,
    LoadingSnapshot,
    Up,
}

/// <summary>One connection to the primary: the handshake, perhaps a snapshot, and then the stream.</summary>
internal sealed class PrimaryConnection : IConnectionInput, IDisposable
{
    /// <summary>One read, and so the primary's share of a turn.</summary>
    private const int ReadBytes = 128 * 1024;

    private readonly PrimaryLink _link;
    private readonly ConnectionServices _services;
    private readonly ReplicationStream _stream;
    private readonly FullSyncLoader _loader;
    private readonly LinkClock _clock;
    private readonly OutputBuffer _input;
    private readonly Handshake _handshake;
    private readonly StreamApplier _applier;
    private SnapshotReceiver? _snapshot;
    private string _failure = "the connection was closed";
    private bool _isResumeQueued;
    private bool _owesAcknowledgement;
    private bool _hasLostTrack;

    public PrimaryConnection(
        PrimaryLink link, ConnectionServices services, ReplicationStream stream, FullSyncLoader loader,
        LinkClock clock, Transport transport, Func<ReplyWriter, Handshake> greet)
    {
        (_link, _services, _stream, _loader, _clock) = (link, services, stream, loader, clock);
        _input = new OutputBuffer(services.Buffers);
        Client = new Connection(services, transport, ClientRole.Primary, this).Client;
        Client.Options |= ClientOptions.RepliesOff;
        Client.Reply.ErrorWritten += NoteError;
        _applier = new StreamApplier(services, Client, stream);
        _handshake = greet(Client.Reply);
        HeardAt = clock.Now;
        Client.EndPush();
    }

    public Client Client { get; }

    public LinkState State { get; private set; } = LinkState.Handshake;

    /// <summary>When the primary last sent anything, on the <see cref="LinkClock"/>.</summary>
    public long HeardAt { get; private set; }

    /// <summary>The snapshot that is on its way, if one is.</summary>
    public SnapshotReceiver? Snapshot => _snapshot;

    public long HeldBytes => _input.Length;

    public bool AwaitsLargeWord => false;

    public int Receive(Transport transport)
    {
        int count = transport.Receive(_input.GetSpan(ReadBytes)[..ReadBytes]);
        if (count > 0)
        {
            _input.Advance(count);
            HeardAt = _clock.Now;
        }

        return count;
    }

    public void RunCommands()
    {
        try
        {
            _isResumeQueued &= _services.Dispatcher.IsBusy;
            if (_input.HasOverflowed)
            {
                _input.Clear();
                throw new LinkException("more than 2 GB of its commands waited to be run");
            }

            Advance();
        }
        catch (Exception error) when (error is LinkException or IOException or ProtocolException)
        {
            if (error is LinkException { IsRefusal: true })
            {
                _link.Refused(error.Message);
            }

            _hasLostTrack |= error is ProtocolException;
            Fail(error.Message);
        }

        // The same bytes would only fail in the same way, so the next attempt must start from a snapshot.
        if (_hasLostTrack)
        {
            _stream.Forget();
        }
    }

    /// <summary>Has the offset reported once the commands that have been received have run.</summary>
    public void AcknowledgeSoon() => _owesAcknowledgement = true;

    public void Acknowledge()
    {
        _owesAcknowledgement = false;
        if (State == LinkState.Up && !Client.IsClosed)
        {
            string offset = _stream.Offset.ToString(CultureInfo.InvariantCulture);
            Handshake.Send(Client.Reply, _link.SyncedOffset() is { } synced
                ? ["REPLCONF", "ACK", offset, "FACK", synced.ToString(CultureInfo.InvariantCulture)]
                : ["REPLCONF", "ACK", offset]);
            Client.EndPush();
        }
    }

    /// <summary>Shows the primary that this replica is alive, at a time when it has no offset to report.</summary>
    public void KeepAlive()
    {
        if (State == LinkState.LoadingSnapshot && !Client.IsClosed)
        {
            Client.Reply.Output.Write("\n"u8);
            Client.EndPush();
        }
    }

    public void Fail(string reason)
    {
        _failure = Client.IsClosed ? _failure : reason;
        Client.Close();
    }

    public void Release()
    {
        Dispose();
        _applier.Release();
        _input.Clear();
        _link.Lost(this, _failure);
    }

    public void Dispose() => _snapshot?.Dispose();

    private void Advance()
    {
        if (_services.Dispatcher.IsBusy)
        {
            // A script or a load is on the stack, so the data must stay as it is.
            LimitHeldInput();
            if (!_isResumeQueued)
            {
                _isResumeQueued = true;
                Client.Connection!.QueueResume();
            }

            return;
        }

        // A command that was held may be about to run, and may end this link. It must not do so between our commands.
        _services.Dispatcher.Settle();
        while (State == LinkState.Handshake && !Client.IsClosed && ReplicationText.TakeLine(_input) is { } line)
        {
            if (_handshake.Take(line))
            {
                EndHandshake();
            }
        }

        if (State == LinkState.ReceivingSnapshot && !Client.IsClosed && _snapshot!.Take(_input))
        {
            State = LinkState.LoadingSnapshot;
        }

        if (_link.IsHeld)
        {
            LimitHeldInput();
        }
        else if (State == LinkState.LoadingSnapshot)
        {
            // Not from here, because a connection whose commands are running can neither send nor receive.
            _services.Loop.Defer(Load);
        }
        else if (State == LinkState.Up)
        {
            ApplyStream();
        }
    }

    private void EndHandshake()
    {
        if (_handshake.Snapshot is null)
        {
            BeginStream();
        }
        else
        {
            _snapshot = new SnapshotReceiver(_services.Settings.Dir);
            State = LinkState.ReceivingSnapshot;
        }

        _link.Accepted();
    }

    private void Load()
    {
        if (Client.IsClosed || _link.IsHeld || _snapshot is null)
        {
            return;
        }

        // The load must own the snapshot, since the connection may be released in the middle of it.
        using SnapshotReceiver snapshot = _snapshot;
        _snapshot = null;
        try
        {
            _loader.Load(snapshot.Spool, _handshake.Snapshot!.Value, KeepAlive);
            HeardAt = _clock.Now;
            if (!Client.IsClosed)
            {
                BeginStream();
                Client.Connection!.QueueResume();
            }
        }
        catch (Exception error) when (error is IOException or LinkException)
        {
            Fail(error.Message);
        }
        finally
        {
            // Whatever went wrong, nothing else would end this state.
            if (State == LinkState.LoadingSnapshot)
            {
                Fail("its snapshot could not be loaded");
            }
        }
    }

    private void BeginStream()
    {
        if (_stream.Database >= _services.Settings.Databases)
        {
            _stream.Forget();
            throw new LinkException("it writes to a database past the databases directive");
        }

        Client.Database = Client.Context.Keyspace[_stream.Database];
        State = LinkState.Up;
        Acknowledge();
        _link.Established();
    }

    private void ApplyStream()
    {
        _applier.Apply(_input);
        if (!_hasLostTrack)
        {
            _link.Advanced();
        }

        if (_owesAcknowledgement)
        {
            Acknowledge();
        }
    }

    private void LimitHeldInput()
    {
        if (_input.Length > _services.Settings.ClientQueryBufferLimit)
        {
            throw new LinkException("more than client-query-buffer-limit of its commands waited to be run");
        }
    }

    private void NoteError(string error)
    {
        _link.NoteReplayError(Client.LastCommand is null ? "command" : Client.Context.Command.Name, error);

        // After a failed SELECT, every later command would go to the wrong database.
        if (error == Errors.NoSuchDatabaseText)
        {
            _hasLostTrack = true;
            Fail("it writes to a database past the databases directive");
        }
    }
}
