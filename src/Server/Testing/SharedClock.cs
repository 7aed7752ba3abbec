using RespLru.Engine;

namespace RespLru.Testing;

/// <summary>A server's clock as a time provider, so that the code under test can be on the same time.</summary>
/// <remarks>
/// Timestamps and timers go by the time that has passed for the server's own provider, plus every advance. So they
/// never go back, even when the date does. Each timer has one of that provider's to wake it when time passes there.
/// </remarks>
internal sealed class SharedClock(ServerClock clock) : TimeProvider
{
    private readonly Lazy<long> _origin = new(clock.Provider.GetTimestamp);
    private readonly Lock _lock = new();
    private readonly List<ClockTimer> _armed = [];

    public override TimeZoneInfo LocalTimeZone => clock.Provider.LocalTimeZone;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    private TimeProvider Provider => clock.Provider;

    private TimeSpan EverAdvanced => clock.EverAdvanced;

    public override DateTimeOffset GetUtcNow() => clock.UtcNow;

    public override long GetTimestamp() => (Provider.GetElapsedTime(_origin.Value) + EverAdvanced).Ticks;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        ArgumentNullException.ThrowIfNull(callback);
        var timer = new ClockTimer(this, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    /// <summary>Runs the callbacks that an advance has made due on this thread, earliest first.</summary>
    public void FireDueTimers()
    {
        ClockTimer? first;
        do
        {
            lock (_lock)
            {
                first = _armed.MinBy(timer => timer.Due);
            }
        }
        while (first?.FireIfDue() == true);

        ClockTimer[] waiting;
        lock (_lock)
        {
            waiting = [.. _armed];
        }

        Array.ForEach(waiting, timer => timer.SetWaker());
    }

    private sealed class ClockTimer : ITimer
    {
        private const long MaxMilliseconds = uint.MaxValue - 1;
        private const long Unarmed = long.MaxValue;

        private readonly SharedClock _owner;
        private readonly Action _callback;
        private readonly ITimer _waker;
        private long _periodTicks;
        private bool _isDisposed;

        public ClockTimer(SharedClock owner, Action callback)
        {
            (_owner, _callback) = (owner, callback);
            _waker = owner.Provider.CreateTimer(_ => Wake(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }

        /// <summary>As a timestamp. It changes only under the owner's lock.</summary>
        public long Due { get; private set; } = Unarmed;

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            RequireValid(dueTime, nameof(dueTime));
            RequireValid(period, nameof(period));
            long now = _owner.GetTimestamp();
            lock (_owner._lock)
            {
                if (_isDisposed)
                {
                    return false;
                }

                _periodTicks = period.Ticks;
                SetDue(dueTime < TimeSpan.Zero ? Unarmed : now + dueTime.Ticks);
            }

            SetWaker();
            return true;
        }

        public bool FireIfDue()
        {
            long now = _owner.GetTimestamp();
            lock (_owner._lock)
            {
                if (Due > now)
                {
                    return false;
                }

                SetDue(_periodTicks > 0 ? Due + _periodTicks : Unarmed);
            }

            _callback();
            return true;
        }

        // Outside the lock, because a fake provider may call back at once. So it checks that it was not overtaken.
        public void SetWaker()
        {
            (long Due, TimeSpan Advanced) setFor;
            do
            {
                setFor = Target();
                _waker.Change(
                    setFor.Due == Unarmed ? Timeout.InfiniteTimeSpan : WaitUntil(setFor.Due), Timeout.InfiniteTimeSpan);
            }
            while (Target() != setFor);
        }

        public void Dispose()
        {
            lock (_owner._lock)
            {
                _isDisposed = true;
                SetDue(Unarmed);
            }

            _waker.Dispose();
        }

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }

        private static void RequireValid(TimeSpan time, string name)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan((long)time.TotalMilliseconds, -1, name);
            ArgumentOutOfRangeException.ThrowIfGreaterThan((long)time.TotalMilliseconds, MaxMilliseconds, name);
        }

        private (long Due, TimeSpan Advanced) Target()
        {
            lock (_owner._lock)
            {
                return (Due, _owner.EverAdvanced);
            }
        }

        // The system's timers drop part of a millisecond, and would wake too early again and again.
        private TimeSpan WaitUntil(long due)
        {
            var wait = new TimeSpan(Math.Max(0, due - _owner.GetTimestamp()));
            return _owner.Provider == System ? TimeSpan.FromMilliseconds(Math.Ceiling(wait.TotalMilliseconds)) : wait;
        }

        private void SetDue(long due)
        {
            if (Due == Unarmed && due != Unarmed)
            {
                _owner._armed.Add(this);
            }
            else if (Due != Unarmed && due == Unarmed)
            {
                _owner._armed.Remove(this);
            }

            Due = due;
        }

        private void Wake()
        {
            while (FireIfDue())
            {
                // A periodic timer fires once for each period that has passed.
            }

            SetWaker();
        }
    }
}
