using System.Text;
using Microsoft.Win32.SafeHandles;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Network;
using RespLru.Platform;
using RespLru.Protocol;
using RespLru.Scripting;

namespace RespLru.Persistence.Log;

/// <summary>Takes the stream of effects to the log's last file, and to the disk as <c>appendfsync</c> says.</summary>
/// <remarks>
/// Effects gather during a turn of the loop, and the loop sends nothing until <see cref="Commit"/> has written them. So
/// all the turn's clients share one write and one sync, and no reply can pass a write that is not in the file.
/// </remarks>
internal sealed class LogWriter(
    SnapshotData data, EventLoop loop, Dispatcher dispatcher, EffectStream effects, ClientList clients,
    BufferPool buffers, ScriptSupervisor supervisor, Func<bool> isSnapshotBeingWritten)
{
    /// <summary>This much is written without waiting for the turn's end, which bounds the buffer.</summary>
    private const int EarlyWriteBytes = 4 << 20;

    // In real time, since a disk recovers whatever the server's clock does.
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan SlowSync = TimeSpan.FromSeconds(2);

    private readonly ServerSettings _settings = data.Settings;
    private EffectFeed? _feed;
    private IncrementalFile? _file;
    private Action? _commit;
    private int _wholeBytes;
    private long _requestedPosition;
    private long _annotatedSecond;
    private bool _willRetry;
    private bool _hasDroppedEffects;

    /// <summary>Raised after each commit, and each sync in the background.</summary>
    public event Action? Progressed;

    /// <summary>Forces a file to disk, on any thread. Tests put a disk that fails in its place.</summary>
    public Action<SafeFileHandle> SyncFile { get; set; } = Disk.Sync;

    /// <summary>Counts the commands and transactions that have been logged.</summary>
    public long Position { get; private set; }

    /// <summary>The <see cref="Position"/> up to which they are known to be on disk.</summary>
    public long SyncedPosition { get; private set; }

    public long FileBytes => _file?.Length ?? 0;

    public int BufferedBytes => _feed?.Output.Length ?? 0;

    /// <summary>True while the other thread has something to sync.</summary>
    public bool AwaitsSync => _file is not null && _requestedPosition > SyncedPosition;

    public long SlowSyncs { get; private set; }

    /// <summary>Why the last commit failed, or null.</summary>
    public string? Failure { get; private set; }

    /// <summary>
    /// True when the file may lack writes that cannot be tried again, so that only a rewrite can mend the log. After a
    /// failed sync the system may have thrown the pages away, and a second sync would report success.
    /// </summary>
    public bool HasLostWrites { get; private set; }

    /// <summary>Counts the times that replies were thrown away because their writes were not saved.</summary>
    public long Withholdings { get; private set; }

    /// <summary>The line at which <c>redis-check-aof --truncate-to-timestamp</c> can cut a log.</summary>
    public static byte[] TimeAnnotation(long unixSeconds) =>
        Encoding.ASCII.GetBytes(FormattableString.Invariant($"#TS:{unixSeconds}\r\n"));

    public IncrementalFile OpenFile(string path, FileMode mode) =>
        new(path, mode, handle => SyncFile(handle), result => loop.Post(() =>
        {
            if (result.File == _file)
            {
                Record(result);
                Progressed?.Invoke();
            }
        }));

    /// <summary>Goes on in this file. Call it between commands, and after a <see cref="TryFlush"/>.</summary>
    public void SwitchTo(IncrementalFile file)
    {
        Close();
        _file = file;
        _feed = new EffectFeed(EffectTargets.Log, buffers, OnEffects);
        effects.Attach(_feed);
    }

    /// <summary>Stops logging, and drops what has not been written.</summary>
    public void Close()
    {
        if (_feed is not null)
        {
            effects.Detach(_feed);
            _feed.Output.Clear();
        }

        _file?.Dispose();
        (_feed, _file, _wholeBytes, _annotatedSecond, Failure, HasLostWrites) = (null, null, 0, 0, null, false);
        SyncedPosition = _requestedPosition = Position;
    }

    /// <summary>Writes and syncs everything now. If that fails, <see cref="Failure"/> says why.</summary>
    public bool TryFlush()
    {
        Save(mustSync: true);
        return Failure is null;
    }

    /// <summary>Has a commit come before the next reply.</summary>
    public void RequestCommit() => loop.BeforeNextSend(_commit ??= Commit);

    private void OnEffects()
    {
        OutputBuffer output = _feed!.Output;

        // Stopping has cut a script short. Its half, and whatever builds on that, must not be logged.
        if (supervisor.HasCutWritesShort)
        {
            output.Rewind(_wholeBytes);
            _hasDroppedEffects = true;
        }
        else if (_settings.AofTimestampEnabled && data.Keyspace.Now / 1000 > _annotatedSecond && !_feed.HasGap)
        {
            _annotatedSecond = data.Keyspace.Now / 1000;
            output.Insert(_wholeBytes, TimeAnnotation(_annotatedSecond));
        }

        _wholeBytes = output.Length;
        Position++;
        dispatcher.CurrentClient?.LogPosition = Position;
        if (Failure is null)
        {
            RequestCommit();
            if (_wholeBytes >= EarlyWriteBytes)
            {
                // The commit tries again, and deals with a failure.
                _ = Write();
            }
        }
    }

    private void Commit()
    {
        Save(mustSync: false);
        Progressed?.Invoke();
    }

    private void Save(bool mustSync)
    {
        if (_file is null || HasLostWrites)
        {
            return;
        }

        bool wasFailing = Failure is not null;
        (Failure, HasLostWrites) = (Write(), _feed!.HasGap);
        if (Failure is null && SyncedPosition < Position)
        {
            Sync(_file, mustSync);
        }

        if (_hasDroppedEffects || (Failure is not null && !wasFailing && _settings.AppendFsync == AppendFsync.Always))
        {
            WithholdReplies();
        }

        if (Failure is not null)
        {
            CommitLater();
        }
    }

    /// <summary>Returns the failure, or null.</summary>
    private string? Write()
    {
        OutputBuffer output = _feed!.Output;
        if (_feed.HasGap)
        {
            return "one transaction wrote more than 2 GB";
        }

        try
        {
            if (output.Length > 0)
            {
                _file!.Append(output.Pending);
                output.Consume(output.Length);
                _wholeBytes = 0;
            }

            return null;
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            return error.Cause();
        }
    }

    private void Sync(IncrementalFile file, bool mustSync)
    {
        if (!mustSync && _settings.NoAppendFsyncOnRewrite && isSnapshotBeingWritten())
        {
            CommitLater();
        }
        else if (mustSync || _settings.AppendFsync == AppendFsync.Always)
        {
            Record(file.Sync(Position));
        }
        else if (_settings.AppendFsync == AppendFsync.EverySec && _requestedPosition < Position)
        {
            file.SyncSoon(_requestedPosition = Position);
        }
    }

    private void Record(SyncResult result)
    {
        SlowSyncs += result.Duration > SlowSync ? 1 : 0;
        if (result.Failure is not null)
        {
            (Failure, HasLostWrites) = (result.Failure, true);
        }
        else if (!HasLostWrites)
        {
            SyncedPosition = Math.Max(SyncedPosition, result.Position);
        }
    }

    // The replies are written already, and any of them may confirm or show a write that is not saved.
    private void WithholdReplies()
    {
        _hasDroppedEffects = false;
        Withholdings++;
        clients.ToList().FindAll(client => client.OutputBytes > 0 || client.IsExecuting)
            .ForEach(client => client.Close());
    }

    private void CommitLater()
    {
        if (!_willRetry)
        {
            _willRetry = true;
            _ = Task.Delay(RetryDelay).ContinueWith(_ => loop.Post(Retry), TaskScheduler.Default);
        }

        void Retry()
        {
            _willRetry = false;
            RequestCommit();
        }
    }
}
