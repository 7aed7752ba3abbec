using RespLru.Configuration;
using RespLru.Engine;

namespace RespLru.Persistence.Log;

/// <summary>Says when the log has grown enough for a rewrite, and when a failed one may be tried again.</summary>
/// <param name="settings">The directives.</param>
/// <param name="clock">The server's clock.</param>
/// <param name="timers">Ends the pause after a failure.</param>
/// <param name="pauseEnded">Hears of that.</param>
internal sealed class RewriteSchedule(ServerSettings settings, ServerClock clock, TimerQueue timers, Action pauseEnded)
{
    // The pause doubles from one second, since each failed try leaves one more file in the log.
    private const int MostDoublings = 10;
    private const int MostDoublingsWhenUrgent = 3;

    private ServerTimer? _pause;

    /// <summary>The log's size after the last rewrite, or else its base file's at the start.</summary>
    public long BaseBytes { get; set; }

    /// <summary>The rewrites begun.</summary>
    public long Count { get; set; }

    /// <summary>The rewrites that have failed since the last good one.</summary>
    public long Failures { get; private set; }

    /// <summary>How long the last one took, or -1 for none.</summary>
    public long LastSeconds { get; private set; } = -1;

    public bool IsPaused => _pause is not null;

    public bool HasOutgrown(long bytes) =>
        bytes > settings.AutoAofRewriteMinSize && settings.AutoAofRewritePercentage > 0
        && (Int128)(bytes - BaseBytes) * 100 >= (Int128)BaseBytes * settings.AutoAofRewritePercentage;

    public long SecondsSince(long time) => (clock.UnixMilliseconds - time) / 1000;

    public void Succeeded(long startedAt, long bytes)
    {
        (BaseBytes, Failures, LastSeconds) = (bytes, 0, SecondsSince(startedAt));
        EndPause();
    }

    /// <param name="isUrgent">True if the log is of no use until a rewrite succeeds.</param>
    public void Failed(bool isUrgent)
    {
        EndPause();
        int doublings = (int)Math.Min(Failures++, isUrgent ? MostDoublingsWhenUrgent : MostDoublings);
        _pause = timers.Add(clock.UnixMilliseconds + (1000L << doublings), () =>
        {
            _pause = null;
            pauseEnded();
        });
    }

    public void EndPause()
    {
        _pause?.Cancel();
        _pause = null;
    }
}
