using RespLru.Values;

namespace RespLru.Engine;

/// <summary>Actions to run on the loop at times on the server's clock. Equal times run in the order added.</summary>
internal sealed class TimerQueue
{
    private readonly SortedSet<ServerTimer> _timers = new(Comparer<ServerTimer>.Create(
        (x, y) => x.Deadline != y.Deadline ? x.Deadline.CompareTo(y.Deadline) : x.Sequence.CompareTo(y.Sequence)));

    private long _added;

    public long NextDeadline { get; private set; } = Value.Never;

    /// <summary>Runs an action once, at a time in Unix milliseconds.</summary>
    public ServerTimer Add(long deadline, Action action)
    {
        var timer = new ServerTimer(this, deadline, _added++, action);
        _timers.Add(timer);
        NextDeadline = Math.Min(NextDeadline, deadline);
        return timer;
    }

    public void Remove(ServerTimer timer)
    {
        _timers.Remove(timer);
        NextDeadline = _timers.Min?.Deadline ?? Value.Never;
    }

    /// <summary>Keeps each timer's remaining time when the clock is set back. Their order does not change.</summary>
    public void BringForward(long milliseconds)
    {
        foreach (ServerTimer timer in _timers)
        {
            timer.Deadline -= timer.Deadline == Value.Never ? 0 : milliseconds;
        }

        NextDeadline = _timers.Min?.Deadline ?? Value.Never;
    }

    public void RunDue(long dueThrough)
    {
        // A timer added meanwhile waits for the next turn, even if it is due.
        for (long last = _added; NextDeadline <= dueThrough && _timers.Min is { } timer && timer.Sequence < last;)
        {
            Remove(timer);
            timer.Action();
        }
    }
}

/// <summary>An action in a <see cref="TimerQueue"/>.</summary>
internal sealed class ServerTimer(TimerQueue queue, long deadline, long sequence, Action action)
{
    /// <summary>Only its queue may change it.</summary>
    public long Deadline { get; set; } = deadline;

    public long Sequence => sequence;

    public Action Action => action;

    /// <summary>Does nothing if the timer has run.</summary>
    public void Cancel() => queue.Remove(this);
}
