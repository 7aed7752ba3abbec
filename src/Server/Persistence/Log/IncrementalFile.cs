using System.Diagnostics;
using Microsoft.Win32.SafeHandles;

namespace RespLru.Persistence.Log;

/// <summary>The file at the log's end. The loop appends to it, and a thread of its own syncs it when asked.</summary>
/// <remarks>Its times are real, since a disk does not follow a test's clock.</remarks>
internal sealed class IncrementalFile : IDisposable
{
    private static readonly TimeSpan SyncInterval = TimeSpan.FromSeconds(1);

    private readonly SafeFileHandle _handle;
    private readonly Action<SafeFileHandle> _sync;
    private readonly Action<SyncResult> _synced;
    private readonly ManualResetEventSlim _hasWork = new(false, spinCount: 0);
    private readonly ManualResetEventSlim _isClosed = new(false, spinCount: 0);
    private Thread? _thread;
    private long _positionToSync;

    /// <param name="path">The file.</param>
    /// <param name="mode">Whether to create it, or to go on at its end.</param>
    /// <param name="sync">Forces a file to disk.</param>
    /// <param name="synced">Hears of each sync in the background, on that thread.</param>
    public IncrementalFile(string path, FileMode mode, Action<SafeFileHandle> sync, Action<SyncResult> synced)
    {
        // Backups may read it, and Windows renames an open file only if it is shared for deletion.
        _handle = File.OpenHandle(path, mode, FileAccess.Write, FileShare.Read | FileShare.Delete);
        (_sync, _synced) = (sync, synced);
        Length = RandomAccess.GetLength(_handle);
    }

    public long Length { get; private set; }

    /// <summary>Adds all the bytes. If it throws, the next call must start with the same ones.</summary>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(_handle, bytes, Length);
            Length += bytes.Length;
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            TakeBackPartialWrite();
            throw;
        }
    }

    /// <summary>Waits for the disk.</summary>
    /// <param name="position">The caller's mark for what has been appended.</param>
    public SyncResult Sync(long position)
    {
        long started = Stopwatch.GetTimestamp();
        string? failure = null;
        try
        {
            _sync(_handle);
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            failure = error.Cause();
        }

        return new SyncResult(this, position, Stopwatch.GetElapsedTime(started), failure);
    }

    /// <summary>Has the thread sync now, or one second after it last began to.</summary>
    /// <param name="position">The caller's mark for what has been appended.</param>
    public void SyncSoon(long position)
    {
        Interlocked.Exchange(ref _positionToSync, position);
        if (!_hasWork.IsSet)
        {
            _hasWork.Set();
        }

        if (_thread is null)
        {
            _thread = new Thread(SyncEachSecond) { IsBackground = true, Name = "resplru log" };
            _thread.UnsafeStart();
        }
    }

    public void Dispose()
    {
        _isClosed.Set();
        _hasWork.Set();
        _thread?.Join();
        _handle.Dispose();
        _hasWork.Dispose();
        _isClosed.Dispose();
    }

    private void TakeBackPartialWrite()
    {
        try
        {
            RandomAccess.SetLength(_handle, Length);
        }
        catch (Exception error) when (error.IsFromDisk())
        {
            // The next write covers those bytes, and until then they are only a cut-off tail.
        }
    }

    private void SyncEachSecond()
    {
        while (!_isClosed.IsSet)
        {
            _hasWork.Wait();
            _hasWork.Reset();
            if (!_isClosed.IsSet)
            {
                SyncResult result = Sync(Interlocked.Read(ref _positionToSync));
                _synced(result);
                _isClosed.Wait(result.Duration < SyncInterval ? SyncInterval - result.Duration : TimeSpan.Zero);
            }
        }
    }
}

/// <summary>How a sync ended. <paramref name="Failure"/> is null if all up to the position is on disk.</summary>
internal readonly record struct SyncResult(IncrementalFile File, long Position, TimeSpan Duration, string? Failure);
