using RespLru.Persistence;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

/// <summary>
/// A snapshot holds one moment. Most tests advance the capture by hand, so that what overlaps is repeatable.
/// </summary>
public sealed class CaptureTests : SnapshotTest
{
    private const int KeysOfEachType = 40;

    [Theory]
    [InlineData("allkeys-lru", 1)]
    [InlineData("allkeys-lfu", 2)]
    [InlineData("allkeys-slru", 3)]
    [InlineData("allkeys-arc", 4)]
    [InlineData("allkeys-tinylfu", 5)]
    [InlineData("allkeys-random", 6)]
    [InlineData("allkeys-gdsf", 11)]
    [InlineData("volatile-lrm", 12)]
    [InlineData("volatile-lru", 7)]
    [InlineData("volatile-ttl", 8)]
    public async Task Nothing_that_happens_during_a_capture_shows_in_it(string policy, int seed)
    {
        var random = new Random(seed);
        Client.Run($"CONFIG SET maxmemory-policy {policy}");
        AddLargeValues();
        Churn(random, 800);
        string[] expected = KeyspaceText.Read(Client);
        Client.Run($"CONFIG SET maxkeys {expected.Length}");

        int slices = 0;
        Capture(bytesPerSlice: 1500, () =>
        {
            slices++;
            Churn(random, 8);
        });

        Assert.InRange(slices, 5, 1000);
        Assert.NotEqual(expected, KeyspaceText.Read(Client));
        await RestartAsync();
        Assert.Equal(expected, KeyspaceText.Read(Client));
    }

    [Theory]
    [InlineData("FLUSHALL")]
    [InlineData("FLUSHDB")]
    [InlineData("SWAPDB 0 1")]
    [InlineData("CONFIG SET maxmemory-policy allkeys-arc")]
    [InlineData("CONFIG SET maxkeys 5")]
    [InlineData("FUNCTION FLUSH")]
    public async Task A_capture_outlasts_a_change_to_everything(string command)
    {
        SampleKeys.AddSmall(Client);
        string[] expected = KeyspaceText.Read(Client);
        int slices = 0;
        Capture(bytesPerSlice: 1, () => Client.Run(++slices == 3 ? command : "SET newer 1"));

        await RestartAsync();
        Assert.Equal(expected, KeyspaceText.Read(Client));
    }

    [Theory]
    [InlineData("SETRANGE big 600000 x", "APPEND big x")]
    [InlineData("RPUSH big", "LPOP big 5")]
    [InlineData("SADD big", "RENAME big other")]
    [InlineData("HSET big", "PEXPIREAT big 4000000000000")]
    [InlineData("HSET big", "DEL big")]
    [InlineData("ZADD big", "ZPOPMAX big 5")]
    public async Task A_large_value_takes_many_slices_and_may_change_halfway(string fill, string change)
    {
        Client.Run(fill.StartsWith("SETRANGE", StringComparison.Ordinal)
            ? fill
            : $"{fill} {string.Join(' ', Enumerable.Range(0, 30_000))}");
        Client.Run("SET changed before", "SET removed before");
        string[] expected = KeyspaceText.Read(Client);

        int slices = 0;
        Capture(bytesPerSlice: 1, () => Client.Run(++slices switch
        {
            2 => "SET changed after",
            3 => "DEL removed",
            5 => change,
            _ => "GET changed",
        }));

        Assert.InRange(slices, 5, 30);
        await RestartAsync();
        Assert.Equal(expected, KeyspaceText.Read(Client));
    }

    [Fact]
    public async Task A_key_that_is_always_just_ahead_of_the_walk_is_still_written()
    {
        Client.Run("SET a 1", "SET b 1", "SET hot 1");
        int added = 0;
        Capture(bytesPerSlice: 1, () => Client.Run($"SET new{added++} 1", $"SET new{added++} 1", "GET hot"));

        await RestartAsync();
        Client.ExpectSorted("KEYS *", "['a', 'b', 'hot']");
    }

    [Fact]
    public async Task Keys_used_during_a_capture_load_as_the_hottest()
    {
        Client.Run("MSET a 1 b 1 c 1 d 1 e 1 f 1");
        int slices = 0;
        Capture(bytesPerSlice: 1, () => Client.Run(++slices switch { 1 => "GET a", 2 => "SET d 2", _ => "PING" }));

        await RestartAsync();
        Assert.Equal(["b", "c", "e", "f", "a", "d"], EvictionOrder());
    }

    [Fact]
    public async Task More_can_change_than_is_held_back()
    {
        string[] ForEachKey(string command) => [.. Enumerable.Range(0, 1200).Select(i => command.Replace("?", $"{i}"))];
        Client.Run("CONFIG SET rdbcompression no");
        Client.Run(ForEachKey("SETRANGE ? 30000 old"));
        int slices = 0;
        Capture(bytesPerSlice: 1 << 20, () => Client.Run(++slices == 2 ? [.. ForEachKey("SET ? new").Reverse()] : []));

        await RestartAsync();
        Assert.All(ForEachKey("GETRANGE ? 30000 -1"), command => Client.Expect(command, "'old'"));
    }

    [Fact]
    public async Task A_change_to_a_large_value_copies_only_its_own_blocks_and_writes_nothing()
    {
        string numbers = string.Join(' ', Enumerable.Range(0, 40_000));
        Client.Run("SET cold 1", $"ZADD big {numbers}", "SELECT 1", "SET other 1", "SELECT 0");
        long Allocated() => Server.Thread.Invoke(state => state.Keyspace.AllocatedBytes);
        long before = Allocated();
        int slices = 0;
        Capture(bytesPerSlice: 1, () =>
        {
            Client.Run(++slices == 1 ? ["SELECT 1", "SET other 2", "SELECT 0", "ZADD big 5 new", "SET cold 2"] : []);
            Assert.InRange(Allocated() - before, 0, before / 10);
        });

        Assert.InRange(slices, 20, 100);
        await RestartAsync();
        Assert.Equal(["other", "big", "cold"], EvictionOrder());
        Client.Expect("ZCARD big", "20000");
        Client.Expect("MGET cold other", "['1', nil]");
    }

    [Fact]
    public async Task Long_strings_that_are_overwritten_keep_their_old_bytes_in_a_capture()
    {
        string[] ForEachKey(string command) => [.. "abcde".Select(key => command.Replace('?', key))];
        Client.Run(ForEachKey("SETRANGE ? 12000000 old"));
        int slices = 0;
        Capture(bytesPerSlice: 1 << 20, () => Client.Run(++slices == 2 ? [.. ForEachKey("SET ? new").Reverse()] : []));

        await RestartAsync();
        Assert.All(ForEachKey("GETRANGE ? 12000000 -1"), command => Client.Expect(command, "'old'"));
    }

    [Fact]
    public async Task BGSAVE_holds_its_moment_while_a_client_writes()
    {
        string padding = new('x', 400);
        object[] Round(int round) =>
            ["MSET", .. Enumerable.Range(0, 3000).SelectMany(i => new[] { $"k{i}", $"{round}{padding}" })];
        Client.CallWith(Round(0));
        Client.SendRaw([.. "BGSAVE\r\nINFO persistence\r\n"u8, .. RespClient.Encode(Round(1))]);
        Client.ExpectNext("Background saving started");
        Assert.Contains("rdb_bgsave_in_progress:1", Client.Read().Text);
        Client.ExpectNext("OK");
        WaitForBackgroundSave(Client);
        Assert.Equal("3000", Client.Info("rdb_changes_since_last_save"));

        await RestartAsync();
        RespReply values = Client.CallWith(["MGET", .. Enumerable.Range(0, 3000).Select(i => $"k{i}")]);
        Assert.Equal([$"0{padding}"], values.Texts.Distinct());
    }

    private void Capture(int bytesPerSlice, Action beforeEachSlice)
    {
        var sink = new FileSink(SnapshotPath, hasChecksum: true, ended: null);
        SnapshotCapture capture = Server.Thread.Invoke(state => new SnapshotCapture(state.SnapshotData, sink));
        while (!capture.HasEnded)
        {
            beforeEachSlice();
            Server.Thread.Invoke(_ => capture.Advance(bytesPerSlice));
        }

        Assert.Null(sink.Wait());
        AuditKeyspace(Server);
    }

    private void AddLargeValues()
    {
        string numbers = string.Join(' ', Enumerable.Range(0, 3000));
        Client.Run($"RPUSH list0 {numbers}", $"SADD set0 {numbers}", $"HSET hash0 {numbers}", $"ZADD zset0 {numbers}");
    }

    // Errors are part of the mix: a rename can give any name any type.
    private void Churn(Random random, int commands)
    {
        for (int i = 0; i < commands; i++)
        {
            int n = random.Next(KeysOfEachType);
            string text = new((char)('a' + random.Next(26)), random.Next(1, 200));
            string[] keys = [$"text{n}", $"list{n}", $"set{n}", $"hash{n}", $"zset{n}", $"stream{n}"];
            string key = keys[random.Next(keys.Length)];
            string[] choices =
            [
                $"SET text{n} {text}", $"APPEND text{n} {text}", $"SETBIT text{n} 3 1", $"RPUSH list{n} {text}",
                $"LPOP list{n}",
                $"SADD set{n} {text}", $"SPOP set{n}", $"HSET hash{n} f{i % 3} {text}", $"ZADD zset{n} {i} {text}",
                $"HPEXPIREAT hash{n} 4000000000{i:D3} FIELDS 1 f0", $"XADD stream{n} * f {text}",
                $"XGROUP CREATE stream{n} g 0", $"XREADGROUP GROUP g c STREAMS stream{n} >", $"TOUCH {key}",
                $"TOUCH {key}",
                $"DEL {key}", $"PEXPIREAT {key} 4000000000{i:D3}", $"PERSIST {key}",
                $"RENAME {key} text{random.Next(9)}",
                $"MOVE {key} {random.Next(2)}", $"SELECT {random.Next(2)}",
            ];
            Client.Send(choices[random.Next(choices.Length)]);
        }

        for (int i = 0; i < commands; i++)
        {
            Assert.DoesNotContain("internal error", Client.Read().Text);
        }
    }
}
