using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Storage;

namespace RespLru.Diagnostics;

/// <summary>Starts and stops the sessions of HOTKEYS, and keeps the latest.</summary>
internal sealed class HotKeys(Keyspace keyspace, Dispatcher dispatcher, TimerQueue timers)
{
    private ServerTimer? _end;
    private Reading _start;
    private Reading? _stop;

    /// <summary>The running session or the last one, or null.</summary>
    public HotKeySession? Session { get; private set; }

    public bool IsActive => Session is not null && _stop is null;

    /// <summary>In Unix milliseconds.</summary>
    public long StartedAt => _start.Milliseconds;

    /// <summary>The time that the session has lasted, and what the whole process has used meanwhile.</summary>
    public Reading Elapsed
    {
        get
        {
            Reading end = _stop ?? Read();
            return new(end.Milliseconds - _start.Milliseconds, end.User - _start.User, end.System - _start.System);
        }
    }

    /// <summary>
    /// Begins a session in place of one that has stopped. With 0 seconds it runs until it is stopped.
    /// </summary>
    public void Start(HotKeySession session, long seconds)
    {
        (Session, _start, _stop) = (session, Read(), null);
        _end = seconds > 0 ? timers.Add(keyspace.Now + (seconds * 1000), Stop) : null;
        dispatcher.AddObserver(session);
    }

    public void Stop()
    {
        if (IsActive)
        {
            _stop = Read();
            _end?.Cancel();
            dispatcher.RemoveObserver(Session!);
        }
    }

    public void Reset()
    {
        Stop();
        Session = null;
    }

    public void WriteInfo(InfoText info)
    {
        if (Session is { } session)
        {
            info.Add("hotkeys-tracking-active", IsActive);
            info.Add("hotkeys-cmd-cpu-time", (long)StopwatchTicks.ToMicroseconds(session.OwnTicks) / 1000);
        }
    }

    private Reading Read()
    {
        Environment.ProcessCpuUsage usage = Environment.CpuUsage;
        return new Reading(keyspace.Now, usage.UserTime, usage.PrivilegedTime);
    }

    /// <summary>The clock, and the process's processor time.</summary>
    internal readonly record struct Reading(long Milliseconds, TimeSpan User, TimeSpan System);
}
