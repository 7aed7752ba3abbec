using System.Diagnostics.CodeAnalysis;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Persistence.Log;
using RespLru.Protocol;

namespace RespLru.Persistence;

/// <summary>
/// A server's append-only log: loading it, turning it on and off, rewriting it, and how that has gone.
/// </summary>
/// <remarks>
/// A log that is on is not always whole. It is not when it has just been turned on, or when writes to it were lost.
/// There is one cure for both, a rewrite, and <see cref="Review"/> asks for it until it succeeds.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "The files are closed by the server's Stopped event.")]
internal sealed class AppendOnlyLog
{
    private readonly SnapshotData _data;
    private readonly ServerSettings _settings;
    private readonly EventLoop _loop;
    private readonly Admission _admission;
    private readonly LogLoader _loader;
    private LogFiles? _files;
    private WriteStop? _writeStop;
    private string? _loss;
    private long _announcedPosition = -1;
    private bool _hasStarted;

    public AppendOnlyLog(
        SnapshotData data, EventLoop loop, Admission admission, LogWriter writer, LogLoader loader, ServerClock clock,
        TimerQueue timers, ServerEvents events)
    {
        (_data, _settings, _loop, _admission, Writer, _loader) = (data, data.Settings, loop, admission, writer, loader);
        Rewrites = new RewriteSchedule(_settings, clock, timers, Review);
        writer.Progressed += Review;
        events.SettingsProposed += CheckFolder;
        events.SettingsChanged += ApplySettings;
        events.DataReplaced += StartAgain;
        events.StatsReset += () => Rewrites.Count = 0;
        events.Stopped += CloseFiles;
    }

    /// <summary>Raised when <see cref="SyncedPosition"/> has changed. It may be in the middle of a command.</summary>
    public event Action? Synced;

    public bool IsOn { get; private set; }

    /// <inheritdoc cref="LogWriter.Position"/>
    public long Position => Writer.Position;

    /// <summary>The <see cref="Position"/> up to which writes would outlive a power cut, or -1 if none would.</summary>
    public long SyncedPosition => _files is { IsWhole: true } ? Writer.SyncedPosition : -1;

    public LogWriter Writer { get; }

    public RewriteSchedule Rewrites { get; }

    /// <summary>When the running rewrite began, in Unix milliseconds, or null.</summary>
    public long? RewriteStartedAt => _files?.Rewrite?.StartedAt;

    public bool IsRewriting => _files?.Rewrite is not null;

    public bool IsRewriteScheduled { get; private set; }

    /// <summary>True while the log is on, and no use until a rewrite has ended.</summary>
    public bool AwaitsRewrite => IsOn && _files is not { IsWhole: true };

    public bool RefusesWrites => _writeStop is not null;

    public long Bytes => _files?.Bytes ?? 0;

    private string Location => _files?.Folder.Location ?? LogFolder.LocationFor(_settings);

    private LogFiles Files => _files ??= new LogFiles(_data, _loop, Writer);

    /// <summary>
    /// Loads the data, from the log if it is on and there is one. Runs before any client is accepted.
    /// </summary>
    /// <param name="loadSnapshot">Loads the snapshot instead, if there is one.</param>
    /// <exception cref="IOException">The log cannot be loaded, or cannot be started.</exception>
    public void Start(Action loadSnapshot)
    {
        (_hasStarted, IsOn) = (true, _settings.AppendOnly);
        if (IsOn && Files.Folder.FilesToLoad() is [_, ..] paths)
        {
            Load(paths);
            return;
        }

        loadSnapshot();
        if (IsOn && MakeDurable() is { } failure)
        {
            throw new IOException($"Cannot start the append-only log in {Location}: {failure}");
        }

        Rewrites.Count = 0;
    }

    /// <summary>
    /// Starts a rewrite of this moment, which must lie between commands. Returns the failure, or null.
    /// </summary>
    public string? Rewrite()
    {
        string? failure = BeginRewrite();
        Review();
        return failure;
    }

    /// <summary>Starts a rewrite late in this turn of the loop, when no command is running.</summary>
    public void ScheduleRewrite()
    {
        if (!IsRewriteScheduled)
        {
            IsRewriteScheduled = true;
            _loop.Defer(() => _ = IsRewriteScheduled && !IsRewriting ? Rewrite() : null);
        }
    }

    /// <summary>Puts all the data on disk now, by a whole rewrite if need be. Returns the failure, or null.</summary>
    /// <param name="mayCapture">False if the data is in the middle of a script's writes.</param>
    public string? MakeDurable(bool mayCapture = true)
    {
        if (!IsOn)
        {
            return null;
        }

        Writer.TryFlush();
        Review();
        string? failure = !AwaitsRewrite || IsRewriting ? null
            : mayCapture ? BeginRewrite()
            : "a script was stopped in the middle of its writes";
        failure ??= AwaitsRewrite ? FinishRewrite() : null;
        failure ??= Writer.Failure;
        Review();
        return failure;
    }

    /// <summary>Runs when the loop has ended.</summary>
    /// <exception cref="IOException">Some writes are not in the log.</exception>
    public void SaveBeforeExit(bool hasCutWritesShort)
    {
        if (MakeDurable(mayCapture: !hasCutWritesShort) is { } failure)
        {
            throw new IOException($"Cannot write the append-only log in {Location}: {failure}");
        }
    }

    /// <summary>Replaces all data with the log's. A log that is missing or does not parse costs none of it.</summary>
    /// <exception cref="IOException">The log cannot be written or loaded.</exception>
    public void Reload()
    {
        try
        {
            if (((IsRewriting ? FinishRewrite() : null) ?? MakeDurable()) is { } failure)
            {
                throw new IOException($"Cannot write the append-only log in {Location}: {failure}");
            }

            string[] paths = Files.Folder.FilesToLoad();
            _loader.Verify(paths is [] ? throw new IOException($"There is no append-only log in {Location}") : paths);
            Files.StopAppending();
            _data.Keyspace.Flush(null);
            _data.Functions.Flush();
            try
            {
                Load(paths);
            }
            catch (IOException)
            {
                // A rewrite would replace the log with the part of it that has been loaded.
                _settings.AppendOnly = IsOn = false;
                throw;
            }
        }
        finally
        {
            Review();
        }
    }

    private void Load(string[] paths)
    {
        _loader.Load(paths);
        _data.Log.LogLoaded(_data.Keyspace.Databases.Sum(database => (long)database.Count), Location);
        if (IsOn)
        {
            Rewrites.BaseBytes = Files.Resume();
        }
    }

    /// <summary>The data has been replaced without effects, so the log must start again from it.</summary>
    private void StartAgain()
    {
        if (IsOn)
        {
            _files?.StopAppending();
            Rewrites.EndPause();
            Review();
        }
    }

    private void CheckFolder(ServerSettings wanted)
    {
        try
        {
            if (wanted.AppendOnly && LogFolder.LocationFor(wanted) != _files?.Folder.Location)
            {
                new LogFolder(wanted).Dispose();
            }
        }
        catch (IOException error)
        {
            throw new SettingRefusedException(IsOn ? "dir" : "appendonly", ReplyText.FromUnicode(error.Message));
        }
    }

    private void ApplySettings()
    {
        if (!_hasStarted)
        {
            return;
        }

        // The next start will look in the new dir, so the log moves there.
        if (_settings.AppendOnly != IsOn || Location != LogFolder.LocationFor(_settings))
        {
            if (!Writer.TryFlush())
            {
                _data.Log.LogLeftIncomplete(Writer.Failure!);
            }

            CloseFiles();
            (IsOn, IsRewriteScheduled, _loss) = (_settings.AppendOnly, false, null);
            Rewrites.EndPause();
        }

        Review();
        if (IsOn)
        {
            Writer.RequestCommit();
        }
    }

    private string? BeginRewrite()
    {
        IsRewriteScheduled = false;
        Rewrites.Count++;
        string? failure;
        try
        {
            failure = Files.BeginRewrite(IsOn, isRetry: Rewrites.Failures > 0, OnRewriteEnded);
        }
        catch (IOException error)
        {
            failure = error.Message;
        }

        return failure is null ? null : Fail(failure);
    }

    private void OnRewriteEnded(LogRewrite rewrite)
    {
        if (_files?.Rewrite == rewrite)
        {
            FinishRewrite();
            Review();
        }
    }

    private string? FinishRewrite()
    {
        long startedAt = RewriteStartedAt!.Value;
        if (Files.FinishRewrite(IsOn) is { } failure)
        {
            return Fail(failure);
        }

        _loss = null;
        Rewrites.Succeeded(startedAt, Bytes);
        _data.Log.LogRewritten(Location);
        return null;
    }

    private string Fail(string cause)
    {
        Rewrites.Failed(isUrgent: AwaitsRewrite);
        _data.Log.LogRewriteFailed(Location, cause);
        return cause;
    }

    /// <summary>Does whatever the log's state now calls for.</summary>
    private void Review()
    {
        if (Writer.HasLostWrites)
        {
            _loss = Writer.Failure;
            _files?.StopAppending();
        }

        if (!IsOn && !IsRewriting)
        {
            CloseFiles();
        }

        if (IsOn && !IsRewriting && !Rewrites.IsPaused && (AwaitsRewrite || Rewrites.HasOutgrown(Bytes)))
        {
            ScheduleRewrite();
        }

        UpdateWriteStop(_loss ?? Writer.Failure);
        if (SyncedPosition != _announcedPosition)
        {
            _announcedPosition = SyncedPosition;
            Synced?.Invoke();
        }
    }

    private void UpdateWriteStop(string? failure)
    {
        if (failure is not null && _writeStop is null)
        {
            _writeStop = WriteStop.ForLog(failure);
            _admission.Enable(_writeStop);
            _data.Log.LogWriteFailed(Location, failure);
        }
        else if (failure is null && _writeStop is not null)
        {
            _admission.Disable(_writeStop);
            _writeStop = null;
            if (IsOn)
            {
                _data.Log.LogWriteRecovered();
            }
        }
    }

    private void CloseFiles()
    {
        _files?.Dispose();
        _files = null;
    }
}
