using RespLru.Commands.Scripts;
using RespLru.Protocol;
using RespLru.Runtime;

namespace RespLru.Commands.Operations;

/// <summary>CLIENT PAUSE: holds commands until a deadline, and keeps keys from expiring or being evicted.</summary>
internal sealed class ClientPause(ServerState server)
    : ServerModule, IServerModule<ClientPause>, ICommandGate, ICommandObserver
{
    private const CommandTraits Changes = CommandTraits.Write | CommandTraits.MayReplicate;

    private readonly LinkedList<HeldCommand> _held = new();
    private ServerTimer? _timer;
    private bool _holdsReads;

    public static ClientPause Create(ServerState server) => new(server);

    /// <summary>Pauses that overlap become one, with the later deadline and the stricter mode.</summary>
    public void Begin(long deadline, bool holdsReads)
    {
        if (_timer is null)
        {
            server.Dispatcher.AddGate(this);
            server.Dispatcher.AddObserver(this);
        }

        _holdsReads |= holdsReads;
        _timer?.Cancel();
        _timer = server.Timers.Add(Math.Max(deadline, _timer?.Deadline ?? 0), End);
        server.Keyspace.IsFrozen = true;
    }

    public void End()
    {
        _timer?.Cancel();
        _timer = null;
        _holdsReads = false;
        server.Keyspace.IsFrozen = false;
        server.Dispatcher.RemoveGate(this);
        server.Dispatcher.RemoveObserver(this);
        server.Dispatcher.AfterCommand(ReleaseNext);
    }

    public bool Admit(CommandContext context)
    {
        if (!_holdsReads && !MayWrite(context))
        {
            return true;
        }

        var held = new HeldCommand(context.Client, context.Command, context.Request.Clone());
        _held.AddLast(held.Place);
        context.Client.Suspend(held);
        return false;
    }

    // Some writes do run in a pause: the rest of the transaction that began it, and those of an embedding program.
    // They need the keyspace thawed, or they would store a key beside, or into, an expired one that it hides.
    public void BeforeCall(CommandContext context) =>
        server.Keyspace.IsFrozen = context.Command.Has(CommandTraits.ReadOnly) && !context.Command.Has(Changes);

    public void AfterCall(CommandContext context) => server.Keyspace.IsFrozen = _timer is not null;

    private bool MayWrite(CommandContext context) =>
        context.Command.Name == "exec" && context.Client.Transaction is { } transaction
            ? transaction.Queued.Any(queued => MayWrite(
                new CommandContext(server, context.Client) { Command = queued.Command, Request = queued.Request }))
            : context.Command.Has(Changes) && !ScriptArguments.DeclaresNoWrites(context);

    // One at a time, so that the clients which a command wakes are served before the next, as they always are.
    private void ReleaseNext()
    {
        if (_timer is null && _held.First?.Value is { } held)
        {
            held.Abandon();
            held.Client.Resume();
            if (!held.Client.IsClosed)
            {
                held.Client.Connection!.RunHeld(held.Request, held.Command);
            }

            server.Dispatcher.AfterCommand(ReleaseNext);
        }
    }

    private sealed class HeldCommand(Client client, Command command, Request request) : Suspension
    {
        public Client Client => client;

        public Command Command => command;

        public Request Request => request;

        public LinkedListNode<HeldCommand> Place => field ??= new(this);

        public override void Abandon() => Place.List?.Remove(Place);
    }
}
