using System.Runtime.CompilerServices;
using RespLru.Commands;
using RespLru.Network;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Transactions;

namespace RespLru.Runtime;

/// <summary>Someone who runs commands: a connection, a script, or the test API.</summary>
internal sealed class Client
{
    private readonly ServerState _server;
    private ReplyWriter? _heldPushes;

    /// <param name="server">Its server.</param>
    /// <param name="id">0 for one that has no connection.</param>
    /// <param name="connection">
    /// Null for an internal client, which is in no list, needs no password and never waits.
    /// </param>
    public Client(ServerState server, long id = 0, Connection? connection = null)
    {
        _server = server;
        Id = id;
        Connection = connection;
        Database = server.Keyspace[0];
        Reply = new ReplyWriter(server.Buffers, server.Stats.ErrorWritten);
        Context = new CommandContext(server, this);
        IsAuthenticated = connection is null || server.Settings.RequirePass.Length == 0;
        CreatedAt = server.Clock.UnixMilliseconds;
        LastActive = CreatedAt;
    }

    public long Id { get; }

    public Connection? Connection { get; }

    public ReplyWriter Reply { get; }

    /// <summary>Its running or latest command.</summary>
    public CommandContext Context { get; }

    public Database Database { get; set; }

    public string Name { get; set; } = "";

    public string LibraryName { get; set; } = "";

    public string LibraryVersion { get; set; } = "";

    public ClientOptions Options { get; set; }

    /// <summary>True for the client through which scripts call commands.</summary>
    public bool IsScript { get; init; }

    public bool IsAuthenticated { get; set; }

    public bool NeedsAuth => !IsAuthenticated && _server.Settings.RequirePass.Length > 0;

    /// <summary>True while it has any subscription. Pub/sub sets it.</summary>
    public bool IsSubscriber { get; set; }

    /// <summary>The open MULTI, until its EXEC has finished.</summary>
    public Transaction? Transaction { get; set; }

    public Suspension? Suspension { get; private set; }

    /// <summary>The last command that it sent, or null for none or an unknown one.</summary>
    public Command? LastCommand { get; set; }

    /// <summary>How many requests it has made, refused ones too.</summary>
    public long RequestCount { get; set; }

    /// <summary>In Unix milliseconds.</summary>
    public long CreatedAt { get; }

    /// <summary>When it last sent or was sent anything, in Unix milliseconds.</summary>
    public long LastActive { get; set; }

    /// <summary>True once it takes no more commands: it is closed, or will be when its replies are sent.</summary>
    public bool IsClosing { get; private set; }

    public bool IsClosed { get; private set; }

    public bool CanRun => !IsClosing && Suspension is null && Reply.Output.Length < ConnectionOutput.BackPressureBytes;

    public long OutputBytes => (long)Reply.Output.Length + (_heldPushes?.Output.Length ?? 0);

    public bool HasHeldPushes => _heldPushes is not null;

    /// <summary>True when CLIENT REPLY silences the running command.</summary>
    public bool DropsReply =>
        (Options & (ClientOptions.RepliesOff | ClientOptions.SkipNextReply | ClientOptions.SkipThisReply)) != 0;

    /// <summary>
    /// Where to write a message that answers no command; <see cref="EndPush"/> follows. While the client's own
    /// command runs, the message is held back, so that it cannot land inside the reply.
    /// </summary>
    public ReplyWriter BeginPush()
    {
        if (_server.Dispatcher.CurrentClient != this)
        {
            return Reply;
        }

        _heldPushes ??= new ReplyWriter(_server.Buffers);
        _heldPushes.IsResp3 = Reply.IsResp3;
        return _heldPushes;
    }

    /// <summary>Has what was written sent in this turn, or closes the client if it is past its output limit.</summary>
    public void EndPush()
    {
        if (Connection is not null)
        {
            _server.Loop.QueueSend(Connection);
            _server.Clients.CheckOutput(this);
        }
    }

    public void ReleaseHeldPushes()
    {
        if (_heldPushes is not null)
        {
            Reply.Output.Write(_heldPushes.Output.Pending);
            _heldPushes.Output.Clear();
            _heldPushes = null;
        }
    }

    /// <summary>Takes back the reply written since <paramref name="mark"/>, if CLIENT REPLY says so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ApplyReplyMode(int mark)
    {
        if (DropsReply)
        {
            DropReply(mark);
        }
    }

    public void Suspend(Suspension suspension)
    {
        _server.Clients.SuspendedCount += Suspension is null ? 1 : 0;
        Suspension = suspension;
    }

    /// <summary>
    /// Ends a suspension. What it has been answered is sent, and its next commands run, in this turn.
    /// </summary>
    public void Resume()
    {
        _server.Clients.SuspendedCount -= Suspension is null ? 0 : 1;
        Suspension = null;
        if (Connection is not null && !IsClosed)
        {
            _server.Loop.QueueResume(Connection);
        }
    }

    /// <summary>Back to the state of a new connection.</summary>
    public void Reset()
    {
        foreach (ServerModule module in _server.Modules)
        {
            module.OnClientReset(this);
        }

        Transaction = null;
        Options = ClientOptions.None;
        Database = _server.Keyspace[0];
        Name = "";
        Reply.IsResp3 = false;
        IsAuthenticated = Connection is null || _server.Settings.RequirePass.Length == 0;
    }

    public void CloseAfterReply()
    {
        IsClosing = true;
        EndPush();
    }

    /// <summary>
    /// Drops the client with whatever is unsent. It is safe anywhere: the cleaning up waits for the command's end.
    /// </summary>
    public void Close()
    {
        if (!IsClosed)
        {
            IsClosing = true;
            IsClosed = true;
            _server.Clients.Remove(this);
        }
    }

    private void DropReply(int mark)
    {
        // Subscriptions are confirmed by pushes, which no reply mode silences.
        if (LastCommand?.IsSubscription != true)
        {
            Reply.Output.Rewind(mark);
        }

        if (Suspension is null)
        {
            bool skipNext = (Options & ClientOptions.SkipNextReply) != 0;
            Options &= ~(ClientOptions.SkipNextReply | ClientOptions.SkipThisReply);
            Options |= skipNext ? ClientOptions.SkipThisReply : 0;
        }
    }
}
