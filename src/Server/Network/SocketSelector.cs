using System.Net;
using System.Net.Sockets;

namespace RespLru.Network;

/// <summary>One thread's <c>Socket.Select</c>, which any thread can end early with a datagram.</summary>
internal sealed class SocketSelector : IDisposable
{
    private const int MaxWaitMilliseconds = int.MaxValue / 1000;

    private readonly Socket _wakeUp = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly SelectCall _select;

    public SocketSelector(SelectCall select)
    {
        _select = select;
        try
        {
            _wakeUp.Bind(new IPEndPoint(IPAddress.Loopback, 0));
            _wakeUp.Connect(_wakeUp.LocalEndPoint!);
            _wakeUp.Blocking = false;
        }
        catch (SocketException)
        {
            _wakeUp.Dispose();
            throw;
        }
    }

    /// <summary>The shape of <c>Socket.Select</c>, so that a test can watch the call or make it fail.</summary>
    public delegate void SelectCall(List<Socket> read, List<Socket>? write, List<Socket>? error, int microseconds);

    /// <summary>Waits up to a time, or with -1 without end, and leaves only the ready sockets in the lists.</summary>
    public void Wait(List<Socket> readable, List<Socket>? writable, int milliseconds)
    {
        readable.Add(_wakeUp);
        try
        {
            int microseconds = milliseconds < 0 ? -1 : Math.Min(milliseconds, MaxWaitMilliseconds) * 1000;
            _select(readable, writable, null, microseconds);
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.Interrupted)
        {
            // A signal ended the wait, and on macOS .NET does not retry. Whatever is ready still is at the next one.
            readable.Clear();
            writable?.Clear();
        }

        if (readable.Remove(_wakeUp))
        {
            _wakeUp.Receive(stackalloc byte[1], SocketFlags.None, out _);
        }
    }

    /// <summary>Ends the current or next wait. The send can fail only when earlier ones are still queued.</summary>
    public void Wake() => _wakeUp.Send([0], SocketFlags.None, out _);

    public void Dispose() => _wakeUp.Dispose();
}
