using System.Runtime.Versioning;
using System.Security.AccessControl;

namespace RespLru.Platform;

/// <summary>
/// The next contents of a file. They are written beside it and renamed into place only when they are whole on disk, so
/// a crash or a full disk leaves the old file as it was. The new one has the old one's permissions from the start.
/// </summary>
internal sealed class ReplacementFile : IDisposable
{
    private const string Suffix = ".partial";

    /// <summary>Windows renames an open file only if it is shared for deletion.</summary>
    private const FileShare Sharing = FileShare.Read | FileShare.Delete;

    /// <summary>The pauses double from 1 ms up to this, which makes about a second in all.</summary>
    private const int LongestPauseMilliseconds = 512;

    private readonly string _path;
    private readonly string _temporary;

    /// <param name="path">The full path of the file to replace, which need not exist.</param>
    /// <param name="isSecret">On Unix, whether a file that is new may be read by its owner alone.</param>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    /// <exception cref="UnauthorizedAccessException">The folder may not be written.</exception>
    public ReplacementFile(string path, bool isSecret = false)
    {
        _path = path;
        _temporary = $"{path}.{Guid.NewGuid():N}{Suffix}";
        DeleteLeftovers();
        Stream = OperatingSystem.IsWindows() ? CreateOnWindows() : CreateOnUnix(isSecret);
    }

    /// <summary>Unbuffered. It stays open after <see cref="Commit"/>, for a caller that goes on appending.</summary>
    public FileStream Stream { get; }

    /// <summary>True once it has taken the old file's place, even if <see cref="Commit"/> failed after that.</summary>
    public bool IsCommitted { get; private set; }

    /// <summary>
    /// Runs a rename or a deletion. Windows refuses both while another program has the file open, as a virus scanner
    /// does for a moment after each write, so a refusal there is retried for about a second.
    /// </summary>
    public static void RetryWhileInUse(Action change, Action<int>? pause = null)
    {
        for (int milliseconds = 1; ; milliseconds *= 2)
        {
            try
            {
                change();
                return;
            }
            catch (Exception error) when (milliseconds <= LongestPauseMilliseconds && MayBeInUse(error))
            {
                (pause ?? Thread.Sleep)(milliseconds);
            }
        }
    }

    /// <summary>Puts what was written in the old file's place.</summary>
    /// <param name="pause">Waits so many milliseconds between tries. The default sleeps.</param>
    public void Commit(Action<int>? pause = null)
    {
        Disk.Sync(Stream.SafeFileHandle);
        RetryWhileInUse(() => File.Move(_temporary, _path, overwrite: true), pause);
        IsCommitted = true;
        Disk.SyncName(Stream.SafeFileHandle, _path);
    }

    /// <summary>Closes the file, and deletes it unless it was committed.</summary>
    public void Dispose()
    {
        Stream.Dispose();
        if (!IsCommitted)
        {
            DeleteUnlessInUse(_temporary);
        }
    }

    private static bool MayBeInUse(Exception error)
    {
        const int SharingViolation = unchecked((int)0x80070020);
        const int LockViolation = unchecked((int)0x80070021);
        return error is IOException { HResult: SharingViolation or LockViolation }
            || (error is UnauthorizedAccessException && OperatingSystem.IsWindows());
    }

    private static void DeleteUnlessInUse(string path)
    {
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
            File.Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another server that shares the folder is writing it. If not, the next replacement tries again.
        }
    }

    /// <summary>Removes what killed writers have left, which could otherwise fill the disk.</summary>
    private void DeleteLeftovers()
    {
        // Not with a search pattern, which a * in the file's own name would widen, and which systems read differently.
        string prefix = Path.GetFileName(_path) + '.';
        foreach (string other in Directory.GetFiles(Path.GetDirectoryName(_path)!))
        {
            if (other.EndsWith(Suffix, StringComparison.Ordinal)
                && Path.GetFileName(other).StartsWith(prefix, StringComparison.Ordinal))
            {
                DeleteUnlessInUse(other);
            }
        }
    }

    [UnsupportedOSPlatform("windows")]
    private FileStream CreateOnUnix(bool isSecret)
    {
        UnixFileMode? mode = File.Exists(_path) ? File.GetUnixFileMode(_path)
            : isSecret ? UnixFileMode.UserRead | UnixFileMode.UserWrite
            : null;
        var stream = new FileStream(_temporary, new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = Sharing,
            BufferSize = 0,
            UnixCreateMode = mode,
        });
        try
        {
            // The umask may have taken away some of the old file's permissions.
            if (mode is { } wanted && File.GetUnixFileMode(stream.SafeFileHandle) != wanted)
            {
                File.SetUnixFileMode(stream.SafeFileHandle, wanted);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // This file system has no permissions of its own, as with FAT and some network shares.
        }

        return stream;
    }

    [SupportedOSPlatform("windows")]
    private FileStream CreateOnWindows() => new FileInfo(_temporary).Create(
        FileMode.CreateNew, FileSystemRights.Write, Sharing, bufferSize: 1, FileOptions.None, OwnAccessList());

    /// <summary>The old file's access list, or null if it has only what any new file in the folder inherits.</summary>
    [SupportedOSPlatform("windows")]
    private FileSecurity? OwnAccessList()
    {
        try
        {
            FileSecurity? list = File.Exists(_path) ? new FileSecurity(_path, AccessControlSections.Access) : null;
            Type identities = typeof(System.Security.Principal.SecurityIdentifier);
            return list is not null && (list.AreAccessRulesProtected
                || list.GetAccessRules(includeExplicit: true, includeInherited: false, identities).Count > 0)
                ? list
                : null;
        }
        catch (NotSupportedException)
        {
            // This file system has no access lists.
            return null;
        }
    }
}
