using System.Net;
using System.Net.Sockets;
using RespLru.Tests.Support;

namespace RespLru.Tests.Configuration;

public sealed class ConfigCommandTests : ServerTest
{
    [Fact]
    public void Get_takes_names_aliases_and_patterns()
    {
        Client.Expect("CONFIG GET MaxKeys maxkeys nothing include user", "['MaxKeys', '0']");
        Client.Expect("CONFIG GET lua-time-limit", "['lua-time-limit', '5000']");
        Client.ExpectSorted("CONFIG GET SLOWLOG-[LM]* *log-max-len",
            "['acllog-max-len', '128', 'slowlog-log-slower-than', '10000', 'slowlog-max-len', '128']", groupSize: 2);
        Client.Expect("CONFIG GET key-load-*", "[]");
        Client.UseResp3()
            .Expect("CONFIG GET key-load-delay port", $"{{'key-load-delay': '0', 'port': '{Server.Port}'}}");
    }

    [Theory]
    [InlineData("maxmemory", "1MB", "1048576")]
    [InlineData("maxmemory-policy", "NOEVICTION", "noeviction")]
    [InlineData("hash-max-ziplist-value", "1k", "1000")]
    [InlineData("lazyfree-lazy-expire", "Yes", "yes")]
    [InlineData("maxmemory-clients", "10%", "10%")]
    [InlineData("notify-keyspace-events", "KEg$lshzxetda", "AKE")]
    [InlineData("notify-keyspace-events", "mEnx", "xnEm")]
    [InlineData("latency-tracking-info-percentiles", "'0.0 50.50'", "0 50.5")]
    [InlineData("client-output-buffer-limit", "'replica 1 2 3 pubsub 1kb 0 0'",
        "normal 0 0 0 slave 1 2 3 pubsub 1024 0 0")]
    [InlineData("tls-port", "0", "0")]
    public void Set_is_read_back_in_its_usual_spelling(string name, string value, string expected)
    {
        Client.Expect($"CONFIG SET {name} {value}", "OK");
        Client.Expect($"CONFIG GET {name}", $"['{name}', '{expected}']");
    }

    [Theory]
    [InlineData("HZ x", "hz", "argument couldn't be parsed into an integer")]
    [InlineData("hz 1 HZ 2", "HZ", "duplicate parameter")]
    [InlineData("Databases 1", "Databases", "can't set immutable config")]
    [InlineData("dir .", "dir", "can't set protected config")]
    [InlineData("dbfilename x", "dbfilename", "can't set protected config")]
    [InlineData("proto-max-bulk-len 1k", "proto-max-bulk-len",
        "argument must be between 1048576 and 9223372036854775807 inclusive")]
    [InlineData("loglevel loud", "loglevel",
        "argument(s) must be one of the following: debug, verbose, notice, warning, nothing")]
    [InlineData("notify-keyspace-events q", "notify-keyspace-events",
        "Invalid event class character. Use 'Ag$lshzxeKEtmdnocaSTIV'.")]
    public void One_bad_pair_changes_nothing(string pairs, string name, string cause)
    {
        Client.Expect(
            $"CONFIG SET maxkeys 5 {pairs}",
            $"-ERR CONFIG SET failed (possibly related to argument '{name}') - {cause}");
        Client.Expect("CONFIG GET maxkeys hz", "['maxkeys', '0', 'hz', '10']");
    }

    [Fact]
    public void Malformed_requests_get_redis_errors()
    {
        Client.Expect("CONFIG SET hz", "-ERR wrong number of arguments for 'config|set' command");
        Client.Expect("CONFIG SET hz 1 timeout", "-ERR syntax error");
        Client.Expect("CONFIG SET include x", "-ERR Unknown option or number of arguments for CONFIG SET - 'include'");
        Client.Expect("CONFIG REWRITE", "-ERR The server is running without a config file");
        Assert.Contains("RESETSTAT", Client.Call("CONFIG HELP").Texts);
    }

    [Fact]
    public void Set_takes_effect_at_once()
    {
        Client.Run("MSET a 1 b 2 c 3", "CONFIG SET maxkeys 1 requirepass \"\\xff pw\"");

        Wait.Until(() => Client.Call("DBSIZE").Number == 1);
        RespClient stranger = Connect();
        stranger.ExpectError("GET c", "NOAUTH");
        stranger.Expect("AUTH \"\\xff pw\"", "OK");
        stranger.Expect("GET c", "'3'");
    }

    [Fact]
    public void The_port_can_move_under_open_connections()
    {
        int port = 0;

        Wait.Until(() => !Client.Call($"CONFIG SET port {port = ServerProcess.FreePort()}").IsError);

        using RespClient newcomer = new(new IPEndPoint(IPAddress.Loopback, port));
        newcomer.Expect("CONFIG GET port", $"['port', '{port}']");
        Assert.Equal($"{port}", Client.Info("tcp_port"));
    }

    [Fact]
    public void An_address_that_cannot_be_had_changes_nothing()
    {
        using TcpListener squatter = new(IPAddress.Loopback, 0);
        squatter.Start();

        RespReply taken = Client.Call($"CONFIG SET maxkeys 5 port {((IPEndPoint)squatter.LocalEndpoint).Port}");
        RespReply nowhere = Client.Call("CONFIG SET maxkeys 5 bind ''");

        Assert.EndsWith("'port') - Unable to listen on this port", taken.Text);
        Assert.EndsWith("'bind') - Failed to bind to specified addresses.", nowhere.Text);
        Connect().Expect("CONFIG GET maxkeys port", $"['maxkeys', '0', 'port', '{Server.Port}']");
    }

    [Theory]
    [InlineData("yes")]
    [InlineData("local")]
    public async Task Protected_directives_can_be_opened_up(string access)
    {
        using TemporaryFolder folder = new();
        await StartServerAsync($"enable-protected-configs {access}");

        Assert.Equal("OK", Client.CallWith("CONFIG", "SET", "dir", folder.Path, "dbfilename", "other.rdb").Text);

        Assert.Equal(["dir", folder.Path, "dbfilename", "other.rdb"], Client.Call("CONFIG GET dir dbfilename").Texts);
        Assert.EndsWith("can't be a path, just a filename", Client.Call("CONFIG SET dbfilename ../x").Text);
    }

    [Fact]
    public void Resetstat_zeroes_the_counters()
    {
        Client.Run("GET missing");
        Assert.Equal("1", Client.Info("keyspace_misses"));

        Client.Expect("CONFIG RESETSTAT", "OK");

        Assert.Equal("0", Client.Info("keyspace_misses"));
    }

    [Fact]
    public void Every_directive_of_a_real_redis_is_known_and_has_its_default()
    {
        string[] ownDefaults = ["port", "bind", "dir", "maxmemory-policy"];
        using ServerProcess redis = ServerProcess.StartRedis();
        using RespClient theirs = redis.Connect();

        // Redis 8 comes with a module for vector sets.
        Assert.All(theirs.Call("CONFIG GET *").Texts.Chunk(2).Where(pair => !pair[0].Contains("vset-")), pair =>
        {
            string value = Client.CallWith("CONFIG", "GET", pair[0])[pair[0]].Text;

            // Redis lowers maxclients to fit the limit on open files.
            Assert.True(
                value == pair[1] || pair[0] == "maxclients" || ownDefaults.Contains(pair[0]), $"{pair[0]} {value}");
        });
    }
}
