using RespLru.Network;

namespace RespLru.Replication;

/// <summary>The time by which links are judged: pings, time-outs, lag and retries.</summary>
/// <remarks>
/// It is real time, and not the server's clock. A test may hold that clock still or move it on by hours, and neither
/// says anything about whether the other end of a socket is alive.
/// </remarks>
internal sealed class LinkClock(EventLoop loop)
{
    public const int BeatMilliseconds = 1000;

    /// <summary>A test of the time-outs themselves replaces it, before any link is made.</summary>
    public TimeProvider Time { get; set; } = TimeProvider.System;

    /// <summary>In milliseconds, from no particular moment.</summary>
    public long Now => (long)Time.GetElapsedTime(0).TotalMilliseconds;

    public long SecondsSince(long moment) => (Now - moment) / 1000;

    /// <summary>Runs an action once on the loop, unless the result is disposed first.</summary>
    public IDisposable After(long milliseconds, Action action) => new Alarm(loop, Time, milliseconds, action);

    private sealed class Alarm : IDisposable
    {
        private readonly ITimer _timer;
        private bool _isCancelled;

        public Alarm(EventLoop loop, TimeProvider time, long milliseconds, Action action)
        {
            _timer = time.CreateTimer(
                _ => loop.Post(Ring), null, TimeSpan.FromMilliseconds(milliseconds), Timeout.InfiniteTimeSpan);

            void Ring()
            {
                if (!_isCancelled && !loop.IsStopping)
                {
                    Dispose();
                    action();
                }
            }
        }

        public void Dispose()
        {
            _isCancelled = true;
            _timer.Dispose();
        }
    }
}
