using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;

namespace RespLru.Blocking;

/// <summary>
/// Holds commands, and keeps keys from expiring or being evicted: until the deadline of a CLIENT PAUSE, and for as long
/// as the server itself needs the data to stand still.
/// </summary>
internal sealed class ClientPause(Keyspace keyspace, Dispatcher dispatcher, Admission admission, TimerQueue timers)
    : IAdmissionCheck, ICommandObserver
{
    private const CommandTraits Changes = CommandTraits.Write | CommandTraits.MayReplicate;

    private readonly LinkedList<HeldCommand> _held = new();
    private ServerTimer? _timer;
    private bool _holdsReads;
    private int _ownHolds;

    public event Action? Ended;

    public bool IsActive => _timer is not null || _ownHolds > 0;

    public AdmissionStage Stage => AdmissionStage.Pause;

    public CallKinds AppliesTo => CallKinds.Sent;

    /// <summary>Pauses that overlap become one, with the later deadline and the stricter mode.</summary>
    public void Begin(long deadline, bool holdsReads)
    {
        Activate();
        _holdsReads |= holdsReads;
        _timer?.Cancel();
        _timer = timers.Add(Math.Max(deadline, _timer?.Deadline ?? 0), End);
    }

    /// <summary>Holds writes until <see cref="ReleaseWrites"/>, whatever CLIENT UNPAUSE says.</summary>
    public void HoldWrites()
    {
        Activate();
        _ownHolds++;
    }

    public void ReleaseWrites()
    {
        _ownHolds--;
        DeactivateIfOver();
    }

    public void End()
    {
        _timer?.Cancel();
        _timer = null;
        _holdsReads = false;
        DeactivateIfOver();
    }

    public Verdict Check(CommandContext context)
    {
        if ((!_holdsReads && !context.Has(Changes)) || context.Client.IsReplica)
        {
            return Verdict.Pass;
        }

        var held = new HeldCommand(context.Client, context.Command, context.Request.Clone());
        _held.AddLast(held.Place);
        context.Client.Suspend(held);
        return Verdict.Handled;
    }

    // Some writes do run in a pause: the rest of the transaction that began it, and those of an embedding program.
    // They need the keyspace thawed, or they would store a key beside, or into, an expired one that it hides.
    public void BeforeCall(CommandContext context) =>
        keyspace.IsFrozen = context.Command.Has(CommandTraits.ReadOnly) && !context.Command.Has(Changes);

    public void AfterCall(CommandContext context) => keyspace.IsFrozen = IsActive;

    private void Activate()
    {
        if (!IsActive)
        {
            admission.Enable(this);
            dispatcher.AddObserver(this);
        }

        keyspace.IsFrozen = true;
    }

    private void DeactivateIfOver()
    {
        if (!IsActive)
        {
            keyspace.IsFrozen = false;
            admission.Disable(this);
            dispatcher.RemoveObserver(this);
            dispatcher.AfterCommand(ReleaseNext);
            Ended?.Invoke();
        }
    }

    // One at a time, so that the clients which a command wakes are served before the next, as they always are.
    private void ReleaseNext()
    {
        if (!IsActive && _held.First?.Value is { } held)
        {
            held.Abandon();
            held.Client.Resume();
            if (!held.Client.IsClosed)
            {
                held.Client.Connection!.RunHeld(held.Request, held.Command);
            }

            dispatcher.AfterCommand(ReleaseNext);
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
