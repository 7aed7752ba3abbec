using System.Net.Sockets;
using RespLru.Cli;
using RespLru.Configuration;
using RespLru.Network;

namespace RespLru.Tests.Network;

public sealed class SocketTuningTests
{
    [Fact]
    public void A_refused_option_is_logged_once_and_costs_no_other_option()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux is known to refuse TCP's options on a UDP socket.");
        using var output = new StringWriter();
        var tuning = new SocketTuning(new LineLogger(new ServerSettings(), output, TimeProvider.System));
        for (int i = 0; i < 2; i++)
        {
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
            tuning.Apply(socket, keepAliveSeconds: 300);
            Assert.NotEqual(0, socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive));
        }

        Assert.Equal(
            ["TCP_NODELAY", "TCP_KEEPIDLE", "TCP_KEEPINTVL", "TCP_KEEPCNT"],
            output.ToString().Split(' ', ',').Where(word => word.StartsWith("TCP_", StringComparison.Ordinal)));
    }
}
