using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.Extensions.Logging;
using RespLru.Engine.Statistics;
using RespLru.Protocol;
using RespLru.Storage;

namespace RespLru.Engine;

/// <summary>
/// Takes a request through admission to its handler. Plain calls, MULTI and scripts all end in one method.
/// </summary>
internal sealed class Dispatcher(
    Keyspace keyspace, CommandTable commands, Admission admission, ClientList clients, ServerClock clock,
    ServerStats stats, ILogger log)
{
    private static readonly long TimeRefreshTicks = Stopwatch.Frequency / 4000;

    private readonly Queue<Action> _afterCommand = new();
    private ICommandObserver[] _observers = [];
    private int _callDepth;
    private bool _isSettling;

    // One reading of the stopwatch ends a command and starts the next, since a reading costs a tenth of a GET.
    private long _lastTimestamp;
    private long _timeRefreshedAt;

    /// <summary>Raised for each request that arrives on a connection, before any check.</summary>
    public event Action<Client, Request, Command?>? Received;

    /// <summary>
    /// The client whose command is running, or null. For a script, it is the one that sent the script.
    /// </summary>
    public Client? CurrentClient { get; private set; }

    /// <summary>True while a blocked command runs again.</summary>
    public bool IsRetrying { get; private set; }

    /// <summary>True inside <see cref="WhileBusy"/>.</summary>
    public bool IsBusy { get; private set; }

    /// <summary>True while the running command is inside another: a transaction, a script, or a busy one.</summary>
    public bool IsNested => _callDepth > 0 || IsBusy;

    public void AddObserver(ICommandObserver observer) => _observers = [.. _observers, observer];

    public void RemoveObserver(ICommandObserver observer) =>
        _observers = Array.FindAll(_observers, other => other != observer);

    /// <summary>Runs an action once, when the running command, transaction or script has ended.</summary>
    public void AfterCommand(Action action) => _afterCommand.Enqueue(action);

    /// <summary>Comes before each run of a client's commands.</summary>
    public void BeginInput(Client client)
    {
        RefreshTime();
        client.LastActive = keyspace.Now;
        _timeRefreshedAt = 0;
        _lastTimestamp = 0;
    }

    /// <summary>Keeps the time since the last command out of the next one's.</summary>
    public void RestartStopwatch() => _lastTimestamp = 0;

    /// <summary>Takes a request fresh from a connection.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Receive(Client client, Request request, Command? command)
    {
        Received?.Invoke(client, request, command);
        Dispatch(client, request, command);
    }

    /// <summary>Checks and runs a client's request. <paramref name="command"/> is what it names, if anything.</summary>
    public void Dispatch(Client client, Request request, Command? command)
    {
        int mark = BeginDispatch(client);
        command = client.IsReplay ? commands.FindEffect(request) : command;
        client.LastCommand = command;
        client.RequestCount++;
        if (command is null)
        {
            RejectUnknown(client, request);
        }
        else
        {
            CommandContext context = client.Context;
            context.Request = request;
            context.Command = command;
            if (client.Role != ClientRole.Connection)
            {
                DispatchOwn(context);
            }
            else if (Admit(context, CallKinds.Sent))
            {
                Proceed(context);
            }
        }

        EndDispatch(client, mark);
    }

    /// <summary>
    /// Runs a blocked client's command again. It is checked as a queued one is, since both were admitted.
    /// </summary>
    public void Retry(Client client, Request request, Command command)
    {
        int mark = BeginDispatch(client);
        client.Context.Request = request;
        client.Context.Command = command;
        IsRetrying = true;
        if (Admit(client.Context, CallKinds.Queued))
        {
            Run(client.Context, Stopwatch.GetTimestamp());
        }

        IsRetrying = false;
        EndDispatch(client, mark);
    }

    /// <summary>Checks and runs a command from within another: for EXEC, or for a script.</summary>
    public void Call(Client client, Request request, Command command)
    {
        CommandContext context = client.Context;
        (Request outerRequest, Command outerCommand) = (context.Request, context.Command);
        (context.Request, context.Command) = (request, command);
        CallKinds kind = client.Role == ClientRole.Script ? CallKinds.Scripted
            : client.IsReplay ? CallKinds.Replayed
            : CallKinds.Queued;
        _callDepth++;
        try
        {
            if (Admit(context, kind))
            {
                client.MustFinish |= kind == CallKinds.Scripted && command.Has(CommandTraits.Write);
                Run(context, Stopwatch.GetTimestamp());
            }
        }
        finally
        {
            _callDepth--;
            (context.Request, context.Command) = (outerRequest, outerCommand);
        }
    }

    /// <summary>
    /// Lets other clients be heard from inside a long command. The caller must have a check in place that turns away
    /// every command not flagged <c>AllowBusy</c>. Time stands still, and nothing expires or is evicted.
    /// </summary>
    public void WhileBusy(Action serveOthers)
    {
        Client? running = CurrentClient;
        IsBusy = true;
        try
        {
            serveOthers();
        }
        finally
        {
            IsBusy = false;
            CurrentClient = running;
        }
    }

    /// <summary>Moves the keyspace's time up to the clock's, unless a long command is still running.</summary>
    public void RefreshTime()
    {
        if (!IsBusy)
        {
            long now = clock.UnixMilliseconds;
            keyspace.SetTime(now, now - clock.GraceMilliseconds);
        }
    }

    /// <summary>
    /// Does what waits for the end of a command: serving blocked clients, eviction, dropping closed clients.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Settle()
    {
        if (_isSettling || IsBusy)
        {
            return;
        }

        if (_afterCommand.Count > 0 || clients.HasClosed)
        {
            RunAfterCommandActions();
        }

        keyspace.Evictor.Settle();
        if (_afterCommand.Count > 0)
        {
            RunAfterCommandActions();
        }
    }

    private void RunAfterCommandActions()
    {
        _isSettling = true;
        try
        {
            clients.ReleaseClosed();
            while (_afterCommand.TryDequeue(out Action? action))
            {
                action();
            }
        }
        finally
        {
            _isSettling = false;
            _lastTimestamp = 0;
        }
    }

    /// <summary>Answers a command with an error, unrun. An open transaction fails with it.</summary>
    private static void Reject(CommandContext context, string error)
    {
        ServerStats.CountRejection(context.Command);
        if (context.Command.Has(CommandTraits.RunsQueue) && context.Client.Role != ClientRole.Script)
        {
            context.Client.EndTransaction();
            error = "EXECABORT Transaction discarded because of: "
                + (error.StartsWith("ERR ", StringComparison.Ordinal) ? error[4..] : error);
        }

        context.Client.Transaction?.HasFailed = true;
        context.Reply.Error(error);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Admit(CommandContext context, CallKinds kind)
    {
        Verdict verdict = admission.Check(context, kind);
        if (!verdict.Passes && verdict.Error is { } error)
        {
            Reject(context, error);
        }

        return verdict.Passes;
    }

    /// <summary>For a client that is part of the server, or of the program around it.</summary>
    private void DispatchOwn(CommandContext context)
    {
        bool isReplay = context.Client.IsReplay;
        if (!Admit(context, isReplay ? CallKinds.Replayed : CallKinds.Embedded))
        {
            return;
        }

        // An effect found its keys alive when it happened. If they expired afterwards, another effect says so.
        long expiredThrough = keyspace.ExpiredThrough;
        keyspace.SetTime(keyspace.Now, isReplay ? long.MinValue : expiredThrough);
        keyspace.Evictor.RefusesWrites = !isReplay;
        Proceed(context);
        keyspace.Evictor.RefusesWrites = true;
        keyspace.SetTime(keyspace.Now, expiredThrough);
    }

    /// <summary>Runs or queues a command that has been admitted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Proceed(CommandContext context)
    {
        Client client = context.Client;
        if (client.Transaction is { } transaction && !context.Command.Has(CommandTraits.NotQueued))
        {
            transaction.Queue(context);
            client.Reply.Status("QUEUED");
        }
        else
        {
            Run(context, _lastTimestamp != 0 ? _lastTimestamp : Stopwatch.GetTimestamp());
        }
    }

    /// <summary>Returns the mark at which the reply starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BeginDispatch(Client client)
    {
        CurrentClient = client;
        client.IsExecuting = true;
        return client.Reply.Mark;
    }

    private void RejectUnknown(Client client, Request request)
    {
        // A web page can make a browser post to this port, and the lines of the body would be taken for commands.
        if (Ascii.EqualsIgnoreCase(request[0], "post"u8) || Ascii.EqualsIgnoreCase(request[0], "host:"u8))
        {
            log.HttpRequestDropped(client.Id);
            client.Close();
            return;
        }

        client.Transaction?.HasFailed = true;
        client.Reply.Error(commands.UnknownText(request));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndDispatch(Client client, int mark)
    {
        CurrentClient = null;
        client.IsExecuting = false;
        keyspace.EndCommand();
        client.ApplyReplyMode(mark);
        if (client.HasHeldPushes)
        {
            client.ReleaseHeldPushes();
        }

        clients.CheckOutput(client);
        Settle();
        if (_lastTimestamp - _timeRefreshedAt > TimeRefreshTicks)
        {
            RefreshTime();
            _timeRefreshedAt = _lastTimestamp;
        }
    }

    private void Run(CommandContext context, long startedAt)
    {
        Command command = context.Command;
        foreach (ICommandObserver observer in _observers)
        {
            observer.BeforeCall(context);
        }

        keyspace.CountsUses = CurrentClient is null || (CurrentClient.Options & ClientOptions.NoTouch) == 0;
        keyspace.Evictor.Incoming =
            command.Has(CommandTraits.DenyOom) ? (context.Request.ByteCount, context.Count) : default;
        int mark = context.Reply.Mark;
        try
        {
            command.Handler(context);
        }
        catch (Exception error)
        {
            context.Reply.Output.Rewind(mark);
            context.Reply.Error(Describe(error, command));
        }

        keyspace.EndCommand();
        long endedAt = Stopwatch.GetTimestamp();
        _timeRefreshedAt = _timeRefreshedAt == 0 ? startedAt : _timeRefreshedAt;
        _lastTimestamp = endedAt;
        if (context.Client.Suspension is null)
        {
            OutputBuffer output = context.Reply.Output;
            bool failed = output.Length > mark && output.Pending[mark] == '-';
            stats.CountCall(context, endedAt - startedAt, failed);
        }

        foreach (ICommandObserver observer in _observers)
        {
            observer.AfterCall(context);
        }
    }

    private string Describe(Exception error, Command command)
    {
        switch (error)
        {
            case CommandException:
                return error.Message;
            case WrongKindException:
                return Errors.WrongTypeText;
            case NoRoomException or OutOfMemoryException:
                return Errors.OutOfMemoryText;
            default:
                log.CommandFault(error, command.Name);
                return $"ERR internal error in '{command.Name}' ({error.GetType().Name}); see the server's log";
        }
    }
}
