using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.Time.Testing;
using RespLru.Engine;
using RespLru.Hosting;
using RespLru.Network;
using RespLru.Tests.Support;

namespace RespLru.Tests.Network;

public sealed class NativePollerTests() : PollerTests(Poller.Create);

public sealed class SelectPollerTests() : PollerTests(() => new SelectPoller());

/// <summary>What a connection does at the level of bytes. Each poller runs all of it.</summary>
public abstract class PollerTests : IAsyncLifetime
{
    private readonly FakeTimeProvider _clock = new();
    private readonly Func<Poller> _createPoller;
    private ServerThread _server = null!;
    private RespClient _client = null!;

    private protected PollerTests(Func<Poller> createPoller) => _createPoller = createPoller;

    public async ValueTask InitializeAsync()
    {
        StartOptions options = new RespLruOptions { TimeProvider = _clock }.ToStartOptions();
        _server = await ServerThread.StartAsync(options with { CreatePoller = _createPoller });
        _client = Connect();
    }

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        await _server.StopAsync();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void A_frame_sent_a_byte_at_a_time_is_answered()
    {
        using RespClient other = Connect();
        foreach (byte piece in RespClient.Encode("ECHO", "a\r\nb"))
        {
            _client.SendRaw([piece]);
            other.Expect("PING", "PONG");
        }

        _client.ExpectNext(@"'a\r\nb'");
    }

    [Fact]
    public void Inline_commands_take_quotes()
    {
        _client.SendRaw("SET 'a b' \"c\\x00\"\r\n\r\nget \"a b\"\n"u8);
        _client.ExpectNext("OK");
        _client.ExpectNext(@"'c\x00'");
    }

    [Fact]
    public void A_very_long_pipeline_completes_though_nothing_is_read_until_it_is_sent()
    {
        const int Commands = 100_000;
        string value = new('v', 200);
        byte[] frame = RespClient.Encode("ECHO", value);
        _client.SendRaw([.. Enumerable.Repeat(frame, Commands).SelectMany(bytes => bytes)]);
        byte[] reply = Encoding.ASCII.GetBytes($"$200\r\n{value}\r\n");
        byte[] replies = _client.ReadRaw(reply.Length * Commands);
        Assert.Equal(Commands, replies.AsSpan().Count(reply));
    }

    [Fact]
    public void A_large_binary_value_goes_both_ways()
    {
        byte[] value = new byte[10_000_001];
        new Random(1).NextBytes(value);
        _client.SendRaw([.. RespClient.Encode("SET", value[..100], value), .. RespClient.Encode("GET", value[..100])]);
        _client.ExpectNext("OK");
        Assert.True(value.AsSpan().SequenceEqual(_client.Read().Bytes));
    }

    [Theory]
    [InlineData(IConnection.LargeValueBytes)]
    [InlineData(20_000_000)]
    public void A_large_reply_keeps_the_value_that_was_read_and_its_place(int size)
    {
        byte[] value = new Random(1).GetItems<byte>("-abc\r\n"u8, size);
        _client.CallWith("SET", "k", value);
        _client.SendRaw("GET k\r\nPING\r\nGET k\r\nSETRANGE k 60000 changed\r\nDEL k\r\n"u8);
        Assert.True(value.AsSpan().SequenceEqual(_client.Read().Bytes));
        _client.ExpectNext("PONG");
        Assert.True(value.AsSpan().SequenceEqual(_client.Read().Bytes));
        _client.ExpectNext($"{size}");
        _client.ExpectNext("1");
        Assert.Contains("failed_calls=0", _client.Info("cmdstat_get"));
    }

    [Fact]
    public void A_large_reply_is_silenced_or_nested_like_any_other()
    {
        _client.Run("SETRANGE k 99999 x");
        _client.SendRaw("CLIENT REPLY SKIP\r\nGET k\r\n"u8);
        _client.Expect("PING", "PONG");
        _client.Run("MULTI", "GET k");
        _client.Send("EXEC");
        Assert.Equal("*1\r\n$100000\r\n"u8, _client.ReadRaw(13 + 100_002).AsSpan(0, 13));
        _client.Expect("EVAL \"return #redis.call('GET', 'k')\" 0", "100000");
    }

    [Fact]
    public void Words_of_every_size_around_a_read_keep_their_bytes_in_any_position()
    {
        var random = new Random(1);
        for (int i = 0; i < 200; i++)
        {
            byte[] key = random.GetItems<byte>([1, 13, 10], (1 << random.Next(18)) + random.Next(40));
            byte[] value = random.GetItems<byte>([2, 13, 10], (1 << random.Next(18)) + random.Next(40));
            _client.CallWith("SET", key, value);
            Assert.Equal(value, _client.CallWith("GETDEL", key).Bytes);
        }
    }

    [Fact]
    public void A_malformed_frame_closes_that_connection_alone_after_the_earlier_replies()
    {
        using RespClient bad = Connect();
        bad.SendRaw("PING\r\n*1\r\n$x\r\nSET k v\r\n"u8);
        bad.ExpectNext("PONG");
        bad.ExpectNext("-ERR Protocol error: invalid bulk length");
        bad.ExpectClosed();
        _client.Expect("DBSIZE", "0");
    }

    [Theory]
    [InlineData("POST / HTTP/1.1\r\n")]
    [InlineData("Host: localhost\r\n")]
    public void A_browser_is_dropped_before_its_body_runs(string line)
    {
        using RespClient browser = Connect();
        browser.SendRaw(Encoding.ASCII.GetBytes(line + "\r\nSET k v\r\n"));
        browser.ExpectClosed();
        _client.Expect("DBSIZE", "0");
    }

    [Fact]
    public void A_client_that_closes_its_sending_half_still_gets_its_replies()
    {
        _client.Run("SETRANGE big 8000000 x");
        _client.Send("GET big");
        _client.Socket.Shutdown(SocketShutdown.Send);
        Assert.Equal(8_000_001, _client.Read().Bytes.Length);
        _client.ExpectClosed();
    }

    [Theory]
    [InlineData("*11\r\n", "unauthenticated multibulk length")]
    [InlineData("*1\r\n$16385\r\n", "unauthenticated bulk length")]
    public void Limits_are_tighter_before_AUTH(string frame, string cause)
    {
        _client.Run("CONFIG SET requirepass secret");
        using RespClient stranger = Connect();
        stranger.SendRaw(Encoding.ASCII.GetBytes(frame));
        stranger.ExpectNext("-ERR Protocol error: " + cause);
        stranger.ExpectClosed();
    }

    [Fact]
    public void A_word_past_proto_max_bulk_len_is_refused_by_its_header()
    {
        _client.Run("CONFIG SET proto-max-bulk-len 1mb");
        _client.SendRaw("*2\r\n$4\r\nECHO\r\n$1048577\r\n"u8);
        _client.ExpectNext("-ERR Protocol error: invalid bulk length");
    }

    [Fact]
    public void A_request_past_the_query_buffer_limit_closes_the_client()
    {
        _client.Run("CONFIG SET client-query-buffer-limit 1mb");
        _client.SendRaw([.. "*2\r\n$4\r\nECHO\r\n$2000000\r\n"u8, .. new byte[(1 << 20) + 1]]);
        _client.ExpectClosed();
        Assert.Equal(1, _server.Invoke(state => state.Stats.InputLimitDisconnections));
    }

    [Fact]
    public void A_client_past_the_hard_output_limit_is_closed()
    {
        _client.Run("SETRANGE big 2000000 x", "CONFIG SET client-output-buffer-limit 'normal 1mb 0 0'");
        _client.Send("GET big");
        _client.ExpectClosed();
    }

    [Fact]
    public void A_slow_reader_is_closed_when_the_soft_limit_has_lasted_and_evicts_nothing()
    {
        _client.Run("SETRANGE big 8000000 x", "CONFIG SET maxmemory 10mb client-output-buffer-limit 'normal 0 1mb 10'");
        using RespClient slow = Connect();
        slow.Send("MGET big big big big big big");
        Wait.Until(
            () => _server.Invoke(state => state.Clients.ToList().Exists(client => client.OutputBytes > 1 << 20)));
        _clock.Advance(TimeSpan.FromSeconds(10));
        Assert.Equal(2, _server.Invoke(state => state.Clients.Count));
        _clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(1, _server.Invoke(state => state.Clients.Count));
        _client.Expect("EXISTS big", "1");
    }

    [Fact]
    public void Past_maxclients_new_clients_are_refused_and_old_ones_served()
    {
        _client.Run("CONFIG SET maxclients 1");
        using RespClient extra = Connect();
        extra.ExpectNext("-ERR max number of clients reached");
        extra.ExpectClosed();
        _client.Expect("PING", "PONG");
    }

    [Fact]
    public void An_idle_client_times_out()
    {
        _client.Run("CONFIG SET timeout 5");
        _clock.Advance(TimeSpan.FromSeconds(5));
        _client.Expect("PING", "PONG");
        _clock.Advance(TimeSpan.FromSeconds(6));
        _client.ExpectClosed();
    }

    [Fact]
    public void Many_clients_each_get_their_own_replies()
    {
        RespClient[] clients = [.. Enumerable.Range(0, 100).Select(_ => Connect())];
        foreach ((int number, RespClient client) in clients.Index())
        {
            client.Send($"ECHO {number}");
        }

        foreach ((int number, RespClient client) in clients.Index())
        {
            client.ExpectNext($"'{number}'");
            client.Dispose();
        }

        Wait.Until(() => _server.Invoke(state => state.Clients.Count) == 1);
    }

    [Fact]
    public void A_fault_in_a_handler_is_an_error_reply_in_place_of_its_half_written_one()
    {
        var broken = new Command("broken", Command.NotInRedis, 1, CommandTraits.None, KeySpec.NoKeys, "", "", context =>
        {
            context.Reply.Array(2);
            throw new InvalidOperationException();
        });
        _client.Run("PING");
        _server.Invoke(state =>
        {
            Client client = state.Clients.ToList()[0];
            state.Dispatcher.Dispatch(client, RespLru.Protocol.Request.From(["broken"u8.ToArray()]), broken);
            client.EndPush();
        });
        _client.ExpectNext("-ERR internal error in 'broken' (InvalidOperationException); see the server's log");
        _client.Expect("PING", "PONG");
    }

    private RespClient Connect() => new((IPEndPoint)_server.EndPoints[0]);
}
