using RespLru.Engine;
using RespLru.Network;
using RespLru.Persistence.Log;

namespace RespLru.Persistence;

/// <summary>A server's snapshot file: loading it, saving it now or in the background, and how that has gone.</summary>
internal sealed class Snapshots
{
    private readonly SnapshotData _data;
    private readonly EventLoop _loop;
    private readonly Admission _admission;
    private readonly EffectStream _effects;
    private readonly ServerClock _clock;
    private readonly SaveSchedule _schedule;
    private readonly WriteStop _writeStop = WriteStop.ForSnapshots();
    private Moment _saved;
    private Attempt? _background;
    private bool _hasFailedInBackground;
    private bool _isShutDown;
    private IOException? _shutdownFailure;

    public Snapshots(
        SnapshotData data, EventLoop loop, Admission admission, EffectStream effects, ServerClock clock,
        TimerQueue timers, ServerEvents events)
    {
        (_data, _loop, _admission, _effects, _clock) = (data, loop, admission, effects, clock);
        _schedule = new SaveSchedule(data.Settings, clock, timers, () => UnsavedChanges, SaveInBackground);
        _saved = Now();
        events.SettingsChanged += ApplySettings;
        events.DataReplaced += SaveReplacement;
        events.Stopped += CancelBackground;
    }

    /// <summary>Whether the server saves by itself: from time to time, and when it stops.</summary>
    public bool IsScheduled => _schedule.IsSet;

    /// <summary>Any change to the function libraries counts as one.</summary>
    public long UnsavedChanges =>
        _data.Keyspace.ChangeCount - _saved.ChangeCount
        + (_data.Functions.Sources.SequenceEqual(_saved.Libraries) ? 0 : 1);

    public bool IsLoading => _data.IsLoading;

    public bool IsSavingInBackground => _background is not null;

    /// <summary>In Unix seconds. Before the first save it is the server's start.</summary>
    public long LastSaveTime => _schedule.LastSavedAt / 1000;

    public bool LastSaveFailed { get; private set; }

    /// <summary>-1 for none.</summary>
    public long LastBackgroundSeconds { get; private set; } = -1;

    /// <summary>-1 for none.</summary>
    public long CurrentBackgroundSeconds =>
        _background is null ? -1 : (_clock.UnixMilliseconds - _background.Moment.Time) / 1000;

    /// <summary>The saves begun.</summary>
    public long SaveCount { get; private set; }

    public LoadCounts LastLoad { get; private set; }

    private string FilePath => Path.Combine(_data.Settings.Dir, _data.Settings.DbFileName);

    /// <summary>Runs before any client is accepted.</summary>
    /// <exception cref="IOException">The folder holds data that cannot be loaded.</exception>
    public void Start(bool load)
    {
        if (load && !_data.Settings.AppendOnly && LogFolder.Find(_data.Settings) is { } log)
        {
            _data.Log.LogIgnored(log);
        }

        bool hasFile = load && Exists(FilePath);
        if (hasFile)
        {
            Load();
        }

        if (hasFile && !IsScheduled && !_data.Settings.AppendOnly)
        {
            _data.Log.SnapshotWillGoStale(FilePath);
        }
    }

    /// <summary>Runs when the loop has ended.</summary>
    /// <param name="hasCutWritesShort">Whether stopping has left a script's work half done.</param>
    /// <exception cref="IOException">The last save failed, now or in a forced SHUTDOWN.</exception>
    public void SaveBeforeExit(bool hasCutWritesShort)
    {
        if (_shutdownFailure is { } failure)
        {
            throw failure;
        }

        if (IsScheduled && !_isShutDown)
        {
            if (hasCutWritesShort)
            {
                throw Fail(FilePath, "a script was stopped in the middle of its writes");
            }

            Save();
        }
    }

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
            _background = Begin(ended: sink => _loop.Post(() => EndBackground(sink)));
            CapturePump.Start(_loop, _background.Capture, _background.Sink);
        }
    }

    /// <summary>
    /// Does SHUTDOWN's saving, after which the exit does none. False means that the server must go on;
    /// otherwise it stops at the end of this turn.
    /// </summary>
    public bool TryShutDown(bool save, bool force)
    {
        try
        {
            if (save && !IsLoading)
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

        // The loop still finishes its turn, and a write that it acknowledged then would be in no snapshot.
        _admission.Enable(new AdmissionCheck(AdmissionStage.Availability, CallKinds.Sent, HangUp));
        _isShutDown = true;
        _loop.Stop();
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
            SnapshotLoader.OfFile(_data, FilePath).Verify();
        }

        _data.Keyspace.Flush(null);
        try
        {
            Load();
        }
        finally
        {
            // What has just been saved is the same data, and needs no effects.
            if (!save)
            {
                _effects.ReplaceAllData(_data, EffectTargets.All);
            }
        }
    }

    private static Verdict HangUp(CommandContext context)
    {
        context.Client.CloseAfterReply();
        return Verdict.Handled;
    }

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

    private void ApplySettings()
    {
        _schedule.ApplySettings();
        UpdateWriteStop();
    }

    // A full sync counts as no change, so the schedule alone would leave the old data on disk.
    private void SaveReplacement()
    {
        if (IsScheduled)
        {
            CancelBackground();
            SaveInBackground();
        }
    }

    private Moment Now() =>
        new(_clock.UnixMilliseconds, _data.Keyspace.ChangeCount, [.. _data.Functions.Sources]);

    private void Load()
    {
        SnapshotLoader loader = SnapshotLoader.OfFile(_data, FilePath);
        LastLoad = loader.Load();
        _data.Loaded?.Invoke(loader.Annotations);
        _saved = Now();
        _data.Log.SnapshotLoaded(LastLoad.Loaded, FilePath);
    }

    private Attempt Begin(Action<FileSink>? ended)
    {
        SaveCount++;
        var sink = new FileSink(FilePath, _data.Settings.RdbChecksum, ended);
        return new Attempt(Now(), new SnapshotCapture(_data, sink), sink);
    }

    private void EndBackground(FileSink sink)
    {
        if (_background is { } attempt && attempt.Sink == sink)
        {
            LastBackgroundSeconds = CurrentBackgroundSeconds;
            _background = null;
            _hasFailedInBackground = Conclude(attempt) is not null;
            UpdateWriteStop();
            if (_hasFailedInBackground)
            {
                _schedule.RetryWhateverThePoints();
            }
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
            return Fail(attempt.Sink.Path, cause.Cause());
        }

        _saved = attempt.Moment;
        LastSaveFailed = _hasFailedInBackground = false;
        UpdateWriteStop();
        _schedule.Restart();
        _data.Log.SnapshotSaved(attempt.Sink.Path);
        return null;
    }

    private IOException Fail(string path, string cause)
    {
        var failure = new IOException($"Cannot save {path}: {cause}");
        LastSaveFailed = true;
        _schedule.Retry();
        _data.Log.SnapshotFailed(failure.Message);
        return failure;
    }

    private void UpdateWriteStop() =>
        _admission.Enable(_writeStop, _hasFailedInBackground && IsScheduled && _data.Settings.StopWritesOnBgsaveError);

    /// <summary>Enough of a moment to tell what has changed since.</summary>
    private sealed record Moment(long Time, long ChangeCount, byte[][] Libraries);

    private sealed record Attempt(Moment Moment, SnapshotCapture Capture, FileSink Sink);
}
