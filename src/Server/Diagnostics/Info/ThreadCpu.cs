using System.Globalization;

namespace RespLru.Diagnostics.Info;

/// <summary>The processor time of the calling thread, which only Linux shows without a native call.</summary>
internal static class ThreadCpu
{
    private const string StatPath = "/proc/thread-self/stat";

    /// <summary>The file's unit is fixed by the kernel's interface, whatever its timer's rate.</summary>
    private const double TicksPerSecond = 100;

    /// <summary>The place of utime among the fields after the thread's name. stime follows it.</summary>
    private const int UserField = 11;

    public static (double UserSeconds, double SystemSeconds)? Read()
    {
        try
        {
            string line = OperatingSystem.IsLinux() ? File.ReadAllText(StatPath) : "";
            string[] fields = line[(line.LastIndexOf(')') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
            return fields.Length > UserField + 1 ? (Seconds(fields[UserField]), Seconds(fields[UserField + 1])) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // With no /proc, or no descriptor to spare, INFO goes without these two fields.
            return null;
        }
    }

    private static double Seconds(string ticks) => long.Parse(ticks, CultureInfo.InvariantCulture) / TicksPerSecond;
}
