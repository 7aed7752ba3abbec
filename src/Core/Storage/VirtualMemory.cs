using System.Runtime.InteropServices;

namespace RespLru.Storage;

/// <summary>Memory straight from the operating system. Unlike malloc's, it leaves the process when freed.</summary>
internal static unsafe partial class VirtualMemory
{
    private const int ReadWrite = 0x3;
    private const int MapPrivate = 0x2;
    private const int LinuxMapAnonymous = 0x20;
    private const int LinuxMapPopulate = 0x8000;
    private const int BsdMapAnonymous = 0x1000;
    private const int AdviseDontNeed = 4;
    private const uint WindowsCommitAndReserve = 0x3000;
    private const uint WindowsRelease = 0x8000;
    private const uint WindowsReadWrite = 0x4;

    /// <summary>Maps memory, or returns null when the system has none.</summary>
    /// <param name="bytes">The size.</param>
    /// <param name="populate">True when all of it will be written soon, which saves a fault for each page.</param>
    public static byte* Allocate(long bytes, bool populate)
    {
        if (OperatingSystem.IsWindows())
        {
            return VirtualAlloc(null, (nuint)bytes, WindowsCommitAndReserve, WindowsReadWrite);
        }

        int flags = OperatingSystem.IsLinux() ? LinuxMapAnonymous | (populate ? LinuxMapPopulate : 0) : BsdMapAnonymous;
        byte* address = Map(null, (nuint)bytes, ReadWrite, MapPrivate | flags, -1, 0);
        return (nint)address == -1 ? null : address;
    }

    public static void Free(byte* address, long bytes)
    {
        if (OperatingSystem.IsWindows())
        {
            _ = VirtualFree(address, 0, WindowsRelease);
        }
        else if (Unmap(address, (nuint)bytes) != 0)
        {
            // Splitting a mapping fails at vm.max_map_count. The memory can still go, if not its addresses.
            _ = Advise(address, (nuint)bytes, AdviseDontNeed);
        }
    }

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial byte* Map(byte* address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(byte* address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(byte* address, nuint length, int advice);

    [LibraryImport("kernel32")]
    private static partial byte* VirtualAlloc(byte* address, nuint size, uint type, uint protection);

    [LibraryImport("kernel32")]
    private static partial int VirtualFree(byte* address, nuint size, uint type);
}
