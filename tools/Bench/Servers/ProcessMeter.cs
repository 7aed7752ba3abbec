using System.Diagnostics;
using System.Runtime.InteropServices;

namespace RespLru.Bench.Servers;

/// <summary>What the operating system says that another process has used.</summary>
internal static class ProcessMeter
{
    /// <summary>User and kernel time of all its threads, those that have ended included.</summary>
    public static TimeSpan CpuTime(int processId)
    {
        // Linux rounds TotalProcessorTime to 10 ms. The process's CPU clock counts nanoseconds.
        if (OperatingSystem.IsLinux()
            && clock_getcpuclockid(processId, out int clock) == 0
            && clock_gettime(clock, out TimeSpec time) == 0)
        {
            return TimeSpan.FromSeconds(time.Seconds) + new TimeSpan(time.Nanoseconds / TimeSpan.NanosecondsPerTick);
        }

        using Process process = Find(processId);
        return process.TotalProcessorTime;
    }

    public static long ResidentBytes(int processId)
    {
        using Process process = Find(processId);
        return process.WorkingSet64;
    }

    public static long PeakResidentBytes(int processId)
    {
        using Process process = Find(processId);
        return process.PeakWorkingSet64;
    }

    private static Process Find(int processId)
    {
        try
        {
            return Process.GetProcessById(processId);
        }
        catch (ArgumentException)
        {
            throw new BenchException("the server has exited");
        }
    }

    [DllImport("libc")]
    private static extern int clock_getcpuclockid(int processId, out int clock);

    [DllImport("libc")]
    private static extern int clock_gettime(int clock, out TimeSpec time);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
