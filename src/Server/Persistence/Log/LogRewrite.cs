using RespLru.Network;
using RespLru.Platform;

namespace RespLru.Persistence.Log;

/// <summary>One rewrite: a new base of this moment, which replaces every file before the one that starts now.</summary>
/// <remarks>
/// The base is captured as BGSAVE's snapshot is. The thread that writes it also replaces the manifest and deletes the
/// old files, so that clients wait for none of that.
/// </remarks>
internal sealed class LogRewrite
{
    private readonly LogFolder _folder;
    private readonly LogPart _base;
    private readonly LogPart? _next;
    private readonly bool _isNextListed;
    private readonly bool _isSnapshot;
    private readonly long? _annotatedSecond;
    private readonly FileSink _sink;
    private readonly SnapshotCapture _capture;
    private Exception? _failure;

    /// <param name="data">What it captures.</param>
    /// <param name="loop">Does the capture in slices.</param>
    /// <param name="folder">Where the log is.</param>
    /// <param name="next">
    /// The file that takes the writes from now on, if the log is on. One that the manifest does not list yet is being
    /// written under <see cref="LogFolder.UnlistedFileName"/>.
    /// </param>
    /// <param name="ended">Called on the loop when <see cref="Finish"/> would not have to wait.</param>
    public LogRewrite(SnapshotData data, EventLoop loop, LogFolder folder, LogPart? next, Action<LogRewrite> ended)
    {
        (_folder, _next) = (folder, next);
        _isNextListed = next is not null && folder.Manifest.Lists(next.Name);
        _isSnapshot = data.Settings.AofUseRdbPreamble;
        _annotatedSecond = data.Settings.AofTimestampEnabled ? data.Keyspace.Now / 1000 : null;
        _base = folder.NextBase(_isSnapshot);
        StartedAt = data.Keyspace.Now;
        string path = folder.PathOf(_isSnapshot ? _base.Name : folder.ScratchFileName);
        _sink = new FileSink(path, data.Settings.RdbChecksum, sink =>
        {
            Install(sink);
            loop.Post(() => ended(this));
        });
        _capture = new SnapshotCapture(data, _sink);
        CapturePump.Start(loop, _capture, _sink);
    }

    /// <summary>In Unix milliseconds.</summary>
    public long StartedAt { get; }

    /// <summary>The size of the new base, once it is in place.</summary>
    public long? BaseBytes { get; private set; }

    /// <summary>Does the rest now. Returns the failure, or null if the new base is in place.</summary>
    public string? Finish()
    {
        _capture.Finish();
        Exception? written = _sink.Wait();
        return BaseBytes is null ? (written ?? _failure!).Cause() : null;
    }

    /// <summary>Stops it, if it is not too late. Either way the manifest lists a whole log.</summary>
    public void Cancel()
    {
        var cause = new OperationCanceledException();
        _capture.Abandon(cause);
        _sink.Abandon(cause);
        _sink.Wait();
    }

    private void Install(FileSink sink)
    {
        try
        {
            if (!_isSnapshot && !sink.IsBroken)
            {
                CommandBase.Write(sink.Path, _folder.PathOf(_base.Name), _annotatedSecond, () => sink.IsBroken);
            }

            if (!sink.IsBroken)
            {
                long bytes = new FileInfo(_folder.PathOf(_base.Name)).Length;
                if (_next is not null && !_isNextListed)
                {
                    ReplacementFile.RetryWhileInUse(() => File.Move(
                        _folder.PathOf(_folder.UnlistedFileName), _folder.PathOf(_next.Name), overwrite: true));
                }

                _folder.Replace(_next is null ? [_base] : [_base, _next]);
                BaseBytes = bytes;
            }
        }
        catch (Exception error)
        {
            _failure = error;
        }

        _folder.DeleteUnlessListed(_folder.ScratchFileName);
        _folder.DeleteUnlessListed(_base.Name);
        if (_next is not null)
        {
            _folder.DeleteUnlessListed(_next.Name);
        }
    }
}
