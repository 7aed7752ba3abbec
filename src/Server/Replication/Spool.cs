using Microsoft.Win32.SafeHandles;

namespace RespLru.Replication;

/// <summary>Holds a snapshot until all of it is there: a small one in memory, a large one in a nameless file.</summary>
/// <param name="folder">Where the file goes. If that cannot be written, the system's temporary folder serves.</param>
internal sealed class Spool(string folder) : IDisposable
{
    private const int MaxBytesInMemory = 4 << 20;

    private Stream _store = new MemoryStream();

    public long Length { get; private set; }

    /// <exception cref="IOException">The disk is full, or there is no folder to write to.</exception>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        Length += bytes.Length;
        if (_store is MemoryStream memory && Length > MaxBytesInMemory)
        {
            _store = TryCreateFile(folder) ?? TryCreateFile(Path.GetTempPath())
                ?? throw new IOException($"no temporary file can be made in {folder} or {Path.GetTempPath()}");
            memory.WriteTo(_store);
        }

        _store.Write(bytes);
    }

    /// <summary>Reads it from the start. Disposing the result leaves the spool whole.</summary>
    public Stream OpenRead() => _store is FileStream file
        ? new FileStream(
            new SafeFileHandle(file.SafeFileHandle.DangerousGetHandle(), ownsHandle: false), FileAccess.Read, 0)
        { Position = 0 }
        : new MemoryStream(((MemoryStream)_store).GetBuffer(), 0, (int)Length);

    public void Dispose() => _store.Dispose();

    private static FileStream? TryCreateFile(string folder)
    {
        string path = Path.Combine(folder, $"temp-sync-{Guid.NewGuid():N}.rdb");
        FileStreamOptions options = new() { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 0 };
        try
        {
            // Either way the system removes the file, even if the process is killed.
            if (OperatingSystem.IsWindows())
            {
                options.Options = FileOptions.DeleteOnClose;
                return new FileStream(path, options);
            }

            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            var file = new FileStream(path, options);
            File.Delete(path);
            return file;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
