namespace RespLru.Engine.Statistics;

/// <summary>Counts of commands, of bytes, and of turns of the loop.</summary>
internal readonly record struct Traffic(long Commands, long BytesRead, long BytesWritten, long Turns)
{
    public Traffic Since(Traffic earlier) => new(
        Commands - earlier.Commands, BytesRead - earlier.BytesRead, BytesWritten - earlier.BytesWritten,
        Turns - earlier.Turns);
}

/// <summary>The traffic of the last whole second. It needs no timer, so an idle server stays asleep.</summary>
internal sealed class TrafficMeter
{
    private long _second;
    private Traffic _totalsWhenItBegan;
    private Traffic _latestTotals;
    private Traffic _secondBefore;

    public void Sample(long nowMilliseconds, Traffic totals)
    {
        MoveTo(nowMilliseconds / 1000);
        _latestTotals = totals;
    }

    public Traffic LastSecond(long nowMilliseconds)
    {
        MoveTo(nowMilliseconds / 1000);
        return _secondBefore;
    }

    private void MoveTo(long second)
    {
        if (second != _second)
        {
            _secondBefore = second == _second + 1 ? _latestTotals.Since(_totalsWhenItBegan) : default;
            _totalsWhenItBegan = _latestTotals;
            _second = second;
        }
    }
}
