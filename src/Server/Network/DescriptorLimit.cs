using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace RespLru.Network;

/// <summary>
/// Keeps clients from taking the last descriptors of the process. The runtime needs some to load a library or start a
/// thread, and it remembers a failed load for good. The system always hands out the lowest free number, so refusing
/// the sockets with the highest numbers keeps that many free, with nothing to count or hold open.
/// </summary>
internal static partial class DescriptorLimit
{
    private const int Headroom = 64;

    /// <summary>macOS may report no hard limit, and yet refuse a soft one above this.</summary>
    private const nuint MaxOnMacOS = 10240;

    /// <summary>RLIMIT_NOFILE, whose number differs between Linux and the BSDs.</summary>
    private static int OpenFiles => OperatingSystem.IsLinux() ? 7 : 8;

    public static bool IsTooNear(Socket socket) =>
        !OperatingSystem.IsWindows()
        && GetLimits(OpenFiles, out Limits limits) == 0
        && (nuint)socket.Handle + Headroom >= limits.Soft;

    /// <summary>
    /// Lifts the process's limit as far as it may go. The usual runtime does this as it starts, but Native AOT does
    /// not, and the default is 256 on macOS and 1,024 on Linux. Returns how many clients then fit.
    /// </summary>
    public static long Raise()
    {
        if (OperatingSystem.IsWindows() || GetLimits(OpenFiles, out Limits limits) != 0)
        {
            return long.MaxValue;
        }

        Limits raised = limits with
        {
            Soft = OperatingSystem.IsMacOS() ? Math.Min(limits.Hard, MaxOnMacOS) : limits.Hard,
        };
        nuint soft = raised.Soft > limits.Soft && SetLimits(OpenFiles, raised) == 0 ? raised.Soft : limits.Soft;
        return Math.Max(0, (long)Math.Min(soft, int.MaxValue) - Headroom);
    }

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimits(int resource, out Limits limits);

    [LibraryImport("libc", EntryPoint = "setrlimit")]
    private static partial int SetLimits(int resource, in Limits limits);

    // The size leaves room for a 32-bit system whose limits have 64 bits each.
    [StructLayout(LayoutKind.Sequential, Size = 16)]
    private struct Limits
    {
        public nuint Soft;
        public nuint Hard;
    }
}
