using System.Net;
using System.Net.Sockets;
using RespLru.Configuration;

namespace RespLru.Network;

/// <summary>One attempt to connect to another server. The loop never waits for it.</summary>
/// <remarks>
/// The name is looked up and the socket connected on a thread of their own. An asynchronous call would need no thread,
/// but it would leave the socket in the runtime's own poller, which would then wake for every byte that we read.
/// </remarks>
internal sealed class Dialer
{
    private readonly Lock _lock = new();
    private Socket? _socket;
    private bool _isCancelled;

    /// <param name="loop">Where the outcome is reported, unless <see cref="Cancel"/> comes first.</param>
    /// <param name="address">The other server.</param>
    /// <param name="connected">Takes over the socket, which is in blocking mode.</param>
    /// <param name="failed">Takes the reason.</param>
    public Dialer(EventLoop loop, ServerAddress address, Action<Socket> connected, Action<string> failed) =>
        new Thread(() => Run(loop, address, connected, failed)) { IsBackground = true, Name = "resplru dial" }
            .UnsafeStart();

    public void Cancel()
    {
        lock (_lock)
        {
            _isCancelled = true;
            _socket?.Dispose();
        }
    }

    private void Run(EventLoop loop, ServerAddress address, Action<Socket> connected, Action<string> failed)
    {
        string? failure = Connect(address);
        if (!loop.Post(Report))
        {
            Cancel();
        }

        void Report()
        {
            if (_isCancelled || loop.IsStopping)
            {
                Cancel();
            }
            else if (failure is not null)
            {
                failed(failure);
            }
            else
            {
                (Socket socket, _socket) = (_socket!, null);
                connected(socket);
            }
        }
    }

    /// <summary>Tries each address of the host in turn. Returns why the last failed, or null.</summary>
    private string? Connect(ServerAddress address)
    {
        try
        {
            string? failure = "the name has no address";
            foreach (IPAddress candidate in Dns.GetHostAddresses(address.Host))
            {
                if ((failure = Connect(new IPEndPoint(candidate, address.Port))) is null)
                {
                    break;
                }
            }

            return failure;
        }
        catch (Exception error) when (error is SocketException or ArgumentException or ObjectDisposedException)
        {
            return error.Message;
        }
    }

    private string? Connect(IPEndPoint target)
    {
        Socket? socket = null;
        try
        {
            lock (_lock)
            {
                ObjectDisposedException.ThrowIf(_isCancelled, this);
                _socket = socket = new Socket(target.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            }

            socket.NoDelay = true;
            socket.Connect(target);
            return null;
        }
        catch (SocketException error)
        {
            socket?.Dispose();
            return error.Message;
        }
    }
}
