using RespLru.Cli.Simulate;
using RespLru.Eviction;
using RespLru.Tests.Support;

namespace RespLru.Tests.Eviction;

/// <summary>Each value of <c>maxmemory-policy</c>, as a client sees it.</summary>
public sealed class EvictionPolicyTests : ServerTest
{
    private const string OutOfMemory = "-OOM command not allowed when used memory > 'maxmemory'.";

    private static readonly string[] Names = [.. Enum.GetValues<MaxMemoryPolicy>().Select(policy => policy.Name())];

    public static TheoryData<string> Evicting => [.. Names.Where(name => name != "noeviction")];

    public static TheoryData<string> Volatile => [.. Names.Where(name => name.StartsWith('v'))];

    public static MatrixTheoryData<string, int> EvictingAtKeyLimits =>
        new(Names.Where(name => name != "noeviction"), [1, 20]);

    [Theory]
    [MemberData(nameof(EvictingAtKeyLimits))]
    public async Task Maxkeys_holds_and_a_key_just_written_can_be_read(string policy, int limit)
    {
        await StartServerAsync($"maxmemory-policy {policy}", $"maxkeys {limit}");
        for (int i = 1; i <= 100; i++)
        {
            // Each newcomer is the least used key, and the one that expires first.
            Client.Expect($"SET key{i} {i} EX {1000 - i}", "OK");
            Client.Expect($"MGET key{i} key{i} key{i}", $"['{i}', '{i}', '{i}']");
            Client.Expect("DBSIZE", $"{Math.Min(i, limit)}");
        }

        Assert.Equal($"{100 - limit}", Client.Info("evicted_keys"));
    }

    [Theory]
    [MemberData(nameof(Evicting))]
    public async Task Maxmemory_holds_while_values_of_all_sizes_come_grow_and_go(string policy)
    {
        const int Limit = 100_000;
        await StartServerAsync($"maxmemory-policy {policy}", $"maxmemory {Limit}");
        var random = new Random(1);
        for (int step = 0; step < 600; step++)
        {
            string key = $"key{random.Next(1 << random.Next(2, 11))}";
            string value = new('v', 1 + random.Next(step % 200 < 100 ? 100 : 8000));
            Client.Run($"SET {key} {value} EX {random.Next(1, 1000)}", $"APPEND {key} {value}");

            Client.Expect($"STRLEN {key}", $"{2 * value.Length}");
            Assert.InRange(UsedMemory(), 0, Limit);
            Client.Run($"DEL key{random.Next(1024)}");
        }

        Assert.InRange(UsedMemory(), Limit / 2, Limit);
    }

    [Theory]
    [MemberData(nameof(Evicting))]
    public async Task A_cut_in_a_limit_is_worked_off_exactly(string policy)
    {
        await StartServerAsync($"maxmemory-policy {policy}");
        Pipeline(Enumerable.Range(0, 2000).Select(i => $"SET key{i} v EX 100"));

        Client.Run("CONFIG SET maxkeys 10");

        Wait.Until(() => Client.Call("DBSIZE").Number <= 10);
        Client.Expect("DBSIZE", "10");
    }

    [Fact]
    public void A_switch_from_any_policy_to_any_other_loses_no_key()
    {
        Pipeline(Enumerable.Range(0, 60).Select(i => $"SET key{i} {i} {(i % 2 == 0 ? "EX 100" : "")}"));
        Client.Run("CONFIG SET maxkeys 60");
        var random = new Random(2);
        foreach (string policy in Names.SelectMany(from => Names.SelectMany(to => new[] { from, to })))
        {
            int key = random.Next(60);
            Client.Expect($"CONFIG SET maxmemory-policy {policy}", "OK");
            Client.Expect($"GET key{key}", $"'{key}'");
            Client.Expect("DBSIZE", "60");
            AuditKeyspace(Server);
        }
    }

    [Theory]
    [MemberData(nameof(Volatile))]
    public async Task A_volatile_policy_refuses_a_new_key_once_none_has_an_expiry(string policy)
    {
        await StartServerAsync($"maxmemory-policy {policy}", "maxkeys 3");
        Client.Run("SET lasting 1", "SET persisted 2 EX 1", "PERSIST persisted", "SET expiring 3 EX 100", "SET new 4");

        Client.Expect("SET refused 5", OutOfMemory);
        Client.Expect("MGET lasting persisted expiring new refused", "['1', '2', nil, '4', nil]");

        Client.Run("EXPIRE lasting 100", "SET accepted 6");
        Client.Expect("MGET lasting accepted", "[nil, '6']");
    }

    [Theory]
    [MemberData(nameof(Volatile))]
    public async Task A_volatile_policy_out_of_memory_still_reads_and_deletes(string policy)
    {
        await StartServerAsync($"maxmemory-policy {policy}", "maxmemory 50000");
        string value = new('v', 1000);

        RespReply[] replies = Pipeline(Enumerable.Range(0, 60).Select(i => $"SET key{i} {value}"));

        Assert.Equal(["OK", OutOfMemory], replies.Select(reply => reply.ToString()).Distinct());
        Client.Expect("DBSIZE", $"{replies.Count(reply => !reply.IsError)}");
        Client.Expect("STRLEN key0", "1000");
        Client.Run("DEL key0 key1 key2", $"SET key0 {value}");
    }

    [Theory]
    [InlineData("volatile-lru", "oldest")]
    [InlineData("volatile-lfu", "rarest")]
    [InlineData("volatile-ttl", "soonest")]
    [InlineData("allkeys-lru", "lasting")]
    public async Task Each_policy_has_its_own_victim(string policy, string victim)
    {
        await StartServerAsync($"maxmemory-policy {policy}", "maxkeys 4");
        Client.Run("SET lasting 1", "SET oldest 1 EX 90", "GET oldest", "SET rarest 1 EX 90", "SET soonest 1 EX 10");
        Client.Run("GET soonest", "SET new 1");

        Client.Expect("DBSIZE", "4");
        Client.Expect($"EXISTS {victim}", "0");
    }

    // As Redis 8 does: a write that changes nothing does not count, and NO-TOUCH does not hide one that does.
    [Theory]
    [InlineData("allkeys-lrm", "GET old; TOUCH old; GETEX old; SETNX old 2", "old")]
    [InlineData("allkeys-lrm", "APPEND old 2", "young")]
    [InlineData("allkeys-lrm", "EXPIRE old 50", "young")]
    [InlineData("allkeys-lrm", "CLIENT NO-TOUCH ON; INCR old", "young")]
    [InlineData("volatile-lrm", "GET old", "old")]
    [InlineData("volatile-lrm", "SET old 2 KEEPTTL; GET young", "young")]
    [InlineData("volatile-lrm", "INCR young; PERSIST old", "young")]
    public async Task Under_lrm_only_a_change_is_a_use(string policy, string commands, string victim)
    {
        await StartServerAsync($"maxmemory-policy {policy}", "maxkeys 2");
        Client.Run("SET old 1 EX 100", "SET young 1 EX 100");
        Server.AdvanceTime(TimeSpan.FromSeconds(5));
        Client.Run(commands.Split("; "));
        Assert.Equal(victim == "old", Client.Call("OBJECT IDLETIME old").Number >= 5);

        Client.Run("SET new 1");

        Client.Expect("DBSIZE", "2");
        Client.Expect($"EXISTS {victim}", "0");
    }

    [Theory]
    [InlineData("SET changing 1", "SETRANGE changing 5000 x", "changing")]
    [InlineData("SETRANGE changing 5000 x", "SET changing 1", "middling")]
    [InlineData("SADD changing 1", "SORT many STORE changing", "changing")]
    [InlineData("COPY many changing", "LTRIM changing 0 1", "middling")]
    public async Task Gdsf_follows_a_value_that_grows_or_shrinks(string first, string change, string victim)
    {
        await StartServerAsync("maxmemory-policy allkeys-gdsf", "maxkeys 3");
        Client.Run($"RPUSH many {string.Join(' ', Enumerable.Range(10_000, 900))}", first, "SETRANGE middling 500 x");
        Pipeline(Enumerable.Repeat("LLEN many", 200));

        Client.Run(change, "SET new 1");

        Client.Expect("DBSIZE", "3");
        Client.Expect($"EXISTS {victim}", "0");
    }

    [Theory]
    [InlineData("allkeys-lrm", "a")]
    [InlineData("volatile-lrm", "a")]
    [InlineData("allkeys-gdsf", "c")]
    public async Task A_checkpoint_and_a_snapshot_keep_the_victim(string policy, string victim)
    {
        using var folder = new TemporaryFolder();
        await StartServerAsync(
            $"maxmemory-policy {policy}", "maxkeys 3", "enable-debug-command yes", $"dir {folder.PathOf("")}");
        Client.Run("SET c 1 EX 90", "SET a 1 EX 90", "SET b 1 EX 90", "CHECKPOINT SAVE first");
        Client.Run("SETRANGE c 5000 x", "GET a", "CHECKPOINT SAVE second", "SET a 2 EX 90", "SET c 1 EX 90");
        string[][] returns = [["CHECKPOINT RESTORE second"], ["CHECKPOINT RESTORE second", "DEBUG RELOAD"]];
        foreach (string[] commands in returns)
        {
            Client.Run([.. commands, "SET new 1 EX 90"]);

            Client.Expect("DBSIZE", "3");
            Client.Expect($"EXISTS {victim}", "0");
        }
    }

    [Theory]
    [InlineData("allkeys-lfu")]
    [InlineData("volatile-lfu")]
    public async Task Object_freq_counts_uses_with_or_without_an_expiry(string policy)
    {
        await StartServerAsync($"maxmemory-policy {policy}");
        Client.Run("SET lasting 1", "GET lasting", "EXISTS lasting", "SET expiring 1 EX 100", "GET expiring");
        Client.Run("SET expiring 2");

        Client.Expect("OBJECT FREQ lasting", "2");
        Client.Expect("OBJECT FREQ expiring", "3");
    }

    // The server's secret hash makes the collisions among ghosts and in the sketch differ from run to run.
    [Theory]
    [InlineData("lru", 0)]
    [InlineData("lfu", 0)]
    [InlineData("slru", 0)]
    [InlineData("arc", 10)]
    [InlineData("tinylfu", 150)]
    public async Task The_server_gets_the_hits_that_the_simulator_predicts(string policy, int tolerance)
    {
        await StartServerAsync($"maxmemory-policy allkeys-{policy}", "maxkeys 100");
        var random = new Random(3);
        int[] keys = [.. Enumerable.Range(0, 5000).Select(_ => (int)Math.Pow(5000, random.NextDouble()))];
        var trace = new Trace();
        Array.ForEach(keys, key => trace.Add(trace.NumberOf(BitConverter.GetBytes(key)), KeyAction.Read));

        int hits = Pipeline(keys.Select(key => $"SET {key} v NX GET")).Count(reply => !reply.IsNull);

        Assert.InRange(hits - SimulatedPolicy.Find(policy)!.CountHits(trace, 100), -tolerance, tolerance);
    }

    private long UsedMemory() => Server.Thread.Invoke(state => state.Keyspace.Store.UsedMemory);

    private RespReply[] Pipeline(IEnumerable<string> commands)
    {
        string[] lines = [.. commands];
        Client.SendRaw([.. lines.SelectMany(line => RespClient.Encode(RespClient.Split(line)))]);
        return [.. lines.Select(_ => Client.Read())];
    }
}
