using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace RespLru.Platform;

/// <summary>Forces what has been written to the disk, and reports when that fails.</summary>
/// <remarks>
/// On Linux, .NET 10's <see cref="RandomAccess.FlushToDisk"/> returns normally when fsync fails, so data that is lost
/// would be taken for saved. .NET also cannot open a folder, to sync the names in it.
/// </remarks>
internal static partial class Disk
{
    private const int Interrupted = 4;

    // What a file system answers if it has no way to sync.
    private const int InvalidArgument = 22;
    private const int NotSupported = 95;

    private const int ReadOnlyAndCloseOnExec = 0x80000;

    /// <summary>The file must have no buffer of its own.</summary>
    /// <exception cref="IOException">Some of its bytes may be lost, even if another try succeeds.</exception>
    public static void Sync(SafeFileHandle file)
    {
        if (!OperatingSystem.IsLinux())
        {
            RandomAccess.FlushToDisk(file);
            return;
        }

        int error;
        do
        {
            error = FileSync(file) == 0 ? 0 : Marshal.GetLastPInvokeError();
        }
        while (error == Interrupted);

        if (error is not (0 or InvalidArgument or NotSupported))
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error));
        }
    }

    /// <summary>
    /// Makes the name last that an open file has just been given, and every other name in its folder.
    /// </summary>
    public static void SyncName(SafeFileHandle file, string path)
    {
        int descriptor = OperatingSystem.IsLinux() ? Open(Path.GetDirectoryName(path)!, ReadOnlyAndCloseOnExec) : -1;
        using SafeFileHandle? folder = descriptor < 0 ? null : new SafeFileHandle(descriptor, ownsHandle: true);

        // Without the folder, syncing the file again commits the rename on a journalling file system.
        Sync(folder ?? file);
    }

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int FileSync(SafeFileHandle file);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
