using RespLru.Engine;
using RespLru.Platform;

namespace RespLru.Persistence.Log;

/// <summary>Loads all the files of a log into an empty keyspace, and cuts off what a crash left unfinished.</summary>
internal sealed class LogLoader(SnapshotData data, CommandTable commands, Dispatcher dispatcher, ClientFactory clients)
{
    /// <summary>Reads the files, and changes nothing.</summary>
    /// <exception cref="IOException">One cannot be loaded.</exception>
    public void Verify(string[] paths) => Read(paths, stores: false);

    /// <exception cref="IOException">One cannot be loaded. No file has been changed.</exception>
    public void Load(string[] paths) => Read(paths, stores: true).ForEach(bad => Drop(bad.Path, bad.Tail));

    private static FileStream Open(string path) => new(
        path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0,
        FileOptions.SequentialScan);

    /// <summary>
    /// A damaged length reads just as a crash does, and all that follows it would be lost, so the bytes are kept.
    /// </summary>
    private static string KeepCopy(FileStream file, long offset)
    {
        string path = FormattableString.Invariant($"{file.Name}.{offset}.{Guid.NewGuid():N}.dropped");
        try
        {
            using var copy = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(copy.SafeFileHandle, File.GetUnixFileMode(file.SafeFileHandle));
            }

            file.Position = offset;
            file.CopyTo(copy);
            Disk.Sync(copy.SafeFileHandle);
            return $"They are kept in {path}";
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            return $"No copy of them could be made: {error.Cause()}";
        }
    }

    /// <summary>Returns the tails that the directives allow to be dropped.</summary>
    private List<(string Path, BadTail Tail)> Read(string[] paths, bool stores)
    {
        List<(string, BadTail)> tails = [];
        using var replayer = new LogReplayer(data, commands, dispatcher, clients);
        foreach ((int index, string path) in paths.Index())
        {
            var loader = new LogFileLoader(data, replayer, path, () => Open(path)) { Stores = stores };
            if (loader.Load(isFirst: index == 0) is not { } tail)
            {
                continue;
            }

            bool isLast = paths[(index + 1)..].All(later => new FileInfo(later) is { Exists: true, Length: 0 });
            if (WhyItMustStay(tail, new FileInfo(path).Length - tail.Offset, isLast) is { } reason)
            {
                throw new IOException($"Cannot load {path} at offset {tail.Offset}: {tail.Cause}{reason}");
            }

            tails.Add((path, tail));
        }

        return tails;
    }

    private string? WhyItMustStay(BadTail tail, long bytes, bool isLast) =>
        bytes <= data.Settings.AofLoadCorruptTailMaxSize ? null
        : !isLast ? ", and it is not the log's last file"
        : tail.IsCutOff && data.Settings.AofLoadTruncated ? null
        : tail.IsCutOff ? ", and aof-load-truncated is off"
        : $". To start without the {bytes} bytes from there on, set aof-load-corrupt-tail-max-size to {bytes}";

    private void Drop(string path, BadTail tail)
    {
        try
        {
            using var file = new FileStream(
                path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            (long bytes, string copy) = (file.Length - tail.Offset, KeepCopy(file, tail.Offset));
            file.SetLength(tail.Offset);
            Disk.Sync(file.SafeFileHandle);
            data.Log.LogTailDropped(bytes, path, tail.Offset, tail.Cause, copy);
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            throw new IOException($"Cannot cut {path} at offset {tail.Offset}: {error.Cause()}", error);
        }
    }
}
