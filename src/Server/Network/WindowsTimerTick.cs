using System.Runtime.InteropServices;

namespace RespLru.Network;

/// <summary>
/// Windows ends a wait only at a tick of its timer, every 16 ms by default, which would make time-outs and expiry
/// events that late. A 1 ms tick costs power, so it is asked for only in the last moments before a deadline.
/// </summary>
/// <param name="setFine">Asks for the 1 ms tick, or with false withdraws the request.</param>
internal sealed partial class WindowsTimerTick(Action<bool> setFine) : IDisposable
{
    private const int CoarseTickMilliseconds = 16;

    private bool _isFine;

    /// <summary>Null on a system whose waits are already exact.</summary>
    public static WindowsTimerTick? CreateIfNeeded() =>
        OperatingSystem.IsWindows() ? new(fine => _ = fine ? BeginPeriod(1) : EndPeriod(1)) : null;

    /// <summary>Returns how long to wait now. A long wait ends early, and the loop then waits for the rest.</summary>
    public int BeforeWait(int milliseconds)
    {
        if (milliseconds != 0)
        {
            SetFine(milliseconds is > 0 and <= 2 * CoarseTickMilliseconds);
        }

        return _isFine || milliseconds <= 0 ? milliseconds : milliseconds - CoarseTickMilliseconds;
    }

    public void Dispose() => SetFine(false);

    [LibraryImport("winmm", EntryPoint = "timeBeginPeriod")]
    private static partial uint BeginPeriod(uint milliseconds);

    [LibraryImport("winmm", EntryPoint = "timeEndPeriod")]
    private static partial uint EndPeriod(uint milliseconds);

    private void SetFine(bool isFine)
    {
        if (isFine != _isFine)
        {
            _isFine = isFine;
            setFine(isFine);
        }
    }
}
