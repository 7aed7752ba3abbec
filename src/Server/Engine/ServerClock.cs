using RespLru.Values;

namespace RespLru.Engine;

/// <summary>
/// The one clock behind expiry, TIME, time-outs and stream IDs: a time provider, plus what a test has added.
/// </summary>
internal sealed class ServerClock(TimeProvider provider, Action alarmRang) : IDisposable
{
    /// <summary>A long sleep is cut short, so that a step in the system's clock is noticed.</summary>
    private const int MaxSleepMilliseconds = 60_000;

    /// <summary>Timers refuse much more than this.</summary>
    private const long MaxAlarmMilliseconds = uint.MaxValue / 2;

    private readonly bool _isSystem = provider == TimeProvider.System;
    private long _advancedTicks;
    private long _everAdvancedTicks;
    private ITimer? _alarm;
    private long _alarmDeadline = Value.Never;
    private volatile bool _alarmHasRung;

    /// <summary>The time now. Any thread may read it.</summary>
    public DateTimeOffset UtcNow => new(UtcTicks, TimeSpan.Zero);

    public TimeProvider Provider => provider;

    /// <summary>How far it is ahead of its provider.</summary>
    public TimeSpan Lead => new(_advancedTicks);

    /// <summary>The sum of all advances, which setting it back does not lessen. Any thread may read it.</summary>
    public TimeSpan EverAdvanced => new(Volatile.Read(ref _everAdvancedTicks));

    public long UnixMicroseconds => (UtcTicks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMicrosecond;

    public long UnixMilliseconds => (UtcTicks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMillisecond;

    /// <summary>
    /// How long after its deadline something is due. Real time is cut to whole milliseconds, so a deadline waits one
    /// more and is never early, as in Redis. A test that advances by exactly a TTL expects the key to be gone.
    /// </summary>
    public int GraceMilliseconds => _isSystem && _advancedTicks == 0 ? 1 : 0;

    private long UtcTicks =>
        (_isSystem ? DateTime.UtcNow.Ticks : provider.GetUtcNow().UtcTicks) + Volatile.Read(ref _advancedTicks);

    /// <summary>False, with no change, if that would go backwards or past the year 9000.</summary>
    public bool TryAdvance(TimeSpan time)
    {
        if (time < TimeSpan.Zero || time > new DateTimeOffset(9000, 1, 1, 0, 0, 0, TimeSpan.Zero) - UtcNow)
        {
            return false;
        }

        Volatile.Write(ref _advancedTicks, _advancedTicks + time.Ticks);
        Volatile.Write(ref _everAdvancedTicks, _everAdvancedTicks + time.Ticks);
        return true;
    }

    /// <summary>Goes back to an earlier <see cref="Lead"/>. The caller must move what waits for a deadline.</summary>
    public void SetBack(TimeSpan lead) => Volatile.Write(ref _advancedTicks, lead.Ticks);

    /// <summary>How long the loop may sleep, or -1 for no limit.</summary>
    public int MillisecondsUntil(long deadline)
    {
        if (deadline == Value.Never)
        {
            return -1;
        }

        long remaining = deadline - UnixMilliseconds + GraceMilliseconds;
        return remaining <= 0 ? 0 : _isSystem ? (int)Math.Min(remaining, MaxSleepMilliseconds) : -1;
    }

    /// <summary>
    /// Another provider's time does not pass while the loop sleeps, so it is asked to ring at the deadline.
    /// </summary>
    public void ArmAlarm(long deadline)
    {
        if (_isSystem)
        {
            return;
        }

        // In the provider's own time, so that an advance by the test shows as a change.
        long own = deadline == Value.Never ? deadline : deadline - (_advancedTicks / TimeSpan.TicksPerMillisecond);
        if (own == _alarmDeadline && !_alarmHasRung)
        {
            return;
        }

        _alarmDeadline = own;
        _alarmHasRung = false;
        _alarm ??= provider.CreateTimer(_ => Ring(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        long before = UtcTicks;
        SetAlarm(deadline, before);

        // A timer counts from its provider's time when it is set, and another thread may just have moved that on.
        if (UtcTicks is var after && after != before)
        {
            SetAlarm(deadline, after);
        }
    }

    public void Dispose() => _alarm?.Dispose();

    private void SetAlarm(long deadline, long nowTicks)
    {
        (long now, long spareTicks) = Math.DivRem(nowTicks - DateTime.UnixEpoch.Ticks, TimeSpan.TicksPerMillisecond);
        TimeSpan wait = deadline == Value.Never || deadline <= now
            ? Timeout.InfiniteTimeSpan
            : TimeSpan.FromMilliseconds(Math.Min(deadline - now, MaxAlarmMilliseconds))
                - TimeSpan.FromTicks(spareTicks);
        _alarm!.Change(wait, Timeout.InfiniteTimeSpan);
    }

    private void Ring()
    {
        _alarmHasRung = true;
        alarmRang();
    }
}
