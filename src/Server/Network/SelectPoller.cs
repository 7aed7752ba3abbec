using System.Net.Sockets;

namespace RespLru.Network;

/// <summary>
/// Windows and macOS: <c>Socket.Select</c>. Its cost grows with the sockets that it is given, so those that have been
/// quiet for a while are left to <see cref="IdleSockets"/> until they speak again.
/// </summary>
internal sealed class SelectPoller : Poller
{
    /// <summary>A socket is idle once this many waits in a row have not found it ready.</summary>
    public const int WaitsUntilIdle = 256;

    /// <summary>Fewer idle sockets than this cost less than handing them over would.</summary>
    public const int MinIdleBatch = 32;

    private readonly Dictionary<Socket, Watched> _active = [];
    private readonly Dictionary<Socket, Watched> _idle = [];
    private readonly List<Socket> _readable = [];
    private readonly List<Socket> _writable = [];
    private readonly WindowsTimerTick? _timerTick = WindowsTimerTick.CreateIfNeeded();
    private readonly SocketSelector.SelectCall _select;
    private readonly SocketSelector _selector;
    private IdleSockets? _idleSockets;
    private long _waits;

    public SelectPoller(SocketSelector.SelectCall? select = null)
    {
        _select = select ?? Socket.Select;
        _selector = new SocketSelector(_select);
    }

    public override string Name => "select";

    public override void Wait(int milliseconds, List<(Pollable Target, Readiness Readiness)> ready)
    {
        if (++_waits % WaitsUntilIdle == 0)
        {
            HandOverIdle();
        }

        TakeBackWoken();
        foreach ((Socket socket, Watched watched) in _active)
        {
            if ((watched.Target.Interest & Readiness.Read) != 0)
            {
                _readable.Add(socket);
            }

            if ((watched.Target.Interest & Readiness.Write) != 0)
            {
                _writable.Add(socket);
            }
        }

        _selector.Wait(_readable, _writable, _timerTick?.BeforeWait(milliseconds) ?? milliseconds);
        Report(_writable, Readiness.Write, ready);
        Report(_readable, Readiness.Read, ready);
    }

    public override void Wake() => _selector.Wake();

    public override int Receive(Pollable source, Span<byte> buffer) =>
        Outcome(source.Socket.Receive(buffer, SocketFlags.None, out SocketError error), error);

    public override int Send(Pollable target, ReadOnlySpan<byte> bytes) =>
        Outcome(target.Socket.Send(bytes, SocketFlags.None, out SocketError error), error);

    public override void Dispose()
    {
        _idleSockets?.Dispose();
        _selector.Dispose();
        _timerTick?.Dispose();
    }

    protected override void ChangeInterest(Pollable target, Readiness interest)
    {
        if (_idle.Remove(target.Socket))
        {
            _idleSockets!.Remove(target.Socket);
        }

        if (interest == Readiness.None)
        {
            _active.Remove(target.Socket);
        }
        else
        {
            _active[target.Socket] = new Watched(target) { LastReady = _waits };
        }
    }

    // A send that fills the socket's buffer reports both its count and that it would block.
    private static int Outcome(int count, SocketError error) => error switch
    {
        SocketError.Success => count,
        SocketError.WouldBlock or SocketError.Interrupted or SocketError.NoBufferSpaceAvailable =>
            count > 0 ? count : WouldBlock,
        _ => Broken,
    };

    private void Report(List<Socket> sockets, Readiness readiness, List<(Pollable, Readiness)> ready)
    {
        foreach (Socket socket in sockets)
        {
            Watched watched = _active[socket];
            watched.LastReady = _waits;
            ready.Add((watched.Target, readiness));
        }

        sockets.Clear();
    }

    private void HandOverIdle()
    {
        if (_active.Count < MinIdleBatch)
        {
            return;
        }

        Watched[] idle = [.. _active.Values.Where(watched =>
            _waits - watched.LastReady >= WaitsUntilIdle
            && watched.Target is { Interest: Readiness.Read, MayBeNoticedLate: true })];
        if (idle.Length >= MinIdleBatch && TryStartIdleThread())
        {
            foreach (Watched watched in idle)
            {
                _active.Remove(watched.Target.Socket);
                _idle.Add(watched.Target.Socket, watched);
                _idleSockets!.Add(watched.Target.Socket);
            }
        }
    }

    private bool TryStartIdleThread()
    {
        try
        {
            _idleSockets ??= new IdleSockets(_select, Wake);
            return true;
        }
        catch (Exception error) when (error is SocketException or OutOfMemoryException)
        {
            // With no descriptor or thread to spare, the loop goes on watching everything and tries again later.
            return false;
        }
    }

    private void TakeBackWoken()
    {
        _idleSockets?.Resume(_readable);
        foreach (Socket socket in _readable)
        {
            _idle.Remove(socket, out Watched? watched);
            watched!.LastReady = _waits;
            _active.Add(socket, watched);
        }

        _readable.Clear();
    }

    private sealed class Watched(Pollable target)
    {
        public Pollable Target => target;

        /// <summary>The number of the last wait that found it ready.</summary>
        public long LastReady { get; set; }
    }
}
