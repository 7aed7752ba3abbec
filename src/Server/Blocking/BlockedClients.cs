using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Blocking;

/// <summary>The clients that wait on keys.</summary>
/// <remarks>
/// A change only marks its key as ready. When the command, transaction or script has ended, each ready key's waiters
/// run their commands again, longest waiting first, for as long as the key has something for them. What they write
/// may make more keys ready.
/// </remarks>
internal sealed class BlockedClients(Keyspace keyspace, Dispatcher dispatcher, TimerQueue timers, ServerStats stats)
    : IKeyListener
{
    private readonly KeyMap<WaitQueue> _queues = new();
    private readonly Queue<WaitQueue> _ready = new();
    private Action? _serveReady;
    private Waiter? _retrying;
    private bool _blockedAgain;

    public int ClientCount { get; private set; }

    public int ClientsWithDeadline { get; private set; }

    public int KeyCount => _queues.Count;

    /// <summary>The keys whose deletion would wake a client.</summary>
    public int KeysWatchedForLoss => _queues.In(null).Count(queue => queue.WakingOnLoss > 0);

    /// <summary>True while a blocked command runs again.</summary>
    public bool IsRetrying => _retrying is not null;

    /// <summary>
    /// Suspends the client, and the handler returns with no reply. It runs again, from its start, when a key changes;
    /// if it blocks again it keeps its place and its deadline. Inside MULTI or a script this returns false, and the
    /// handler answers at once.
    /// </summary>
    public bool TryBlock(CommandContext context, BlockOn wait)
    {
        if (!context.Client.MayWait)
        {
            return false;
        }

        if (_retrying is not null)
        {
            _blockedAgain = true;
            ScheduleRetry(_retrying, wait.RetryAt);
            context.Client.Suspend(_retrying);
            return true;
        }

        var waiter = new Waiter(this, context.Client, context.Command, wait.RetryAs ?? context.Request.Clone(), wait);
        for (int i = 0; i < wait.KeyCount; i++)
        {
            WaitQueue queue = QueueFor(context.Database, context[wait.FirstKey + i]);
            if (queue.Waiters.Last?.Value != waiter)
            {
                waiter.Places.Add((queue, queue.Waiters.AddLast(waiter)));
                queue.WakingOnLoss += wait.WakesOnLoss ? 1 : 0;
            }
        }

        if (wait.Deadline != Value.Never)
        {
            waiter.Timer = timers.Add(wait.Deadline, () => Unblock(waiter.Client));
            ClientsWithDeadline++;
        }

        ScheduleRetry(waiter, wait.RetryAt);
        if (ClientCount++ == 0)
        {
            keyspace.AddListener(this);
        }

        context.Client.Suspend(waiter);
        return true;
    }

    /// <summary>The command that a client is blocked in, or null.</summary>
    public static (Command Command, Request Request)? WaitOf(Client client) =>
        client.Suspension is Waiter waiter ? (waiter.Command, waiter.Request) : null;

    /// <summary>Ends a client's wait with an error or, given none, as a time-out. False if it is not blocked.</summary>
    public bool Unblock(Client client, string? error = null)
    {
        if (client.Suspension is not Waiter waiter)
        {
            return false;
        }

        int mark = client.Reply.Mark;
        if (error is not null)
        {
            client.Reply.Error(error);
        }
        else if (waiter.Wait.TimeoutReply is { } reply)
        {
            reply(client.Reply);
        }
        else
        {
            client.Reply.NullArray();
        }

        Remove(waiter);
        client.Resume();
        client.Context.Request = waiter.Request;
        stats.CountCall(client.Context, 0, failed: error is not null);
        client.ApplyReplyMode(mark);
        return true;
    }

    public void OnKeyEvent(Database database, ReadOnlySpan<byte> key, KeyEvent keyEvent)
    {
        if (keyEvent.WakesWaiters && _queues.TryGet(database, key, out WaitQueue? queue))
        {
            MarkReady(queue);
        }
    }

    public void OnFlushing(Database? database)
    {
        foreach (WaitQueue queue in _queues.In(database))
        {
            MarkReady(queue);
        }
    }

    public void OnSwapping(Database first, Database second)
    {
        OnFlushing(first);
        OnFlushing(second);
    }

    private WaitQueue QueueFor(Database database, ReadOnlySpan<byte> key)
    {
        if (!_queues.TryGet(database, key, out WaitQueue? queue))
        {
            queue = new WaitQueue(database, key.ToArray());
            _queues.Add(database, queue.Key, queue);
        }

        return queue;
    }

    private void ScheduleRetry(Waiter waiter, long time)
    {
        waiter.RetryTimer?.Cancel();
        waiter.RetryTimer = time == Value.Never ? null : timers.Add(time, () =>
        {
            waiter.Places.ForEach(place => MarkReady(place.Queue));
            dispatcher.Settle();
        });
    }

    private void MarkReady(WaitQueue queue)
    {
        if (!queue.IsReady)
        {
            queue.IsReady = true;
            _ready.Enqueue(queue);
            if (_ready.Count == 1)
            {
                dispatcher.AfterCommand(_serveReady ??= ServeReady);
            }
        }
    }

    private void ServeReady()
    {
        while (_ready.TryDequeue(out WaitQueue? queue))
        {
            queue.IsReady = false;
            for (LinkedListNode<Waiter>? place = queue.Waiters.First, next; place is not null; place = next)
            {
                next = place.Next;
                Entry entry = queue.Database.Open(queue.Key, Access.Peek);
                if (!entry.Exists && queue.WakingOnLoss == 0)
                {
                    break;
                }

                Waiter waiter = place.Value;
                if (!waiter.Client.IsClosed
                    && (waiter.Wait.WakesOnLoss || (entry.Exists && entry.Kind == waiter.Wait.Kind)))
                {
                    Retry(waiter);
                }
            }
        }
    }

    private void Retry(Waiter waiter)
    {
        waiter.Client.Resume();
        _retrying = waiter;
        _blockedAgain = false;
        try
        {
            dispatcher.Retry(waiter.Client, waiter.Request, waiter.Command);
        }
        finally
        {
            _retrying = null;
            if (!_blockedAgain)
            {
                Remove(waiter);
            }
        }
    }

    private void Remove(Waiter waiter)
    {
        foreach ((WaitQueue queue, LinkedListNode<Waiter> place) in waiter.Places)
        {
            queue.Waiters.Remove(place);
            queue.WakingOnLoss -= waiter.Wait.WakesOnLoss ? 1 : 0;
            if (queue.Waiters.Count == 0)
            {
                _queues.Remove(queue.Database, queue.Key);
            }
        }

        waiter.Timer?.Cancel();
        waiter.RetryTimer?.Cancel();
        ClientsWithDeadline -= waiter.Timer is null ? 0 : 1;
        if (--ClientCount == 0)
        {
            keyspace.RemoveListener(this);
        }
    }

    private sealed class WaitQueue(Database database, byte[] key)
    {
        public Database Database => database;

        public byte[] Key => key;

        public LinkedList<Waiter> Waiters { get; } = new();

        public int WakingOnLoss { get; set; }

        public bool IsReady { get; set; }
    }

    private sealed class Waiter(BlockedClients owner, Client client, Command command, Request request, BlockOn wait)
        : Suspension
    {
        public Client Client => client;

        public Command Command => command;

        public Request Request => request;

        public BlockOn Wait => wait;

        public List<(WaitQueue Queue, LinkedListNode<Waiter> Place)> Places { get; } = [];

        public ServerTimer? Timer { get; set; }

        public ServerTimer? RetryTimer { get; set; }

        public override void Abandon() => owner.Remove(this);
    }
}
