using RespLru.Configuration;
using RespLru.Engine;

namespace RespLru.Persistence;

/// <summary>Says when a snapshot is due, by the <c>save</c> directive.</summary>
internal sealed class SaveSchedule(
    ServerSettings settings, ServerClock clock, TimerQueue timers, Func<long> countUnsavedChanges, Action startSave)
{
    /// <summary>Once a point's time has passed, its changes are polled for, so that writes need not look.</summary>
    private const int PollMilliseconds = 1000;

    private const int RetryMilliseconds = 5000;

    private SavePoint[] _points = [];
    private ServerTimer? _timer;
    private long _notBefore;
    private bool _isOverdue;

    public bool IsSet => _points.Length > 0;

    /// <summary>When the last snapshot was finished, or else when the server started, in Unix milliseconds.</summary>
    public long LastSavedAt { get; private set; } = clock.UnixMilliseconds;

    public void ApplySettings()
    {
        _points = [.. settings.SaveSchedule];
        Arm();
    }

    /// <summary>A snapshot has been finished.</summary>
    public void Restart()
    {
        LastSavedAt = clock.UnixMilliseconds;
        _notBefore = 0;
        _isOverdue = false;
        Arm();
    }

    /// <summary>A snapshot has failed.</summary>
    public void Retry()
    {
        _notBefore = clock.UnixMilliseconds + RetryMilliseconds;
        Arm();
    }

    /// <summary>A snapshot has failed in the background, and writes may be refused until another succeeds.</summary>
    public void RetryWhateverThePoints()
    {
        _isOverdue = true;
        Retry();
    }

    private long TimeOf(SavePoint point) => LastSavedAt + (1000 * Math.Min(point.Seconds, int.MaxValue));

    private void Arm()
    {
        _timer?.Cancel();
        if (IsSet)
        {
            long earliest = Math.Max(_notBefore, clock.UnixMilliseconds + PollMilliseconds);
            _timer = timers.Add(_isOverdue ? earliest : Math.Max(earliest, _points.Min(TimeOf)), Check);
        }
    }

    private void Check()
    {
        long changes = countUnsavedChanges();
        Arm();
        if (_isOverdue || _points.Any(point => changes >= point.Changes && clock.UnixMilliseconds >= TimeOf(point)))
        {
            startSave();
        }
    }
}
