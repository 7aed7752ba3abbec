namespace RespLru.Advice;

/// <summary>Decides when a miniature runs, and how much the traffic that it then sees stands for.</summary>
/// <remarks>
/// A small cache needs a large share of the keys, which would cost too much CPU if it ran all the time. But it also
/// forgets quickly, so it can be watched in bursts. The start of each burst only warms it up, and is not counted.
/// </remarks>
internal sealed class BurstSchedule
{
    /// <summary>The first burst is this many of the server's reads long, so that advice comes soon.</summary>
    private const long FirstBurstReads = 1_000_000;

    /// <summary>Later, bursts start this many of the server's reads apart.</summary>
    private const long CycleReads = 1_500_000;

    // The parts of a later burst, in sampled reads.
    private const int WarmUpReads = 3000;
    private const int CountedReads = 9000;

    private long _wakeAt;
    private long _countFrom;
    private long _pauseAt = FirstBurstReads;
    private double _burstWeight = 1;

    public bool IsRunning { get; private set; } = true;

    /// <summary>How many reads each one that happens now stands for. It is 0 in a pause or a warm-up.</summary>
    public double Weight { get; private set; } = 1;

    public bool IsDueToWake(long reads) => !IsRunning && reads >= _wakeAt;

    /// <param name="reads">The server's reads so far.</param>
    /// <param name="readsPerSampled">The inverse of the share of the keys that is sampled.</param>
    public void Advance(long reads, double readsPerSampled)
    {
        long warmUp = (long)(WarmUpReads * readsPerSampled);
        long counted = (long)(CountedReads * readsPerSampled);

        // Calls come far apart, so each part is timed from when the one before it really ended.
        if (IsDueToWake(reads))
        {
            (IsRunning, _countFrom, _pauseAt) = (true, reads + warmUp, reads + warmUp + counted);
        }
        else if (IsRunning && reads >= _pauseAt)
        {
            (_wakeAt, _pauseAt) = (reads + CycleReads - warmUp - counted, reads + CycleReads);
            IsRunning = _wakeAt <= reads;
            _burstWeight = IsRunning ? 1 : (double)CycleReads / counted;
        }

        Weight = IsRunning && reads >= _countFrom ? _burstWeight : 0;
    }

    /// <summary>Starts again with a first burst.</summary>
    public void Restart(long reads, double readsPerSampled)
    {
        _countFrom = Weight > 0 ? reads : reads + (long)(WarmUpReads * readsPerSampled);
        (IsRunning, _pauseAt, _burstWeight) = (true, _countFrom + FirstBurstReads, 1);
        Advance(reads, readsPerSampled);
    }
}
