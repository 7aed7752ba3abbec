using System.Net.Sockets;

namespace RespLru.Network;

/// <summary>
/// Waits on quiet sockets with a thread of its own, and hands each back to the loop when it has something to read.
/// A select costs time for every socket that it is given, so this keeps idle clients from slowing the busy ones.
/// </summary>
/// <remarks>
/// Only the loop calls these members. .NET's asynchronous reads would wait as well, but they end on the thread pool,
/// which a host's blocking tests can starve for seconds.
/// </remarks>
internal sealed class IdleSockets : IDisposable
{
    // A plain object, for Monitor.Wait. It guards every field below that changes.
    private readonly object _gate = new();
    private readonly HashSet<Socket> _idle = [];
    private readonly HashSet<Socket> _woken = [];
    private readonly SocketSelector _selector;
    private readonly Action _wakeLoop;
    private readonly Thread _thread;
    private bool _isSelecting;
    private bool _isPaused;
    private bool _isDisposed;

    public IdleSockets(SocketSelector.SelectCall select, Action wakeLoop)
    {
        _selector = new SocketSelector(select);
        _wakeLoop = wakeLoop;
        _thread = new Thread(Run) { IsBackground = true, Name = "resplru idle clients" };
        _thread.UnsafeStart();
    }

    /// <summary>Takes a socket over. The wait on it begins at the next <see cref="Resume"/>.</summary>
    public void Add(Socket socket)
    {
        lock (_gate)
        {
            Pause();
            _idle.Add(socket);
        }
    }

    /// <summary>Gives a socket back. On return no select holds it, so it can be closed cleanly.</summary>
    public void Remove(Socket socket)
    {
        lock (_gate)
        {
            Pause();
            _idle.Remove(socket);
            _woken.Remove(socket);
        }
    }

    /// <summary>Goes on waiting after any changes, and gives back the sockets that have woken.</summary>
    public void Resume(List<Socket> woken)
    {
        lock (_gate)
        {
            woken.AddRange(_woken);
            _woken.Clear();
            if (_isPaused)
            {
                _isPaused = false;
                Monitor.PulseAll(_gate);
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            Pause();
            _isDisposed = true;
            Monitor.PulseAll(_gate);
        }

        _thread.Join();
        _selector.Dispose();
    }

    // The thread stays out of its select until the next turn, so that a thousand changes interrupt it only once.
    private void Pause()
    {
        _isPaused = true;
        while (_isSelecting)
        {
            _selector.Wake();
            Monitor.Wait(_gate);
        }
    }

    private void Run()
    {
        List<Socket> sockets = [];
        while (TryBeginSelect(sockets))
        {
            try
            {
                _selector.Wait(sockets, null, -1);
            }
            catch (Exception error) when (error is SocketException or ArgumentException)
            {
                // The list still holds every socket, so all go back to the loop, whose own select reports the error.
            }

            if (EndSelect(sockets))
            {
                _wakeLoop();
            }
        }
    }

    private bool TryBeginSelect(List<Socket> sockets)
    {
        lock (_gate)
        {
            while (!_isDisposed && (_isPaused || _idle.Count == 0))
            {
                Monitor.Wait(_gate);
            }

            sockets.Clear();
            sockets.AddRange(_idle);
            _isSelecting = !_isDisposed;
            return _isSelecting;
        }
    }

    private bool EndSelect(List<Socket> ready)
    {
        lock (_gate)
        {
            foreach (Socket socket in ready)
            {
                if (_idle.Remove(socket))
                {
                    _woken.Add(socket);
                }
            }

            _isSelecting = false;
            Monitor.PulseAll(_gate);
            return _woken.Count > 0;
        }
    }
}
