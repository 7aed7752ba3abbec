using RespLru.Network;

namespace RespLru.Persistence.Log;

/// <summary>
/// A log's files as they change: which one takes the writes, and the rewrite that replaces the others.
/// </summary>
/// <remarks>It exists, and holds the folder's lock, while the log is on or is being rewritten.</remarks>
internal sealed class LogFiles(SnapshotData data, EventLoop loop, LogWriter writer) : IDisposable
{
    private long _earlierBytes;

    public LogFolder Folder { get; } = new(data.Settings);

    /// <summary>True when the manifest's files hold all the data, and the writer appends to the last of them.</summary>
    public bool IsWhole { get; private set; }

    public LogRewrite? Rewrite { get; private set; }

    public long Bytes => _earlierBytes + writer.FileBytes;

    /// <summary>Goes on at the end of a log that has just been loaded. Returns the size of its base.</summary>
    /// <exception cref="IOException">The folder cannot be written.</exception>
    public long Resume()
    {
        try
        {
            Folder.AdoptSingleFile();
            Folder.DeleteHistory();
            Folder.DeleteUnlessListed(Folder.UnlistedFileName);
            if (Folder.Manifest.Of(LogPartKind.Incremental).LastOrDefault() is { } last)
            {
                writer.SwitchTo(writer.OpenFile(Folder.PathOf(last.Name), FileMode.Open));
            }
            else
            {
                StartListedFile();
            }

            _earlierBytes = SizeOf(Folder.Manifest.Live) - writer.FileBytes;
            IsWhole = true;
            return SizeOf(Folder.Manifest.Of(LogPartKind.Base));
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            throw new IOException($"Cannot use the append-only log in {Folder.Location}: {error.Cause()}", error);
        }
    }

    /// <summary>
    /// Starts a rewrite of this moment, which must lie between commands. Returns the failure, or null.
    /// </summary>
    /// <param name="isOn">Whether the writes that follow are to be logged.</param>
    /// <param name="isRetry">Whether the last rewrite failed.</param>
    /// <param name="ended">Hears when to call <see cref="FinishRewrite"/>.</param>
    public string? BeginRewrite(bool isOn, bool isRetry, Action<LogRewrite> ended)
    {
        // Only the last file may end short after a crash, so this one must be on disk before another is listed.
        if (IsWhole && !writer.TryFlush())
        {
            return writer.Failure;
        }

        try
        {
            LogPart? next = !isOn ? null
                : !IsWhole ? StartUnlistedFile()
                : isRetry && writer.FileBytes == 0 ? Folder.Manifest.Live.Last()
                : StartListedFile();
            Rewrite = new LogRewrite(data, loop, Folder, next, ended);
            return null;
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            return error.Cause();
        }
    }

    /// <summary>Does the rest of the rewrite now. Returns the failure, or null.</summary>
    public string? FinishRewrite(bool isOn)
    {
        LogRewrite rewrite = Rewrite!;
        string? failure = rewrite.Finish();
        Rewrite = null;
        if (rewrite.BaseBytes is { } bytes)
        {
            (_earlierBytes, IsWhole) = (bytes, isOn);
        }
        else if (!IsWhole)
        {
            StopAppending();
        }

        return failure;
    }

    /// <summary>Leaves the files as they are, and ends any rewrite. The log is no longer whole.</summary>
    public void StopAppending()
    {
        Rewrite?.Cancel();
        writer.Close();
        Folder.DeleteUnlessListed(Folder.UnlistedFileName);
        (Rewrite, IsWhole, _earlierBytes) = (null, false, 0);
    }

    public void Dispose()
    {
        StopAppending();
        Folder.Dispose();
    }

    private long SizeOf(IEnumerable<LogPart> parts) => parts.Sum(part => new FileInfo(Folder.PathOf(part.Name)).Length);

    private LogPart StartListedFile()
    {
        LogPart part = Folder.NextIncremental();
        IncrementalFile file = writer.OpenFile(Folder.PathOf(part.Name), FileMode.Create);
        try
        {
            Folder.Add(part);
        }
        catch
        {
            file.Dispose();
            Folder.DeleteUnlessListed(part.Name);
            throw;
        }

        _earlierBytes += writer.FileBytes;
        writer.SwitchTo(file);
        return part;
    }

    // Listed after an older log's files, or after none, these writes would load onto data that they do not follow.
    private LogPart StartUnlistedFile()
    {
        LogPart part = Folder.NextIncremental();
        writer.SwitchTo(writer.OpenFile(Folder.PathOf(Folder.UnlistedFileName), FileMode.Create));
        return part;
    }
}
