using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using RespLru.Network;
using RespLru.Tests.Support;

namespace RespLru.Tests.Network;

public sealed class ListenerTests
{
    [Fact]
    public void A_closed_listener_frees_its_port_though_a_forked_child_still_holds_it()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux can end the listening of another's copy.");
        int port = ServerProcess.FreePort();
        var listener = new Listener(SocketBinder.BindTcp(["127.0.0.1"], port)[0], isTls: false, _ => { });
        listener.Socket.Listen();
        using var childsCopy = new SafeSocketHandle(Duplicate((int)listener.Socket.Handle), ownsHandle: true);

        listener.Close();

        using Socket next = SocketBinder.BindTcp(["127.0.0.1"], port)[0];
        next.Listen();
        Assert.Equal(port, ((IPEndPoint)next.LocalEndPoint!).Port);

        [DllImport("libc", EntryPoint = "dup")]
        static extern int Duplicate(int descriptor);
    }

    [Fact]
    public async Task A_port_in_use_is_named()
    {
        await using var first = await RespLruServer.StartAsync();
        var error = await Assert.ThrowsAsync<IOException>(() => RespLruServer.StartAsync(new() { Port = first.Port }));
        Assert.Equal($"Cannot listen on 127.0.0.1:{first.Port}: Address already in use", error.Message);
    }

    // Nothing here listens, so nothing is reachable from outside.
    [Theory]
    [InlineData("0.0.0.0", "127.0.0.1")]
    [InlineData("127.0.0.1", "0.0.0.0")]
    public void A_port_that_is_held_on_an_overlapping_address_is_in_use(string held, string wanted)
    {
        // With no protocol named, .NET does not set SO_REUSEADDR, so the port is held by the bind alone.
        using var other = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Unspecified);
        other.Bind(new IPEndPoint(IPAddress.Parse(held), 0));
        int port = ((IPEndPoint)other.LocalEndPoint!).Port;

        Assert.Throws<SocketException>(() => SocketBinder.RequireNoOverlap(new(IPAddress.Parse(wanted), port)));
        Assert.Equal(
            $"Cannot listen on {wanted}:{port}: Address already in use",
            Assert.Throws<IOException>(() => SocketBinder.BindTcp([wanted], port)).Message);
    }

    [Fact]
    public async Task Where_there_are_no_Unix_sockets_asking_for_one_says_so()
    {
        Assert.SkipWhen(Socket.OSSupportsUnixDomainSockets, "This system has Unix sockets.");
        var error = await Assert.ThrowsAsync<IOException>(
            () => RespLruServer.StartAsync(new() { Directives = { ["unixsocket"] = "s" } }));
        Assert.EndsWith("this system has no Unix sockets", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_Unix_socket_serves_and_replaces_a_stale_file()
    {
        Assert.SkipUnless(Socket.OSSupportsUnixDomainSockets, "This system has no Unix sockets.");
        using var folder = new TemporaryFolder();
        string path = Path.Combine(folder.Path, "s");
        await File.WriteAllBytesAsync(path, [], TestContext.Current.CancellationToken);
        await using (await RespLruServer.StartAsync(new() { Directives = { ["unixsocket"] = path } }))
        {
            using var client = new RespClient(new UnixDomainSocketEndPoint(path));
            client.Expect("PING", "PONG");
        }

        Assert.False(File.Exists(path));
    }

    [Fact]
    public async Task IPv6_loopback_serves_beside_IPv4_by_default()
    {
        List<Socket> probe = SocketBinder.BindTcp(["-::1"], 0);
        probe.ForEach(socket => socket.Dispose());
        Assert.SkipWhen(probe.Count == 0, "This machine has no IPv6 loopback.");
        await using var server = await RespLruServer.StartAsync();
        using var client = new RespClient(new IPEndPoint(IPAddress.IPv6Loopback, server.Port));
        client.Expect("PING", "PONG");
    }
}
