using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using RespLru.Engine;
using RespLru.Engine.Statistics;

namespace RespLru.Network;

/// <summary>
/// The one thread that does everything. Each turn reads every ready socket and runs its commands, does a slice of the
/// work that is due, sends once a connection, and sleeps until the next deadline. Other threads may only
/// <see cref="Post"/>.
/// </summary>
internal sealed class EventLoop(
    Poller poller, Dispatcher dispatcher, ClientList clients, Housekeeping housekeeping, ServerClock clock,
    ServerStats stats, ILogger log)
{
    private readonly List<(Pollable Target, Readiness Readiness)> _ready = [];
    private readonly Queue<Connection> _toSend = new();
    private readonly Queue<Connection> _toResume = new();
    private readonly Queue<Action> _deferred = new();
    private readonly Queue<Action> _posted = new();
    private readonly ConcurrentQueue<Pollable> _announced = new();
    private readonly Lock _postLock = new();
    private volatile bool _hasPosted;
    private volatile bool _stopRequested;
    private bool _closed;
    private Action? _beforeSend;

    /// <summary>
    /// True once the server must stop. A long command should look, and give up. Any thread may read it.
    /// </summary>
    public bool IsStopping => _stopRequested;

    /// <summary>True while nothing may be sent ahead of the turn's end. See <see cref="BeforeNextSend"/>.</summary>
    public bool HoldsReplies => _beforeSend is not null;

    /// <summary>Turns until <see cref="Stop"/>.</summary>
    public void Run()
    {
        for (int sleep = 0; !_stopRequested; sleep = FinishTurn())
        {
            Poll(sleep, _ready);
            RunPosted();
        }

        SendAll();
    }

    /// <summary>Ends the loop after this turn. Any thread may call it.</summary>
    public void Stop()
    {
        _stopRequested = true;
        Post(static () => { });
    }

    /// <summary>
    /// Runs an action on the loop, from any thread. False means that the loop has ended, and never will.
    /// </summary>
    public bool Post(Action action)
    {
        lock (_postLock)
        {
            if (!_closed)
            {
                _posted.Enqueue(action);
                _hasPosted = true;
                poller.Wake();
            }

            return !_closed;
        }
    }

    /// <summary>
    /// Has the next poll report a socket as readable, for input that its transport holds already. Unlike a post, this
    /// is heard during a busy script. Any thread may call it.
    /// </summary>
    public void Announce(Pollable target)
    {
        lock (_postLock)
        {
            if (!_closed)
            {
                _announced.Enqueue(target);
                poller.Wake();
            }
        }
    }

    /// <summary>
    /// Runs an action late in this turn. One that defers itself again runs once a turn, with no sleep between.
    /// </summary>
    public void Defer(Action action) => _deferred.Enqueue(action);

    /// <summary>
    /// Holds back all that is to be sent, to any client, until an action has run at the end of this turn. The
    /// append-only log writes then, so that no reply can confirm or show a change that it does not have.
    /// </summary>
    public void BeforeNextSend(Action action) => _beforeSend ??= action;

    /// <summary>Answers other clients, without waiting. See <see cref="Dispatcher.WhileBusy"/>.</summary>
    public void ServeWhileBusy() => dispatcher.WhileBusy(() =>
    {
        Poll(0, []);
        SendAll();
        clients.ReleaseClosed();
    });

    public void QueueSend(Connection connection)
    {
        if (!connection.IsQueuedToSend)
        {
            connection.IsQueuedToSend = true;
            _toSend.Enqueue(connection);
        }
    }

    /// <summary>A test may advance its clock as soon as it has a reply, so the alarm must be set first.</summary>
    public void PrepareToSend() => clock.ArmAlarm(housekeeping.NextDeadline);

    public void SendNow(Connection connection)
    {
        if (HoldsReplies)
        {
            QueueSend(connection);
            return;
        }

        PrepareToSend();
        if (!connection.Client.IsClosed)
        {
            connection.Send();
        }
    }

    /// <summary>Has a connection that was held up go on with its input in this turn.</summary>
    public void QueueResume(Connection connection) => _toResume.Enqueue(connection);

    /// <summary>Lets resumed clients go on, runs deferred work, and sends what is waiting.</summary>
    public void Drain()
    {
        while (_toResume.TryDequeue(out Connection? connection))
        {
            Guard(connection.Transport, Readiness.None);
        }

        for (int count = _deferred.Count; count > 0; count--)
        {
            Guard(_deferred.Dequeue());
        }

        dispatcher.Settle();
        PrepareToSend();
        SendAll();
        clients.ReleaseClosed();
    }

    /// <summary>Refuses further posts, and runs those that came in time.</summary>
    public void Close()
    {
        lock (_postLock)
        {
            _closed = true;
        }

        RunPosted();
    }

    /// <summary>Returns the milliseconds to sleep, or -1 for no limit.</summary>
    private int FinishTurn()
    {
        stats.EndTurn();
        try
        {
            housekeeping.RunSlice();
        }
        catch (Exception error)
        {
            log.LoopFault(error);
        }

        Drain();

        // A busy script's poll may have taken the wake-up that came with a post.
        bool hasWork = _hasPosted || _deferred.Count > 0 || _toResume.Count > 0 || _toSend.Count > 0;
        return hasWork || HoldsReplies || housekeeping.HasBacklog
            ? 0
            : clock.MillisecondsUntil(housekeeping.NextDeadline);
    }

    private void Poll(int milliseconds, List<(Pollable Target, Readiness Readiness)> ready)
    {
        poller.Wait(milliseconds, ready);

        // Waiting clients go first, so that one who has hung up is known to be gone before anything is pushed to it.
        if (clients.SuspendedCount > 0)
        {
            for (int i = 0, front = 0; i < ready.Count; i++)
            {
                if (ready[i].Target is Transport { Connection.Client.Suspension: not null })
                {
                    (ready[i], ready[front]) = (ready[front], ready[i]);
                    front++;
                }
            }
        }

        foreach ((Pollable target, Readiness readiness) in ready)
        {
            // An earlier event of this turn may have closed it.
            if (target.Interest != Readiness.None)
            {
                Guard(target, readiness);
            }
        }

        ready.Clear();
        for (int count = _announced.IsEmpty ? 0 : _announced.Count; count > 0; count--)
        {
            if (_announced.TryDequeue(out Pollable? target))
            {
                Guard(target, Readiness.Read);
            }
        }
    }

    private void RunPosted()
    {
        while (_hasPosted)
        {
            Action action;
            lock (_postLock)
            {
                action = _posted.Dequeue();
                _hasPosted = _posted.Count > 0;
            }

            dispatcher.RefreshTime();
            Guard(action);
            dispatcher.Settle();
        }
    }

    private void SendAll()
    {
        if (_beforeSend is { } action)
        {
            _beforeSend = null;
            Guard(action);

            // It may have set a timer.
            PrepareToSend();
        }

        for (int count = _toSend.Count; count > 0; count--)
        {
            Connection connection = _toSend.Dequeue();
            connection.IsQueuedToSend = false;

            // A running connection queues itself again when its commands end.
            if (!connection.Client.IsClosed && !connection.IsRunning)
            {
                connection.Send();
            }
        }
    }

    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error)
        {
            log.LoopFault(error);
        }
    }

    /// <summary>Handles a socket's readiness or, given none, runs a connection's waiting commands.</summary>
    private void Guard(Pollable target, Readiness readiness)
    {
        try
        {
            if (readiness != Readiness.None)
            {
                target.OnReady(readiness);
            }
            else if (target is Transport { Connection: { Client.IsClosed: false } connection })
            {
                connection.RunCommands();
            }
        }
        catch (Exception error)
        {
            log.LoopFault(error);
            (target as Transport)?.Connection.Client.Close();
        }
    }
}
