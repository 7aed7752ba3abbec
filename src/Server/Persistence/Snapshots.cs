using RespLru.Runtime;
using RespLru.Scripting;

namespace RespLru.Persistence;

/// <summary>A server's snapshot file: loading it, saving it now or in the background, and how that has gone.</summary>
internal sealed class Snapshots : ServerModule, IServerModule<Snapshots>
{
    private readonly ServerState _server;
    private readonly SaveSchedule _schedule;
    private readonly WriteStop _writeStop;
    private Moment _saved;
    private Attempt? _background;
    private bool _hasFailedInBackground;
    private bool _isShutDown;
    private IOException? _shutdownFailure;

    private Snapshots(ServerState server)
    {
        _server = server;
        _schedule = new SaveSchedule(server, () => UnsavedChanges, SaveInBackground);
        _writeStop = new WriteStop(server);
        _saved = Now();
    }

    /// <summary>Whether the server saves by itself: from time to time, and when it stops.</summary>
    public bool IsScheduled => _schedule.IsSet;

    /// <summary>Any change to the function libraries counts as one.</summary>
    public long UnsavedChanges =>
        _server.Keyspace.ChangeCount - _saved.ChangeCount
        + (LibrariesOf(_server).SequenceEqual(_saved.Libraries) ? 0 : 1);

    public bool IsSavingInBackground => _background is not null;

    /// <summary>In Unix seconds. Before the first save it is the server's start.</summary>
    public long LastSaveTime => _schedule.LastSavedAt / 1000;

    public bool LastSaveFailed { get; private set; }

    /// <summary>-1 for none.</summary>
    public long LastBackgroundSeconds { get; private set; } = -1;

    /// <summary>-1 for none.</summary>
    public long CurrentBackgroundSeconds =>
        _background is null ? -1 : (_server.Clock.UnixMilliseconds - _background.Moment.Time) / 1000;

    /// <summary>The saves begun.</summary>
    public long SaveCount { get; private set; }

    public LoadCounts LastLoad { get; private set; }

    private string FilePath => Path.Combine(_server.Settings.Dir, _server.Settings.DbFileName);

    public static Snapshots Create(ServerState server) => new(server);

    /// <summary>Runs before any client is accepted.</summary>
    /// <exception cref="IOException">The folder holds data that cannot be loaded.</exception>
    public static void Start(ServerState server, bool load)
    {
        Snapshots snapshots = server.Module<Snapshots>();
        if (load)
        {
            AppendOnlyLog.RefuseIfPresent(server);
        }

        bool hasFile = load && Exists(snapshots.FilePath);
        if (hasFile)
        {
            snapshots.Load();
        }

        snapshots.OnSettingsChanged();
        if (hasFile && !snapshots.IsScheduled)
        {
            server.Log.SnapshotWillGoStale(snapshots.FilePath);
        }
    }

    /// <summary>Runs when the loop has ended.</summary>
    /// <exception cref="IOException">The last save failed, now or in a forced SHUTDOWN.</exception>
    public static void SaveBeforeExit(ServerState server)
    {
        Snapshots snapshots = server.Module<Snapshots>();
        if (snapshots._shutdownFailure is { } failure)
        {
            throw failure;
        }

        if (snapshots.IsScheduled && !snapshots._isShutDown)
        {
            if (server.ModuleIfUsed<ScriptSupervisor>() is { HasCutWritesShort: true })
            {
                throw snapshots.Fail(snapshots.FilePath, "a script was stopped in the middle of its writes");
            }

            snapshots.Save();
        }
    }

    /// <summary>The error that writes get while snapshots fail, or null.</summary>
    public static string? WriteRefusal(ServerState server) =>
        server.Module<Snapshots>()._writeStop.IsOn ? WriteStop.Error : null;

    public static IEnumerable<byte[]> LibrariesOf(ServerState server) =>
        server.ModuleIfUsed<FunctionRegistry>()?.Sources ?? [];

    /// <summary>Saves before it returns, in place of any save in the background.</summary>
    /// <exception cref="IOException">It failed, and the previous snapshot is as it was.</exception>
    public void Save()
    {
        CancelBackground();
        Attempt attempt = Begin(ended: null);
        attempt.Capture.Finish();
        if (Conclude(attempt) is { } failure)
        {
            throw failure;
        }
    }

    /// <summary>Starts to save this moment, unless a save is running.</summary>
    public void SaveInBackground()
    {
        if (_background is null)
        {
            _background = Begin(ended: sink => _server.Loop.Post(() => EndBackground(sink)));
            CapturePump.Start(_server.Loop, _background.Capture, _background.Sink);
        }
    }

    /// <summary>
    /// Does SHUTDOWN's saving, after which the exit does none. False means that the server must go on.
    /// </summary>
    public bool TryShutDown(bool save, bool force)
    {
        try
        {
            if (save)
            {
                Save();
            }
        }
        catch (IOException failure)
        {
            if (!force)
            {
                return false;
            }

            _shutdownFailure = failure;
        }

        _isShutDown = true;
        return true;
    }

    /// <summary>Replaces all data with the file's. A missing or damaged file costs none of it.</summary>
    /// <exception cref="IOException">Saving or loading failed.</exception>
    public void Reload(bool save)
    {
        if (save)
        {
            Save();
        }
        else
        {
            CancelBackground();
            SnapshotLoader.OfFile(_server, FilePath).Verify();
        }

        _server.Keyspace.Flush(null);
        Load();
    }

    public override void OnSettingsChanged()
    {
        _schedule.ApplySettings();
        UpdateWriteStop();
    }

    public override void OnStopped() => CancelBackground();

    // File.Exists is false too for a file that may not be looked at, and starting empty would then overwrite it.
    private static bool Exists(string path)
    {
        try
        {
            File.GetAttributes(path);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is not (FileNotFoundException or DirectoryNotFoundException);
        }
    }

    private Moment Now() =>
        new(_server.Clock.UnixMilliseconds, _server.Keyspace.ChangeCount, [.. LibrariesOf(_server)]);

    private void Load()
    {
        LastLoad = SnapshotLoader.OfFile(_server, FilePath).Load();
        _saved = Now();
        _server.Log.SnapshotLoaded(LastLoad.Loaded, FilePath);
    }

    private Attempt Begin(Action<FileSink>? ended)
    {
        SaveCount++;
        var sink = new FileSink(FilePath, _server.Settings.RdbChecksum, ended);
        return new Attempt(Now(), new SnapshotCapture(_server, sink), sink);
    }

    private void EndBackground(FileSink sink)
    {
        if (_background is { } attempt && attempt.Sink == sink)
        {
            LastBackgroundSeconds = CurrentBackgroundSeconds;
            _background = null;
            _hasFailedInBackground = Conclude(attempt) is not null;
            UpdateWriteStop();
        }
    }

    private void CancelBackground()
    {
        if (_background is { } attempt)
        {
            _background = null;
            attempt.Capture.Abandon(new OperationCanceledException());
            attempt.Sink.Wait();
        }
    }

    /// <summary>Waits for the file, and records the outcome. Returns the failure, if any.</summary>
    private IOException? Conclude(Attempt attempt)
    {
        if (attempt.Sink.Wait() is { } cause)
        {
            attempt.Capture.Abandon(cause);
            return Fail(attempt.Sink.Path, cause.Message);
        }

        _saved = attempt.Moment;
        LastSaveFailed = _hasFailedInBackground = false;
        UpdateWriteStop();
        _schedule.Restart();
        _server.Log.SnapshotSaved(attempt.Sink.Path);
        return null;
    }

    private IOException Fail(string path, string cause)
    {
        var failure = new IOException($"Cannot save {path}: {cause}");
        LastSaveFailed = true;
        _schedule.Retry();
        _server.Log.SnapshotFailed(failure.Message);
        return failure;
    }

    private void UpdateWriteStop() =>
        _writeStop.IsOn = _hasFailedInBackground && IsScheduled && _server.Settings.StopWritesOnBgsaveError;

    /// <summary>Enough of a moment to tell what has changed since.</summary>
    private sealed record Moment(long Time, long ChangeCount, byte[][] Libraries);

    private sealed record Attempt(Moment Moment, SnapshotCapture Capture, FileSink Sink);
}
