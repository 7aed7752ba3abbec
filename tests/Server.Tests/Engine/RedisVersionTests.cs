using RespLru.Engine;
using RespLru.Tests.Support;

namespace RespLru.Tests.Engine;

public sealed class RedisVersionTests : ServerTest
{
    [Theory]
    [InlineData("6.2", "6.2.14")]
    [InlineData("7.2.5", "7.2.5")]
    [InlineData("8.X", "8.8.0")]
    public async Task The_version_is_reported_everywhere(string version, string reported)
    {
        RespLruOptions options = new() { RedisVersion = version };
        await using RespLruServer server = await RespLruServer.StartAsync(options);
        using var client = new RespClient(server.EndPoint);
        Assert.Equal(reported, client.Info("redis_version"));
        Assert.Equal(reported, client.Call("HELLO 2")["version"].Text);
        client.Expect("EVAL 'return redis.REDIS_VERSION' 0", $"'{reported}'");
        var parts = Version.Parse(reported);
        client.Expect("EVAL 'return redis.REDIS_VERSION_NUM' 0",
            $"{(((parts.Major * 256) + parts.Minor) * 256) + parts.Build}");
    }

    [Theory]
    [InlineData("5.0")]
    [InlineData("7.3")]
    [InlineData("seven")]
    public async Task A_version_that_we_cannot_imitate_is_refused_with_the_choices(string version) => Assert.Contains(
        "6.0, 6.2, 7.0",
        (await Assert.ThrowsAsync<ArgumentException>(() => StartServerAsync($"redis-version {version}"))).Message);

    [Theory]
    [InlineData("6.0", "6.2", "GETDEL k", "ERR unknown command")]
    [InlineData("6.0", "6.2", "SET k v GET", "ERR syntax error")]
    [InlineData("6.0", "6.2", "LPOP k 2", "ERR wrong number of arguments")]
    [InlineData("6.0", "6.2", "ZADD k GT 1 m", "ERR syntax error")]
    [InlineData("6.0", "6.2", "XRANGE k (1 +", "ERR Invalid stream ID")]
    [InlineData("6.0", "6.2", "CLIENT LIST ID 1", "ERR syntax error")]
    [InlineData("6.2", "7.0", "SET k v NX GET", "ERR syntax error")]
    [InlineData("6.2", "7.0", "EXPIRE k 5 NX", "ERR wrong number of arguments")]
    [InlineData("6.2", "7.0", "XADD k 5-* f v", "ERR Invalid stream ID")]
    [InlineData("6.2", "7.0", "ACL SETUSER u %R~*", "ERR syntax error")]
    [InlineData("7.0", "7.2", "CLIENT NO-TOUCH ON", "ERR unknown subcommand")]
    [InlineData("7.2", "7.4", "HSCAN h 0 NOVALUES", "ERR syntax error")]
    [InlineData("7.2", "7.4", "XREAD STREAMS k +", "ERR Invalid stream ID")]
    [InlineData("7.4", "8.0", "HEXPIRE h 5 FIELDS 1 f NX", "ERR The `numfields` parameter")]
    [InlineData("7.4", "8.0", "EVAL \"return redis.call('HGETEX', 'h', 'FIELDS', 1, 'f')\" 0", "ERR Unknown Redis")]
    [InlineData("8.0", "8.2", "XTRIM k MAXLEN 5 ACKED", "ERR syntax error")]
    [InlineData("8.2", "8.4", "SET k v IFEQ v", "ERR syntax error")]
    [InlineData("8.6", "8.8", "ZUNION 1 k AGGREGATE COUNT", "ERR syntax error")]
    [InlineData("8.8", "8.x", "SUNIONCARD 1 k", "ERR unknown command")]
    public async Task What_came_later_is_refused(string before, string since, string command, string error)
    {
        await StartServerAsync($"redis-version {before}");
        Client.Run("HSET h f v");
        Client.ExpectError(command, error);
        await StartServerAsync($"redis-version {since}");
        Client.Run("HSET h f v", command);
    }

    [Fact]
    public async Task Data_that_spells_a_later_keyword_and_our_own_commands_still_work()
    {
        await StartServerAsync("redis-version 6.0");
        Client.Run("SET GET PXAT", "ZADD z 1 GT", "CHECKPOINT SAVE mine");
        Client.Expect("GET GET", "'PXAT'");
    }

    [Fact]
    public async Task Effects_are_replayed_however_new_they_are()
    {
        using var folder = new TemporaryFolder();
        await StartServerAsync($"dir {folder.Path}", "appendonly yes");
        Client.Run("SET s v EX 100", "RPUSH l a b c", "LPOP l 2", "HSETEX h EX 100 FIELDS 1 f v");
        Client.Run("XGROUP CREATE x g 0 MKSTREAM", "XGROUP CREATECONSUMER x g reader");
        await Server.DisposeAsync();

        await StartServerAsync($"dir {folder.Path}", "appendonly yes", "redis-version 6.0");

        Client.Expect("TTL s", "100");
        Client.Expect("LRANGE l 0 -1", "['c']");
        Client.Expect("HGET h f", "'v'");
        Assert.Equal("reader", Client.Call("XINFO CONSUMERS x g")[0]["name"].Text);
        await Server.DisposeAsync();
    }

    [Fact]
    public async Task Under_7_4_replies_have_none_of_the_later_fields()
    {
        Assert.Contains(" tot-cmds=0 ", Client.Call("CLIENT INFO").Text);
        Assert.Contains("array", Client.Call("ACL CAT").Texts);
        Assert.Contains("slowlog_commands_count:", Client.Call("INFO").Text);

        await StartServerAsync("redis-version 7.4");

        Assert.EndsWith("lib-ver=\n", Client.Call("CLIENT INFO").Text);
        Assert.DoesNotContain("array", Client.Call("ACL CAT").Texts);
        Assert.DoesNotMatch("slowlog_|keys_active|# Threads|# Hotkeys", Client.Call("INFO ALL").Text);
    }

    [Fact]
    public async Task No_command_is_offered_that_the_real_version_lacks()
    {
        using ServerProcess redis = ServerProcess.StartRedis();
        using var theirs = new RespClient(redis.EndPoint);
        string version = theirs.Info("redis_version");
        await StartServerAsync($"redis-version {(version is ['7', '.', ..] ? version : "8.x")}");

        // Redis does not declare DEBUG's subcommands, and has JSON only as a module.
        IEnumerable<string> known = Declared
            .Where(command => command.Since == Command.NotInRedis || command.Parent?.Name == "debug"
                || command.Group == "json")
            .Select(command => command.Name).Concat(theirs.Call("COMMAND LIST").Texts);

        Assert.Empty(Client.Call("COMMAND LIST").Texts.Except(known));
    }
}
