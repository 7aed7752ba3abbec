using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.Logging;
using RespLru.Configuration;

namespace RespLru.Cli;

/// <summary>Tells systemd how the server is doing, by the datagrams that sd_notify(3) documents.</summary>
internal sealed class ServiceManager(string address)
{
    /// <summary>Null unless <c>supervised</c> asks for systemd, and systemd is listening.</summary>
    public static ServiceManager? Find(ServerSettings settings) =>
        settings.Supervised is Supervisor.Systemd or Supervisor.Auto
        && Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is { Length: > 0 } address
            ? new ServiceManager(address)
            : null;

    public void Tell(string state, ILogger log)
    {
        try
        {
            // A leading @ stands for Linux's abstract names, which start with a zero byte.
            using Socket socket = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
            var target = new UnixDomainSocketEndPoint(address[0] == '@' ? '\0' + address[1..] : address);
            socket.SendTo(Encoding.ASCII.GetBytes(state + "\n"), target);
        }
        catch (Exception error) when (error is SocketException or ArgumentException or PlatformNotSupportedException)
        {
            log.SettingIgnored($"Cannot tell systemd {state}: {error.Message}");
        }
    }
}
