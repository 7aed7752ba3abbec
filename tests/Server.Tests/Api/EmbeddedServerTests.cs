using System.Net.Sockets;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RespLru.Tests.Support;

namespace RespLru.Tests.Api;

public sealed class EmbeddedServerTests : ServerTest
{
    [Fact]
    public async Task Many_servers_run_side_by_side_and_disposal_frees_their_ports()
    {
        RespLruServer[] servers = await Task.WhenAll(Enumerable.Range(0, 200).Select(_ => RespLruServer.StartAsync()));
        Array.ForEach(servers, server => server.Execute("SET port", server.Port));
        Assert.All(servers, server => Assert.Equal(server.Port, server.Execute("GET port").Number));
        using var client = new RespClient(servers[0].EndPoint);
        client.Expect("PING", "PONG");
        await Task.WhenAll(servers.Select(server => server.DisposeAsync().AsTask()));
        client.ExpectClosed();
        servers[0].Dispose();
        Assert.Throws<ObjectDisposedException>(() => servers[0].Execute("PING"));
        await using var successor = await RespLruServer.StartAsync(new() { Port = servers[0].Port });
        Assert.Equal(0, successor.Execute("DBSIZE").Number);
    }

    [Fact]
    public void A_forgotten_server_cannot_keep_the_process_alive() =>
        Assert.True(Server.Thread.Invoke(_ => Thread.CurrentThread.IsBackground));

    [Fact]
    public async Task Options_and_directives_take_effect_and_a_wrong_one_is_named()
    {
        await using var server = await RespLruServer.StartAsync(
            new() { MaxKeys = 3, Password = "pw", Directives = { ["MaxMemory"] = "1mb" } });
        Assert.Equal($"127.0.0.1:{server.Port},password=pw", server.ConnectionString);
        Assert.Equal("[maxkeys, 3]", server.Execute("CONFIG GET maxkeys").ToString());
        Assert.Equal(1 << 20, server.Execute("CONFIG GET maxmemory").Items[1].Number);
        var error = await Assert.ThrowsAsync<ArgumentException>(
            () => RespLruServer.StartAsync(new() { Directives = { ["maxmemroy"] = "1" } }));
        Assert.Contains("maxmemory", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Execute_takes_text_bytes_and_numbers_and_throws_an_error_reply()
    {
        Server.Execute("RPUSH 'my list' é", "two words", new byte[] { 255 }, 1.5);
        Reply reply = Server.Execute("LRANGE", "my list", 0, -1);
        Assert.Equal(("é", "two words", "1.5"), (reply.Items[0].Text, reply.Items[1].Text, reply.Items[3].Text));
        Assert.Equal([255], reply.Items[2].Bytes.ToArray());
        Assert.True(Server.Execute("BLPOP nothing 0").IsNull);
        Assert.StartsWith(
            "WRONGTYPE", Assert.Throws<ErrorReplyException>(() => Server.Execute("GET 'my list'")).Message);
        Assert.Throws<InvalidOperationException>(() => Server.Execute("SUBSCRIBE channel"));
        Assert.Throws<ArgumentException>(() => Server.Execute("GET 'open"));
    }

    [Fact]
    public void Execute_takes_the_bytes_of_a_reply_and_refuses_other_objects()
    {
        Server.Execute("SET k v");
        Server.Execute("RESTORE copy 0", Server.Execute("DUMP k").Bytes);
        Assert.Equal("v", Server.Execute("GET copy").Text);
        Assert.Throws<ArgumentException>(() => Server.Execute("SET k", new object()));
    }

    [Fact]
    public async Task A_server_with_no_TCP_address_is_refused_and_leaves_nothing_running()
    {
        Assert.SkipUnless(Socket.OSSupportsUnixDomainSockets, "This system has no Unix sockets.");
        using var folder = new TemporaryFolder();
        RespLruOptions options = new() { Directives = { ["bind"] = "", ["unixsocket"] = folder.PathOf("s") } };
        var error = await Assert.ThrowsAsync<ArgumentException>(() => RespLruServer.StartAsync(options));
        Assert.StartsWith("bind: ", error.Message);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Path));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void When_an_advance_returns_keys_have_expired_events_are_sent_and_waits_are_over(bool throughProvider)
    {
        RespClient listener = Connect();
        RespClient waiter = Connect();
        Client.Run("CONFIG SET notify-keyspace-events Ex", "SET k v EX 60");
        listener.Run("SUBSCRIBE __keyevent@0__:expired");
        waiter.Send("BLPOP list 60");
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        (throughProvider ? Clock.Advance : (Action<TimeSpan>)Server.AdvanceTime)(TimeSpan.FromSeconds(60));
        Assert.Equal((0, 0L), Server.Thread.Invoke(
            state => (state.Keyspace.Store.Count, state.Clients.ToList().Sum(c => c.OutputBytes))));
        listener.ExpectNext("['message', '__keyevent@0__:expired', 'k']");
        waiter.ExpectNext("nil-array");
        Client.Expect("XADD stream * f v", "'1800000060000-0'");
        Assert.Equal(1_800_000_060, Server.UtcNow.ToUnixTimeSeconds());
    }

    [Fact]
    public async Task The_real_clock_can_be_advanced_by_exactly_a_TTL()
    {
        await using var server = await RespLruServer.StartAsync();
        for (int i = 0; i < 50; i++)
        {
            server.Execute("SET k v EX 100");
            server.AdvanceTime(TimeSpan.FromSeconds(100));
            Assert.Equal(0, server.Execute("DBSIZE").Number);
        }

        Assert.Throws<ArgumentOutOfRangeException>(() => server.AdvanceTime(TimeSpan.FromSeconds(-1)));
        Assert.Throws<ArgumentOutOfRangeException>(() => server.AdvanceTime(TimeSpan.MaxValue));
    }

    [Fact]
    public async Task Clock_advance_exists_only_with_test_commands()
    {
        Client.ExpectError("CLOCK ADVANCE 1", "ERR unknown command 'CLOCK'");
        await StartServerAsync("test-commands yes");
        Client.Run("SET k v PX 500");
        Client.Expect("CLOCK ADVANCE 500", "OK");
        Client.Expect("DBSIZE", "0");
        Client.ExpectError("CLOCK ADVANCE -1", "ERR value is out of range");
        Client.ExpectError("CLOCK ADVANCE 9223372036854775807", "ERR the clock cannot pass");
    }

    [Fact]
    public void A_recording_holds_what_clients_sent_until_it_is_disposed()
    {
        CommandRecording recording = Server.Record();
        Client.Run("SELECT 2", "mset a 1 b 2", "client setname me");
        Client.ExpectError("nope x", "ERR unknown");
        Server.Execute("PING");
        recording.Dispose();
        Client.Run("PING");
        Assert.Equal(
            ["SELECT 2", "MSET a 1 b 2", "CLIENT SETNAME me", "NOPE x"], recording.Commands.Select(c => c.ToString()));
        Assert.Equal(["a", "b"], recording.Commands[1].Keys);
        Assert.Equal((2, 1L), (recording.Commands[1].Database, recording.Commands[1].ClientId));
        Assert.Equal("me"u8.ToArray(), recording.Commands[2].GetArgumentBytes(0).ToArray());
    }

    [Fact]
    public void Reset_empties_the_server_and_keeps_its_connections()
    {
        Client.Run("SELECT 3", "SET k v");
        string sha = Client.Call("SCRIPT LOAD 'return 1'").Text;
        Server.Reset();
        Client.Expect("DBSIZE", "0");
        Client.Expect("SCRIPT EXISTS " + sha, "[0]");
    }

    [Fact]
    public async Task A_seed_makes_random_commands_repeatable()
    {
        Assert.Equal(await RandomReplies(7), await RandomReplies(7));
        Assert.NotEqual(await RandomReplies(7), await RandomReplies(8));

        static async Task<string> RandomReplies(int seed)
        {
            await using var server = await RespLruServer.StartAsync(new() { Seed = seed });
            object[] words = [.. Enumerable.Range(0, 600).Select(i => "w" + i)];
            server.Execute("MSET", words);
            server.Execute("SADD set", words);
            return string.Join(
                ' ', server.Execute("RANDOMKEY"), server.Execute("SPOP set 5"), server.Execute("SCAN 0"));
        }
    }

    [Fact]
    public async Task Reset_and_restore_start_the_random_choices_over()
    {
        await using var server = await RespLruServer.StartAsync(new() { Seed = 1 });
        string first = Draw();
        Assert.NotEqual(first, Draw());
        server.Reset();
        Checkpoint empty = server.Checkpoint();
        Assert.Equal(first, Draw());
        server.Restore(empty);
        Assert.Equal(first, Draw());

        string Draw()
        {
            server.Execute("SADD set a b c d e f");
            return server.Execute("SRANDMEMBER set -20").ToString();
        }
    }

    [Fact]
    public async Task A_call_made_while_a_resumed_script_is_busy_returns_when_it_ends()
    {
        Client.Run("CONFIG SET busy-reply-threshold 1");
        RespClient looper = Connect();
        looper.SendRaw(
            [.. RespClient.Encode("BLPOP", "q", "0"), .. RespClient.Encode("EVAL", "while true do end", "0")]);
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        Client.Run("RPUSH q x");
        Wait.Until(() => Client.Call("PING").IsError);
        Task<Reply> call = Task.Run(() => Server.Execute("PING"));
        Client.ExpectError("PING", "BUSY");
        Client.Run("SCRIPT KILL");
        Assert.Equal("PONG", (await call.WaitAsync(Wait.Limit, TestContext.Current.CancellationToken)).Text);
    }

    [Fact]
    public async Task A_host_runs_it_from_configuration_and_stops_it()
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddInMemoryCollection(
            [new("RespLru:MaxMemory", "1mb"), new("RespLru:MaxKeys", "5"), new("RespLru:Directives:databases", "3")]);
        builder.Services.AddSingleton<TimeProvider>(Clock).AddRespLru(options => options.MaxKeys++);
        using IHost host = builder.Build();
        await host.StartAsync(TestContext.Current.CancellationToken);
        var server = host.Services.GetRequiredService<RespLruServer>();
        Assert.Equal((1 << 20, 6, 3),
            server.Thread.Invoke(s => (s.Settings.MaxMemory, s.Settings.MaxKeys, s.Settings.Databases)));
        Assert.Equal(Clock.GetUtcNow(), server.UtcNow);
        await host.StopAsync(TestContext.Current.CancellationToken);
        Assert.Throws<ObjectDisposedException>(() => server.Execute("PING"));
    }

    [Theory]
    [InlineData("RespLru:Prot", "RespLru:Prot")]
    [InlineData("RespLru", "a section")]
    [InlineData("RespLru:Directives", "RespLru:Directives:maxmemory-policy")]
    [InlineData("RespLru:Directives:save:0", "save takes one string")]
    [InlineData("RespLru:Password:0", "Password takes one string")]
    public void A_misspelt_or_misshapen_setting_in_configuration_is_named(string path, string message)
    {
        IConfiguration configuration =
            new ConfigurationBuilder().AddInMemoryCollection([new(path, "1")]).Build();
        using ServiceProvider services =
            new ServiceCollection().AddSingleton(configuration).AddRespLru().BuildServiceProvider();
        var error = Assert.Throws<InvalidOperationException>(services.GetRequiredService<RespLruServer>);
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Offline_refuses_clients_and_comes_back_with_the_port_and_the_data()
    {
        Client.Run("SET k v");
        IDisposable first = Server.GoOffline();
        IDisposable second = Server.GoOffline();
        Client.ExpectClosed();
        first.Dispose();
        first.Dispose();
        Assert.NotNull(Xunit.Record.Exception(() => Connect().Call("PING")));
        second.Dispose();
        RespClient client = Connect();
        client.Expect("GET k", "'v'");
        Server.DropConnections();
        client.ExpectClosed();
        Connect().Expect("GET k", "'v'");
    }
}
