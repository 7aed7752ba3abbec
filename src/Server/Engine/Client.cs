using System.Runtime.CompilerServices;
using RespLru.Configuration;
using RespLru.Protocol;
using RespLru.Storage;

namespace RespLru.Engine;

/// <summary>Someone who runs commands, and the state that carries from one of them to the next.</summary>
internal sealed class Client
{
    /// <summary>With this much unsent, commands wait for the client to read. Its input is still taken in.</summary>
    public const int BackPressureBytes = 256 << 20;

    private const string NoAddress = "in-process:0";

    private readonly ClientList _clients;
    private readonly ServerEvents _events;
    private ReplyWriter? _heldPushes;

    /// <summary>Use <see cref="ClientFactory"/>.</summary>
    public Client(
        ClientRole role, IConnection? connection, ReplyWriter reply, ServerSettings settings, Keyspace keyspace,
        EffectStream effects, ClientList clients, ServerEvents events)
    {
        (_clients, _events) = (clients, events);
        Role = role;
        Connection = connection;
        Reply = reply;
        Sender = this;
        Database = keyspace[0];
        Context = new CommandContext(this, settings, keyspace, effects);
        SignOut();
    }

    /// <summary>0 for one that is in no list of clients.</summary>
    public long Id { get; init; }

    public ClientRole Role { get; }

    /// <summary>True when its commands are effects that have happened already, elsewhere or earlier.</summary>
    public bool IsReplay => Role is ClientRole.LogReplay or ClientRole.Primary;

    /// <summary>On whose behalf it runs commands: itself, or for a script the client that sent it.</summary>
    public Client Sender { get; set; }

    /// <summary>The way to it, if it has a socket. Ask <see cref="Role"/> for what it may do.</summary>
    public IConnection? Connection { get; }

    public string RemoteAddress => Connection?.RemoteAddress ?? NoAddress;

    public string LocalAddress => Connection?.LocalAddress ?? NoAddress;

    public ReplyWriter Reply { get; }

    /// <summary>Its running or latest command.</summary>
    public CommandContext Context { get; }

    public Database Database { get; set; }

    public string Name { get; set; } = "";

    public string LibraryName { get; set; } = "";

    public string LibraryVersion { get; set; } = "";

    public ClientOptions Options { get; set; }

    /// <summary>Who gets the effects of its commands. A script may narrow this.</summary>
    public EffectTargets EffectTargets { get; set; } = EffectTargets.All;

    /// <summary>The append-only log's position after the last write that it made.</summary>
    public long LogPosition { get; set; }

    /// <summary>True while the dispatcher has one of its commands in hand.</summary>
    public bool IsExecuting { get; set; }

    /// <summary>True for a script that has called a write command, and so must be allowed to finish.</summary>
    public bool MustFinish { get; set; }

    /// <summary>True when a command may make it wait, or start a flow of messages to it.</summary>
    public bool MayWait => Role == ClientRole.Connection && Transaction is null;

    /// <summary>
    /// Null for a client that is part of the server, which may do anything. A script has its sender's.
    /// </summary>
    public IUser? User { get; set; }

    public bool IsAuthenticated { get; set; }

    public bool NeedsAuth => !IsAuthenticated && RequiresPassword;

    /// <summary>True while it has any subscription. Pub/sub sets it.</summary>
    public bool IsSubscriber { get; set; }

    /// <summary>Set from the moment at which it asks for the stream of changes, as a replica.</summary>
    public IOutputSource? OutputSource { get; set; }

    public bool IsReplica => OutputSource is not null;

    /// <summary>Where the stream to replicas stood after its last write: what WAIT waits for.</summary>
    public long ReplicationOffset { get; set; }

    /// <summary>The open MULTI, until its EXEC has finished.</summary>
    public Transaction? Transaction { get; set; }

    public Suspension? Suspension { get; private set; }

    /// <summary>The last command that it sent, or null for none or an unknown one.</summary>
    public Command? LastCommand { get; set; }

    /// <summary>How many requests it has made, refused ones too.</summary>
    public long RequestCount { get; set; }

    /// <summary>How many commands have been run for it, those inside its transactions and scripts too.</summary>
    public long CallCount { get; set; }

    /// <summary>How many times its connection has been read.</summary>
    public long ReadCount { get; set; }

    /// <summary>How many runs of pipelined requests it has made.</summary>
    public long PipelineCount { get; set; }

    /// <summary>The <see cref="RequestCount"/> of its last ASKING.</summary>
    public long AskingAt { get; set; } = long.MinValue;

    /// <summary>In Unix milliseconds.</summary>
    public long CreatedAt { get; set; }

    /// <summary>When it last sent or was sent anything, in Unix milliseconds.</summary>
    public long LastActive { get; set; }

    /// <summary>True once it takes no more commands: it is closed, or will be when its replies are sent.</summary>
    public bool IsClosing { get; private set; }

    public bool IsClosed { get; private set; }

    public bool CanRun => !IsClosing && Suspension is null && Reply.Output.Length < BackPressureBytes;

    public long OutputBytes => (long)Reply.Output.Length + (_heldPushes?.Output.Length ?? 0);

    public bool HasHeldPushes => _heldPushes is not null;

    /// <summary>True when CLIENT REPLY silences the running command.</summary>
    public bool DropsReply =>
        (Options & (ClientOptions.RepliesOff | ClientOptions.SkipNextReply | ClientOptions.SkipThisReply)) != 0;

    private bool RequiresPassword =>
        Role == ClientRole.Connection && _clients.DefaultUser is not { IsEnabled: true, NeedsNoPassword: true };

    /// <summary>Whether it may use something that a directive such as <c>enable-debug-command</c> guards.</summary>
    public bool Has(CommandAccess access) =>
        access == CommandAccess.Yes || (access == CommandAccess.Local && Connection is not { IsLocal: false });

    /// <summary>
    /// Where to write a message that answers no command; <see cref="EndPush"/> follows. While the client's own
    /// command runs, the message is held back, so that it cannot land inside the reply.
    /// </summary>
    public ReplyWriter BeginPush()
    {
        if (!IsExecuting)
        {
            return Reply;
        }

        _heldPushes ??= new ReplyWriter(Reply.Output.Pool);
        _heldPushes.IsResp3 = Reply.IsResp3;
        return _heldPushes;
    }

    /// <summary>Has what was written sent in this turn, or closes the client if it is past its output limit.</summary>
    public void EndPush()
    {
        if (Connection is not null)
        {
            Connection.QueueSend();
            _clients.CheckOutput(this);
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
        _clients.SuspendedCount += Suspension is null ? 1 : 0;
        Suspension = suspension;
    }

    /// <summary>
    /// Ends a suspension. What it has been answered is sent, and its next commands run, in this turn.
    /// </summary>
    public void Resume()
    {
        _clients.SuspendedCount -= Suspension is null ? 0 : 1;
        Suspension = null;
        if (!IsClosed)
        {
            Connection?.QueueResume();
        }
    }

    /// <summary>Closes its transaction, if it has one, and ends its watches.</summary>
    public void EndTransaction()
    {
        Transaction = null;
        _events.RaiseTransactionEnded(this);
    }

    /// <summary>Back to the state of a new connection.</summary>
    public void Reset()
    {
        _events.RaiseClientReset(this);
        Transaction = null;
        Options = ClientOptions.None;
        Database = Context.Keyspace[0];
        Name = "";
        Reply.IsResp3 = false;
        SignOut();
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
            _clients.Remove(this);
        }
    }

    /// <summary>Closes it at once, unless its own command asked for that and is still owed a reply.</summary>
    public void Dismiss()
    {
        if (IsExecuting)
        {
            CloseAfterReply();
        }
        else
        {
            Close();
        }
    }

    private void SignOut()
    {
        User = Role == ClientRole.Connection ? _clients.DefaultUser : null;
        IsAuthenticated = !RequiresPassword;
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
