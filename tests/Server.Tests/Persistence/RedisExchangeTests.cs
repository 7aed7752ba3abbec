using System.Text;
using RespLru.Persistence;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

/// <summary>Files and payloads pass between us and a real redis-server, both ways.</summary>
public sealed class RedisExchangeTests : SnapshotTest
{
    [Theory]
    [InlineData("yes")]
    [InlineData("no")]
    public async Task Redis_s_file_loads_here_and_ours_loads_there(string compression)
    {
        using ServerProcess source = StartRedis("--rdbcompression", compression, "--maxmemory-policy", "allkeys-lru");
        using RespClient redis = source.Connect();
        Fill(redis, HasFieldExpiry(redis));
        string[] expected = KeyspaceText.Read(redis);
        redis.Run("SAVE");

        await RestartAsync($"rdbcompression {compression}");
        Assert.Equal(expected, KeyspaceText.Read(Client));
        Client.Expect("FCALL answer 0", "42");

        File.Delete(SnapshotPath);
        Client.Expect("SAVE", "OK");
        using ServerProcess target = StartRedis();
        using RespClient reloaded = target.Connect();
        Assert.Equal(expected, KeyspaceText.Read(reloaded));
    }

    [Fact]
    public void Payloads_go_both_ways()
    {
        using ServerProcess process = StartRedis();
        using RespClient redis = process.Connect();
        Fill(Client, HasFieldExpiry(redis));
        Client.Run("SELECT 2", "FLUSHDB");
        string[] expected = KeyspaceText.Read(Client);

        Copy(Client, redis);
        Assert.Equal(expected, KeyspaceText.Read(redis));

        Client.Run("FLUSHALL", "FUNCTION FLUSH");
        Copy(redis, Client);
        Assert.Equal(expected, KeyspaceText.Read(Client));
    }

    [Fact]
    public void Redis_cli_fetches_a_snapshot_that_Redis_loads()
    {
        Fill(Client, withFieldExpiry: false);
        Client.CallWith("SETRANGE", "more than is buffered", 6 << 20, "end");
        RunCli(Server.Port, "--rdb", SnapshotPath);

        using ServerProcess process = StartRedis();
        using RespClient redis = process.Connect();
        redis.Expect("GETRANGE 'more than is buffered' -3 -1", "'end'");
        redis.Run("DEL 'more than is buffered'");
        Client.Run("DEL 'more than is buffered'");
        Assert.Equal(KeyspaceText.Read(Client), KeyspaceText.Read(redis));
    }

    [Fact]
    public async Task Redis_cli_fetches_the_functions_alone()
    {
        SampleKeys.AddSmall(Client);
        RunCli(Server.Port, "--functions-rdb", SnapshotPath);

        await RestartAsync();
        Client.Expect("DBSIZE", "0");
        Client.Expect("FCALL answer 0", "42");
    }

    [Fact]
    public async Task A_capture_of_functions_alone_takes_no_key_that_is_written_meanwhile()
    {
        Client.Run("SET secret old");
        Assert.Null(Server.Thread.Invoke(state =>
        {
            var sink = new FileSink(SnapshotPath, true, null);
            var capture = new SnapshotCapture(state.SnapshotData, sink, includeKeys: false);
            state.Keyspace[0].Delete("secret"u8);
            capture.Finish();
            return sink.Wait();
        }));

        await RestartAsync();
        Client.Expect("DBSIZE", "0");
    }

    [Fact]
    public void Field_expiry_alone_takes_the_newer_format()
    {
        SampleKeys.AddSmall(Client);
        Client.Run("SAVE");
        Assert.StartsWith("REDIS0010", File.ReadAllText(SnapshotPath, Encoding.Latin1));

        SampleKeys.AddExpiringFields(Client);
        Client.Run("SAVE");
        Assert.StartsWith("REDIS0012", File.ReadAllText(SnapshotPath, Encoding.Latin1));

        Client.Run("HPERSIST session FIELDS 2 b c", "DEL profile", "SAVE");
        Assert.StartsWith("REDIS0010", File.ReadAllText(SnapshotPath, Encoding.Latin1));
    }

    private static void RunCli(int port, params string[] arguments) =>
        Assert.Equal(0, ExternalProgram.Run("redis-cli", ["-h", "127.0.0.1", "-p", $"{port}", .. arguments]).ExitCode);

    private static bool HasFieldExpiry(RespClient redis) => !redis.Call("HTTL missing FIELDS 1 f").IsError;

    private static void Fill(RespClient client, bool withFieldExpiry)
    {
        SampleKeys.AddSmall(client);
        SampleKeys.AddLarge(client);
        if (withFieldExpiry)
        {
            SampleKeys.AddExpiringFields(client);
        }
    }

    private static void Copy(RespClient from, RespClient to)
    {
        foreach (byte[] key in from.Call("KEYS *").Items.Select(item => item.Bytes))
        {
            long expiry = Math.Max(0, from.CallWith("PEXPIRETIME", key).Number);
            Assert.Equal("OK", to.CallWith("RESTORE", key, expiry, from.CallWith("DUMP", key).Bytes, "ABSTTL").Text);
        }

        Assert.Equal("OK", to.CallWith("FUNCTION", "RESTORE", from.Call("FUNCTION DUMP").Bytes).Text);
    }

    private ServerProcess StartRedis(params string[] arguments) =>
        ServerProcess.StartRedis(["--dir", Folder.Path, "--sanitize-dump-payload", "yes", .. arguments]);
}
