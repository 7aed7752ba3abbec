using System.Runtime.InteropServices;
using System.Text;

namespace RespLru.Platform;

/// <summary>What .NET does not offer about the running process.</summary>
internal static partial class ThisProcess
{
    /// <summary>The name that the program was started under, with no folder or extension.</summary>
    /// <remarks><see cref="Environment.ProcessPath"/> follows symbolic links, and so loses the name of one.</remarks>
    public static string StartedAs()
    {
        string? path = OperatingSystem.IsLinux() && File.Exists("/proc/self/cmdline")
            ? Encoding.UTF8.GetString(File.ReadAllBytes("/proc/self/cmdline")).Split('\0')[0]
            : OperatingSystem.IsMacOS() ? Marshal.PtrToStringUTF8(GetProgramName())
            : Environment.ProcessPath;
        return Path.GetFileNameWithoutExtension(path) ?? "";
    }

    /// <summary>
    /// Leaves the terminal's session, so that its Ctrl-C and its closing no longer reach this process.
    /// </summary>
    /// <returns>False if the system refused.</returns>
    public static bool TryLeaveTerminal() => OperatingSystem.IsWindows() || StartSession() >= 0;

    [LibraryImport("libc", EntryPoint = "getprogname")]
    private static partial nint GetProgramName();

    [LibraryImport("libc", EntryPoint = "setsid")]
    private static partial int StartSession();
}
