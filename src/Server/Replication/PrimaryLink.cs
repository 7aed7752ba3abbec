using System.Net.Sockets;
using RespLru.Blocking;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Network.Tls;

namespace RespLru.Replication;

/// <summary>A replica's tie to its primary: it connects, watches for silence, and connects again.</summary>
internal sealed class PrimaryLink
{
    // A lost link is tried again at once, and then after waits that double up to a beat.
    private const int FirstWaitMilliseconds = 5;

    private readonly ConnectionServices _services;
    private readonly TlsServices _tls;
    private readonly Acceptor _acceptor;
    private readonly ReplicationStream _stream;
    private readonly FullSyncLoader _loader;
    private readonly ClientPause _pause;
    private readonly LinkClock _clock;
    private readonly List<Waiter> _awaited = [];
    private Dialer? _dialer;
    private IDisposable? _retry;
    private IDisposable? _beat;
    private long _dialedAt;
    private long _errorLoggedAt = long.MinValue;
    private int _waitMilliseconds;
    private string? _lastFailure;

    public PrimaryLink(
        ConnectionServices services, TlsServices tls, Acceptor acceptor, ReplicationStream stream,
        FullSyncLoader loader, ClientPause pause, LinkClock clock, ServerEvents events)
    {
        (_services, _tls, _acceptor, _stream, _loader) = (services, tls, acceptor, stream, loader);
        (_pause, _clock) = (pause, clock);
        pause.Ended += Resume;
        events.StatsReset += () => ReplayErrors = 0;
        events.Stopped += Close;
    }

    /// <summary>The primary, or null if this server follows none.</summary>
    public ServerAddress? Address { get; private set; }

    public PrimaryConnection? Connection { get; private set; }

    public LinkState State => Connection is { Client.IsClosed: false } ? Connection.State
        : _dialer is null ? LinkState.Down
        : LinkState.Connecting;

    /// <summary>When the link was last lost, on the <see cref="LinkClock"/>, or null if it was never up.</summary>
    public long? LostAt { get; private set; }

    /// <summary>The primary's commands that failed here.</summary>
    public long ReplayErrors { get; private set; }

    /// <summary>
    /// While set, the other server is asked to take over from this one. It hears null when that server agrees, or else
    /// why it has not.
    /// </summary>
    public Action<string?>? HandOver { get; set; }

    /// <summary>Gives how much of the stream is safe in the append-only log, or null if there is no log.</summary>
    public Func<long?> SyncedOffset { get; set; } = static () => null;

    /// <summary>
    /// While true, what the primary sends is received but not applied, so reads are stale. The link stays up.
    /// </summary>
    public bool IsPaused
    {
        get;
        set
        {
            field = value;
            Resume();
        }
    }

    public bool IsHeld => IsPaused || _pause.IsActive;

    public void Open(ServerAddress address)
    {
        Close();
        (Address, LostAt, _lastFailure, _waitMilliseconds) = (address, null, null, 0);
        _beat = _clock.After(LinkClock.BeatMilliseconds, Beat);
        Dial();
    }

    public void Close()
    {
        _dialer?.Cancel();
        _retry?.Dispose();
        _beat?.Dispose();
        Connection?.Client.Close();
        (Address, Connection, _dialer, _retry, _beat) = (null, null, null, null, null);
        _awaited.ForEach(awaited => awaited.Source.SetCanceled());
        _awaited.Clear();
    }

    /// <summary>Cuts short the wait before the next attempt, for a caller who knows that the primary is back.</summary>
    public void RetryNow()
    {
        _waitMilliseconds = 0;
        if (_retry is not null)
        {
            _retry.Dispose();
            Dial();
        }
    }

    /// <summary>
    /// Ends when the link is up and the data has reached a position that was read from the primary. It is cancelled if
    /// this server stops, or stops following that primary.
    /// </summary>
    /// <param name="position">What to wait for.</param>
    /// <param name="failsIfRefused">Whether to give up when the primary turns this replica away.</param>
    public Task WhenAt(ReplicationPosition position, bool failsIfRefused = false)
    {
        if (Address is null)
        {
            return Task.FromCanceled(new CancellationToken(canceled: true));
        }

        var source = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _awaited.Add(new Waiter(position, source, failsIfRefused));
        Advanced();
        return source.Task;
    }

    /// <summary>The primary has agreed to a full or a partial sync.</summary>
    public void Accepted() => HandOver?.Invoke(null);

    /// <summary>The primary has turned this replica away, and trying again will not help by itself.</summary>
    public void Refused(string reason) =>
        _awaited.RemoveAll(awaited => awaited.FailsIfRefused && awaited.Source.TrySetException(
            new InvalidOperationException(
                $"A replica cannot follow {Address}: {reason}. masteruser and masterauth must name a user who may "
                + "run PSYNC and REPLCONF")));

    /// <summary>The stream has begun to flow.</summary>
    public void Established()
    {
        (_lastFailure, _waitMilliseconds) = (null, 0);
        _services.Log.LinkUp(Address!, _stream.Offset);
        Advanced();
    }

    /// <summary>More of the stream has been applied.</summary>
    public void Advanced()
    {
        if (_awaited.Count > 0 && State == LinkState.Up)
        {
            _awaited.RemoveAll(awaited => _stream.HasReached(awaited.Position) && awaited.Source.TrySetResult());
        }
    }

    public void Lost(PrimaryConnection connection, string reason)
    {
        if (connection == Connection)
        {
            Connection = null;
            LostAt = connection.State == LinkState.Up ? _clock.Now : LostAt;
            TryAgain(reason);
            HandOver?.Invoke(reason);
        }
    }

    public void NoteReplayError(string command, string error)
    {
        ReplayErrors++;
        if (_clock.Now >= _errorLoggedAt + LinkClock.BeatMilliseconds)
        {
            // An error may go on to quote the command's arguments, which are users' data.
            _errorLoggedAt = _clock.Now;
            _services.Log.ReplayFailed(command, ReplicationText.Printable(error.Split(", with args")[0]));
        }
    }

    private void Resume() => Connection?.Client.Connection!.QueueResume();

    private void Dial()
    {
        _retry = null;
        _dialedAt = _clock.Now;
        _dialer = new Dialer(_services.Loop, Address!, Connected, TryAgain);
    }

    private void Connected(Socket socket)
    {
        _dialer = null;
        if (_acceptor.IsOffline)
        {
            socket.Dispose();
            TryAgain("this server has been taken offline");
            return;
        }

        // Whoever learns this port, such as Sentinel, will speak to us as we speak to the primary.
        ServerSettings settings = _services.Settings;
        int port = (settings.Tls.ForOutgoing && settings.TlsPort != 0) || settings.Port == 0
            ? settings.TlsPort
            : settings.Port;
        try
        {
            socket.Blocking = false;
            Connection = new PrimaryConnection(
                this, _services, _stream, _loader, _clock, _tls.Connect(socket, Address!.Host),
                output => new Handshake(output, settings.Replication, port, _stream, HandOver is not null));
        }
        catch (SocketException error)
        {
            socket.Dispose();
            TryAgain(error.Message);
        }
    }

    private void TryAgain(string reason)
    {
        _dialer = null;
        if (_services.Loop.IsStopping)
        {
            return;
        }

        if (reason != _lastFailure)
        {
            _services.Log.LinkDown(Address!, _lastFailure = reason);
        }

        int wait = _waitMilliseconds;
        _waitMilliseconds = Math.Clamp(2 * wait, FirstWaitMilliseconds, LinkClock.BeatMilliseconds);
        if (wait == 0)
        {
            Dial();
        }
        else
        {
            _retry = _clock.After(wait, Dial);
        }
    }

    private void Beat()
    {
        const string Silent = "it was silent for longer than repl-timeout";
        _beat = _clock.After(LinkClock.BeatMilliseconds, Beat);
        long silence = _clock.Now - (Connection?.HeardAt ?? _dialedAt);
        bool hasTimedOut = silence > _services.Settings.Replication.TimeoutSeconds * 1000L;
        if (hasTimedOut && _dialer is not null)
        {
            _dialer.Cancel();
            TryAgain(Silent);
        }
        else if (hasTimedOut && State != LinkState.LoadingSnapshot)
        {
            Connection?.Fail(Silent);
        }

        Connection?.Acknowledge();
        Connection?.KeepAlive();
    }

    private readonly record struct Waiter(
        ReplicationPosition Position, TaskCompletionSource Source, bool FailsIfRefused);
}
