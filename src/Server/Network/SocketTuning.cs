using System.Net.Sockets;
using Microsoft.Extensions.Logging;

namespace RespLru.Network;

/// <summary>
/// Sets the TCP options that make a connection better but that it can do without. Some systems lack some of them, so
/// one that is refused costs no connection and no other option. It is logged the first time.
/// </summary>
internal sealed class SocketTuning(ILogger log)
{
    private const int Probes = 3;
    private const int MaxKeepAliveSeconds = short.MaxValue;

    private List<string>? _reported;

    public void Apply(Socket socket, int keepAliveSeconds)
    {
        if (socket.AddressFamily == AddressFamily.Unix)
        {
            return;
        }

        Set(socket, "TCP_NODELAY", SocketOptionLevel.Tcp, SocketOptionName.NoDelay, 1);
        if (keepAliveSeconds > 0)
        {
            int seconds = Math.Min(keepAliveSeconds, MaxKeepAliveSeconds);
            int interval = Math.Max(1, seconds / Probes);
            Set(socket, "SO_KEEPALIVE", SocketOptionLevel.Socket, SocketOptionName.KeepAlive, 1);
            Set(socket, "TCP_KEEPIDLE", SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, seconds);
            Set(socket, "TCP_KEEPINTVL", SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, interval);
            Set(socket, "TCP_KEEPCNT", SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveRetryCount, Probes);
        }
    }

    private void Set(Socket socket, string name, SocketOptionLevel level, SocketOptionName option, int value)
    {
        try
        {
            socket.SetSocketOption(level, option, value);
        }
        catch (Exception error) when (error is SocketException or PlatformNotSupportedException)
        {
            if (!(_reported ??= []).Contains(name))
            {
                _reported.Add(name);
                log.OptionRefused(name, error.Message);
            }
        }
    }
}
