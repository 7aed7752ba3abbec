using System.Net;
using System.Net.Sockets;
using RespLru.Configuration;
using RespLru.Network;
using RespLru.Security;

namespace RespLru.Tests.Network;

/// <summary>The decision alone, so that no socket need leave loopback.</summary>
public sealed class ProtectedModeTests
{
    [Theory]
    [InlineData("127.0.0.1", false)]
    [InlineData("127.8.9.10", false)]
    [InlineData("::1", false)]
    [InlineData("::ffff:127.0.0.1", false)]
    [InlineData("192.0.2.1", true)]
    [InlineData("2001:db8::1", true)]
    [InlineData("::ffff:192.0.2.1", true)]
    public void By_default_only_loopback_is_served(string address, bool refused) =>
        Assert.Equal(refused, ProtectedMode.Refuses(new ServerSettings(), User.Open, From(address)));

    [Fact]
    public void The_Unix_socket_is_served()
    {
        Assert.SkipUnless(Socket.OSSupportsUnixDomainSockets, "This system has no Unix sockets.");
        Assert.False(ProtectedMode.Refuses(new ServerSettings(), User.Open, new UnixDomainSocketEndPoint("socket")));
    }

    [Theory]
    [InlineData("requirepass", "secret", false)]
    [InlineData("protected-mode", "no", false)]
    [InlineData("requirepass", "", true)]
    [InlineData("user", "default on >secret ~* +@all", false)]
    [InlineData("user", "default off", false)]
    [InlineData("user", "ann on >secret ~* +@all", true)]
    public async Task Only_a_password_or_turning_it_off_lets_others_in(string directive, string value, bool refused)
    {
        RespLruOptions options = new() { Directives = { [directive] = value } };
        await using RespLruServer server = await RespLruServer.StartAsync(options);

        Assert.Equal(refused, server.Thread.Invoke(
            parts => ProtectedMode.Refuses(parts.Settings, parts.Clients.DefaultUser, From("192.0.2.1"))));
    }

    private static IPEndPoint From(string address) => new(IPAddress.Parse(address), 50_000);
}
