using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

/// <summary>What a server finds when it starts on its own snapshot.</summary>
public sealed class RestartTests : SnapshotTest
{
    public static TheoryData<string> Fixtures { get; } =
        [.. Directory.GetFiles(FixtureFolder, "*.rdb").Select(path => Path.GetFileNameWithoutExtension(path))];

    private static string FixtureFolder => Repository.PathOf("tests/Server.Tests/Persistence/Fixtures");

    /// <summary>
    /// Each pair is a file that a release wrote, and what it held. They are added to, and never changed.
    /// </summary>
    [Theory]
    [MemberData(nameof(Fixtures))]
    public async Task A_snapshot_of_any_release_loads(string name)
    {
        await LoadAsync(File.ReadAllBytes(Path.Combine(FixtureFolder, name + ".rdb")));

        Assert.Equal(File.ReadAllLines(Path.Combine(FixtureFolder, name + ".txt")), KeyspaceText.Read(Client));
        Assert.Equal(-1, Client.Call("XINFO CONSUMERS stream readers")[0]["inactive"].Number);
    }

    [Theory]
    [InlineData("rdbchecksum yes")]
    [InlineData("rdbchecksum no")]
    public async Task Everything_survives(string directive)
    {
        await RestartAsync(directive);
        SampleKeys.AddSmall(Client);
        SampleKeys.AddLarge(Client);
        SampleKeys.AddExpiringFields(Client);
        Clock.Advance(TimeSpan.FromSeconds(5));
        Client.Run("XREADGROUP GROUP late one STREAMS stream >");
        string[] expected = KeyspaceText.Read(Client);
        string stream = Client.Call("XINFO STREAM stream FULL").ToString();
        Client.Run("SAVE");

        await RestartAsync();
        Assert.Equal(expected, KeyspaceText.Read(Client));
        Client.Expect("XINFO STREAM stream FULL", stream);
        Assert.Equal("0", Client.Info("rdb_changes_since_last_save"));
    }

    [Fact]
    public async Task A_stream_whose_counters_have_overflowed_loads_with_the_largest_values()
    {
        Client.Run($"XGROUP CREATE k g 0 MKSTREAM ENTRIESREAD {long.MaxValue}", "XGROUP CREATE k unknown 0");
        Client.Run($"XSETID k 1-0 ENTRIESADDED {long.MaxValue}", "XADD k 2-0 f v", "XREADGROUP GROUP g c STREAMS k >");
        Client.Run("SAVE");

        await RestartAsync();
        RespReply stream = Client.Call("XINFO STREAM k FULL");
        Assert.Equal(long.MaxValue, stream["entries-added"].Number);
        Assert.Equal(long.MaxValue, stream["groups"][0]["entries-read"].Number);
        Assert.True(stream["groups"][1]["entries-read"].IsNull);
    }

    [Fact]
    public async Task Recency_survives_across_databases()
    {
        Client.Run("SET a 1", "SELECT 1", "RPUSH b 1", "SELECT 0", "SET c 1", "SELECT 1", "SET d 1", "SELECT 0");
        Clock.Advance(TimeSpan.FromSeconds(90));
        Client.Run("GET a", "SAVE");

        await RestartAsync();
        Assert.Equal(["b", "c", "d", "a"], EvictionOrder());
        Client.Expect("OBJECT IDLETIME c", "90");
    }

    [Fact]
    public async Task Use_counts_survive()
    {
        await RestartAsync("maxmemory-policy allkeys-lfu");
        Client.Run("SET often 1", "GET often", "GET often", "SET once 1", "SAVE");

        await RestartAsync("maxmemory-policy allkeys-lfu");
        Client.Expect("OBJECT FREQ often", "3");
        Assert.Equal(["once", "often"], EvictionOrder());
    }

    [Fact]
    public async Task What_expired_meanwhile_is_not_loaded()
    {
        Client.Run("SET gone 1 EX 10", "SET stays 1 EX 100", "HSET some a 1 b 2", "HEXPIRE some 10 FIELDS 1 a");
        Client.Run("HSET all a 1", "HEXPIRE all 10 FIELDS 1 a", "SAVE");
        Clock.Advance(TimeSpan.FromSeconds(20));

        await RestartAsync();
        Assert.Equal(["stays", "some"], EvictionOrder());
        Client.Expect("HGETALL some", "['b', '2']");
        Client.Expect("TTL stays", "80");
        Assert.Equal("2", Client.Info("rdb_last_load_keys_expired"));
    }

    [Fact]
    public async Task A_file_larger_than_the_limit_leaves_its_hottest_keys()
    {
        Client.CallWith(
            ["MSET", .. Enumerable.Range(0, 2000).SelectMany(i => new[] { $"k{i}", new string('v', 500) })]);
        Client.Run("GET k7", "SETRANGE vast 300000 x", "SAVE");

        await RestartAsync("maxmemory 200kb");
        List<string> kept = EvictionOrder();
        Assert.InRange(kept.Count, 300, 400);
        Assert.Equal([.. Enumerable.Range(2001 - kept.Count, kept.Count - 1).Select(i => $"k{i}"), "k7"], kept);

        await RestartAsync("maxmemory 200kb", "maxmemory-policy noeviction");
        Client.Expect("DBSIZE", "2001");
    }
}
