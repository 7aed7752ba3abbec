using System.Text;
using RespLru.Network.Tls;
using RespLru.Tests.Support;

namespace RespLru.Tests.Security;

/// <summary>Bytes over TLS, at both ends, from peers that behave well and badly.</summary>
public sealed class TlsTransportTests : TlsServerTest
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        OpenTlsPort();
    }

    [Fact]
    public void Requests_of_any_size_cut_anywhere_are_answered_in_order()
    {
        var random = new Random(1);
        byte[][] values = [.. Enumerable.Range(0, 150).Select(_ => new byte[random.Next(1 << random.Next(18))])];
        Array.ForEach(values, random.NextBytes);
        byte[] requests = [.. values.SelectMany(value => RespClient.Encode("ECHO", value))];
        using RespClient client = ConnectWithTls();

        for (int sent = 0, length; sent < requests.Length; sent += length)
        {
            length = Math.Min(requests.Length - sent, 1 + random.Next(1 << random.Next(18)));
            client.SendRaw(requests.AsSpan(sent, length));
        }

        Assert.All(values, value => Assert.True(value.AsSpan().SequenceEqual(client.Read().Bytes)));
    }

    [Fact]
    public void A_reply_larger_than_the_socket_arrives_whole_before_the_close()
    {
        const int Length = 12 << 20;
        Client.Run($"SETRANGE big {Length - 1} x");
        using RespClient client = ConnectWithTls();

        client.SendRaw("GET big\r\nQUIT\r\n"u8);
        Wait.Until(() => Client.Call("CLIENT LIST").Text.Contains("cmd=quit", StringComparison.Ordinal)
            || Client.Info("connected_clients") == "1");

        Assert.Equal(Length - 1, Array.IndexOf(client.Read().Bytes, (byte)'x'));
        client.ExpectNext("OK");
        client.ExpectClosed();
    }

    [Fact]
    public void A_blocked_client_is_served_and_one_that_has_left_takes_nothing()
    {
        using RespClient leaver = ConnectWithTls();
        using RespClient stayer = ConnectWithTls();
        leaver.Send("BLPOP jobs 0");
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        stayer.Send("BLPOP jobs 0");
        Wait.Until(() => Client.Info("blocked_clients") == "2");

        leaver.Dispose();
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        Client.Run("RPUSH jobs one");

        stayer.ExpectNext("['jobs', 'one']");
    }

    [Fact]
    public void A_handshake_that_stalls_holds_up_nobody_and_times_out()
    {
        using var silent = new RespClient(TlsEndPoint);
        using var halfway = new RespClient(TlsEndPoint);
        halfway.SendRaw([22, 3, 1, 2, 0, 1]);
        using RespClient good = ConnectWithTls();
        good.Expect("PING", "PONG");

        Clock.Advance(TimeSpan.FromMilliseconds(TlsTransport.HandshakeMilliseconds + 1));

        silent.ExpectClosed();
        halfway.ExpectClosed();
        good.Expect("PING", "PONG");
    }

    [Theory]
    [InlineData("SET k v\r\n", false)]
    [InlineData("\x16\x03\x01\xff\xff", false)]
    [InlineData("\x16\x03\x01\x00\x05hello", false)]
    [InlineData("SET k v\r\n", true)]
    [InlineData("\x17\x03\x03\x00\x09SET k v\r\n", true)]
    public void Bytes_that_are_not_TLS_close_their_connection_unrun(string bytes, bool afterHandshake)
    {
        using RespClient client = afterHandshake ? ConnectWithTls() : new RespClient(TlsEndPoint);
        Wait.Until(() => Client.Info("connected_clients") == "2");

        client.Socket.Send(Encoding.Latin1.GetBytes(bytes));

        Wait.Until(() => Client.Info("connected_clients") == "1");
        Client.Expect("DBSIZE", "0");
    }

    [Fact]
    public void A_new_TLS_client_can_kill_a_busy_script()
    {
        Client.Run("CONFIG SET busy-reply-threshold 1");
        RespClient prober = Connect();
        prober.Expect("PING", "PONG");
        Client.Send("EVAL 'while true do end' 0");
        Wait.Until(() => prober.Call("PING").IsError);

        using RespClient rescuer = ConnectWithTls();
        rescuer.Expect("SCRIPT KILL", "OK");

        Assert.Contains("killed", Client.Read().Text);
    }

    [Fact]
    public async Task A_replica_follows_over_TLS_and_announces_its_own_TLS_port()
    {
        (RespClient primary, int primaryPort) = (Client, TlsEndPoint.Port);
        primary.Run("CONFIG SET tls-auth-clients yes", "SET before 1");
        byte[] noise = new byte[1 << 20];
        new Random(1).NextBytes(noise);
        primary.CallWith("SET", "noise", noise);
        await StartServerAsync("tls-replication yes");
        OpenTlsPort();

        Client.Run($"REPLICAOF 127.0.0.1 {primaryPort}");
        Wait.Until(() => Client.Info("master_link_status") == "up");
        primary.Run("SET after 2");

        Wait.Until(() => Client.Call("MGET before after").ToString() == "['1', '2']");
        Assert.True(noise.AsSpan().SequenceEqual(Client.Call("GET noise").Bytes));
        Assert.Contains($"port={TlsEndPoint.Port},", primary.Info("slave0"));
    }

    [Fact]
    public async Task Keys_go_only_to_a_server_whose_certificate_is_trusted()
    {
        RespClient target = Client;
        target.Run("CONFIG SET tls-auth-clients yes");
        Authority.Issue("client").Dispose();
        await StartServerAsync(
            "tls-replication yes", "tls-client-cert-file client.crt", "tls-client-key-file client.key",
            $"tls-ca-cert-file {new TestAuthority(Folder, "stranger").File}");
        Client.Run("MSET a 1 b 2");

        Client.ExpectError($"MIGRATE 127.0.0.1 {TlsEndPoint.Port} a 0 10000", "IOERR");
        Client.Run($"REPLICAOF 127.0.0.1 {TlsEndPoint.Port}");

        // After the test's own connection and MIGRATE's, the replica has tried once and is trying again.
        Wait.Until(() => target.Info("total_connections_received") is not ("1" or "2" or "3"));
        Assert.Equal("0", target.Info("sync_full"));

        Client.Run("REPLICAOF NO ONE", "CONFIG SET tls-ca-cert-file ca.crt");
        Client.Expect($"MIGRATE 127.0.0.1 {TlsEndPoint.Port} a 0 10000", "OK");
        Client.Expect($"MIGRATE 127.0.0.1 {TlsEndPoint.Port} b 0 10000", "OK");
        target.Expect("MGET a b", "['1', '2']");
    }

    [Fact]
    public void Redis_cli_connects_with_a_certificate()
    {
        Client.Run("CONFIG SET tls-auth-clients yes", "SET greeting hello");
        Authority.Issue("client").Dispose();

        ProgramResult result = ExternalProgram.Run(
            "redis-cli", "-h", "127.0.0.1", "-p", $"{TlsEndPoint.Port}", "--tls", "--cacert", Authority.File,
            "--cert", Folder.PathOf("client.crt"), "--key", Folder.PathOf("client.key"), "GET", "greeting");

        Assert.Equal("hello", result.Output.Trim());
    }
}
