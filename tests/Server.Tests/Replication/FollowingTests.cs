using RespLru.Tests.Persistence;
using RespLru.Tests.Support;

namespace RespLru.Tests.Replication;

public sealed class FollowingTests : ReplicationTest
{
    private const string Library =
        "#!lua name=lib\\nredis.register_function{function_name='one', callback=function() return 1 end, "
        + "flags={'no-writes'}}";

    [Fact]
    public async Task A_replica_swaps_its_data_for_the_primarys_and_then_follows()
    {
        Primary.Client.Run("SET a 1", "SELECT 2", "RPUSH l x y", $"FUNCTION LOAD \"{Library}\"");
        Node replica = await StartNodeAsync();
        replica.Client.Run("SET own 1");
        replica.Follow(Primary.Port);
        replica.CatchUpWith(Primary);
        Primary.Client.Run("MULTI", "LPOP l", "SELECT 1", "INCR n", "EXEC");
        replica.CatchUpWith(Primary);

        Assert.Equal(KeyspaceText.Read(Primary.Client), KeyspaceText.Read(replica.Client));
        replica.Client.Expect("MGET a own", "['1', nil]");
        replica.Client.Expect("FCALL one 0", "1");
        replica.Client.Expect($"SLAVEOF 127.0.0.1 {Primary.Port}", "OK Already connected to specified master");
    }

    [Fact]
    public async Task A_snapshot_too_large_for_memory_arrives_whole_with_the_writes_made_meanwhile()
    {
        byte[] value = new byte[3 << 20];
        new Random(1).NextBytes(value);
        Primary.Client.CallWith("MSET", "a", value, "b", value, "c", value);
        Node replica = await StartNodeAsync();
        replica.Client.Run("SET own 1");
        replica.Follow(Primary.Port);
        for (int i = 0; i < 100; i++)
        {
            Primary.Client.Run("APPEND b x", "INCR n");
        }

        Primary.Client.CallWith("SET", "d", value);
        replica.CatchUpWith(Primary);
        replica.Client.Expect("GET n", "'100'");
        replica.Client.Expect("STRLEN b", $"{value.Length + 100}");
        Assert.Equal(value, replica.Client.Call("GET c").Bytes);
        Assert.Equal(value, replica.Client.Call("GET d").Bytes);
    }

    [Fact]
    public async Task A_long_load_answers_LOADING_and_keeps_the_commands_that_come_meanwhile()
    {
        const int Keys = 100_000;
        Node primary = await StartNodeAsync("enable-debug-command yes");
        Node replica = await StartNodeAsync();
        primary.Client.Run($"DEBUG POPULATE {Keys}");
        replica.Follow(primary.Port);

        // A client sees the old data, LOADING or the new data, and never a part.
        int writes = 0;
        for (string size = "0"; size != $"{Keys}"; writes++)
        {
            primary.Client.Run("APPEND key:0 x");
            size = replica.Client.Call("DBSIZE").ToString();
            Assert.Contains(size, new[] { "0", "-LOADING Redis is loading the dataset in memory", $"{Keys}" });
        }

        replica.CatchUpWith(primary);
        replica.Client.Expect("STRLEN key:0", $"{"value:0".Length + writes}");
    }

    [Fact]
    public async Task Both_ends_describe_themselves_as_Redis_does()
    {
        Primary.TakeOverLinkClock();
        Node replica = await StartReplicaAsync(Primary, "replica-priority 7");
        Primary.Client.Run("SET a 1", "WAIT 1 0");
        string offset = Primary.Client.Info("master_repl_offset");

        Primary.Client.Expect("ROLE", $"['master', {offset}, [['127.0.0.1', '{replica.Port}', '{offset}']]]");
        replica.Client.Expect("ROLE", $"['slave', '127.0.0.1', {Primary.Port}, 'connected', {offset}]");
        Assert.Equal(
            $"ip=127.0.0.1,port={replica.Port},state=online,offset={offset},lag=0", Primary.Client.Info("slave0"));
        string[] fields =
            ["role", "master_port", "master_link_status", "slave_repl_offset", "slave_priority", "master_replid"];
        Assert.Equal(
            ["slave", $"{Primary.Port}", "up", offset, "7", Primary.Client.Info("master_replid")],
            fields.Select(replica.Client.Info));
        Assert.Equal("replica", replica.Client.Call("HELLO")["role"].Text);
        Assert.Contains(" flags=M ", replica.Client.Call("CLIENT LIST TYPE master").Text);
        Assert.Contains(" flags=S ", Primary.Client.Call("CLIENT LIST TYPE replica").Text);
        Assert.NotEqual("0", replica.Client.Info("total_net_repl_input_bytes"));
        Assert.Equal(
            Primary.Client.Info("total_net_repl_output_bytes"), replica.Client.Info("total_net_repl_input_bytes"));
        Primary.Client.Expect("CLIENT KILL TYPE normal", "0");
        replica.Client.Expect("CLIENT KILL TYPE normal", "0");
    }

    [Theory]
    [InlineData("SET a 1", ReadOnly)]
    [InlineData("CHECKPOINT RESTORE x", ReadOnly)]
    [InlineData("EVAL \"return redis.pcall('SET', 'a', 1)\" 0", ReadOnly)]
    [InlineData("EVAL \"#!lua\\nreturn 1\" 0", ReadOnly)]
    [InlineData("EVAL \"#!lua flags=no-writes\\nreturn 1\" 0", "1")]
    [InlineData("EVAL \"return redis.call('EXISTS', 'a')\" 0", "0")]
    [InlineData("PUBLISH c m", "0")]
    [InlineData("FAILOVER", "-ERR FAILOVER is not valid when server is a replica.")]
    [InlineData("REPLICAOF 127.0.0.1 70000", "-ERR Invalid master port")]
    [InlineData("REPLICAOF 'a b' 1", "-ERR Invalid master host")]
    public async Task A_replica_refuses_writes(string command, string reply) =>
        (await StartReplicaAsync(Primary)).Client.Expect(command, reply);

    [Fact]
    public async Task Without_its_link_a_replica_may_refuse_to_answer()
    {
        const string Down = "-MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.";
        Node replica = await StartReplicaAsync(Primary);
        using (Primary.Server.GoOffline())
        {
            replica.WaitFor("master_link_status", "down");
            replica.Client.Expect("GET a", "nil");
            replica.Client.Expect("PSYNC ? -1", "-NOMASTERLINK Can't SYNC while not connected with my master");
            replica.Client.Run("MULTI", "GET a");
            Connect().Run("CONFIG SET replica-serve-stale-data no");
            replica.Client.ExpectError("EXEC", "EXECABORT Transaction discarded because of: MASTERDOWN");
            replica.Client.Expect("GET a", Down);
            replica.Client.Expect("EVAL 'return 1' 0", Down);
            replica.Client.Expect("EVAL_RO \"#!lua flags=no-writes\\nreturn 1\" 0", Down);
            replica.Client.Expect("EVAL \"#!lua flags=no-writes,allow-stale\\nreturn redis.call('ECHO', 1)\" 0", "'1'");
            replica.Client.ExpectError(
                "EVAL \"#!lua flags=no-writes,allow-stale\\nreturn redis.call('GET', 'a')\" 0",
                "ERR Can not execute the command on a stale replica");
        }

        replica.CatchUpWith(Primary);
        replica.Client.Expect("GET a", "nil");
    }

    [Fact]
    public async Task A_replica_hides_what_is_due_until_the_primary_says_what_became_of_it()
    {
        Node replica = await StartReplicaAsync(Primary);
        Primary.Client.Run("SET gone 1 EX 10", "SET kept 1 EX 10");
        replica.CatchUpWith(Primary);
        replica.IsLinkPaused = true;
        Primary.Client.Run("INCR kept", "PERSIST kept");
        Clock.Advance(TimeSpan.FromHours(5));

        replica.Client.Expect("MGET gone kept", "[nil, nil]");
        replica.Client.Expect("KEYS *", "[]");
        replica.Client.Expect("SCAN 0", "['0', []]");
        replica.Client.Expect("DBSIZE", "2");
        replica.IsLinkPaused = false;
        replica.CatchUpWith(Primary);
        replica.Client.Expect("MGET gone kept", "[nil, '2']");
        replica.Client.Expect("DBSIZE", "1");
        Assert.Equal("0", Primary.Client.Info("sync_partial_ok"));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(600)]
    public async Task A_replica_hides_the_fields_that_its_primary_has_deleted_but_not_yet_reported(int fieldCount)
    {
        var random = new Random(fieldCount);
        Node replica = await StartReplicaAsync(Primary);
        string[] fields = [.. Enumerable.Range(0, fieldCount).Select(number => $"f{number}")];
        Primary.Client.CallWith(["HSET", "h", .. fields.SelectMany(field => new[] { field, field })]);
        Primary.Client.Run([.. fields.Select(field => $"HEXPIRE h {random.Next(1, 5)} FIELDS 1 {field}"), "SADD s h"]);
        replica.CatchUpWith(Primary);
        replica.IsLinkPaused = true;
        string all = string.Join(' ', fields);
        string[] reads =
        [
            "HLEN h", "HGETALL h", "HKEYS h", $"HMGET h {all}", $"HTTL h FIELDS {fieldCount} {all}", "HRANDFIELD h 999",
            "HSCAN h 0 COUNT 9999 NOVALUES", "HEXISTS h f1", "SORT_RO s BY nosort GET *->f2 GET *->f3",
        ];

        for (int second = 0; second < 4; second++)
        {
            Clock.Advance(TimeSpan.FromSeconds(1));
            Assert.All(reads, read => Assert.Equal(InOrder(Primary, read), InOrder(replica, read)));
        }

        replica.Client.Expect("HRANDFIELD h", "nil");
        Assert.Equal("0", replica.Client.Info("expired_subkeys"));
        replica.IsLinkPaused = false;
        replica.CatchUpWith(Primary);
        replica.Client.Expect("EXISTS h", "0");

        static string InOrder(Node node, string read) =>
            node.Client.Call(read).Transform(reply => reply.Items.Count > 0 ? reply.Sorted() : reply).ToString();
    }

    [Fact]
    public async Task A_replica_evicts_only_once_it_is_promoted()
    {
        Primary.Client.Run("SETRANGE large 2000000 x");
        Node replica = await StartReplicaAsync(Primary, "maxkeys 2", "maxmemory 1mb");
        replica.Client.Expect("EXISTS large", "1");
        Primary.Client.Run("DEL large", "MSET a 1 b 2 c 3 d 4");
        replica.CatchUpWith(Primary);
        replica.Client.Expect("DBSIZE", "4");
        replica.Client.Run("REPLICAOF NO ONE");
        replica.WaitFor("evicted_keys", "2");
    }

    [Fact]
    public async Task A_writable_replica_expires_its_own_keys_and_passes_none_of_them_on()
    {
        Node replica = await StartReplicaAsync(Primary, "replica-read-only no");
        Node leaf = await StartReplicaAsync(replica);
        Primary.Client.Run("SET shared 5 EX 10");
        replica.CatchUpWith(Primary);
        replica.IsLinkPaused = true;
        replica.Client.Run("SET own 1 EX 10");
        Clock.Advance(TimeSpan.FromSeconds(10));
        replica.Client.Expect("DBSIZE", "1");
        replica.Client.Expect("INCR shared", "1");
        replica.IsLinkPaused = false;
        leaf.CatchUpWith(Primary);
        leaf.Client.Expect("DBSIZE", "0");
    }

    [Fact]
    public async Task Messages_and_entries_reach_those_who_wait_on_a_replica()
    {
        Node replica = await StartReplicaAsync(Primary);
        RespClient subscriber = Connect();
        RespClient reader = Connect();
        subscriber.Run("SUBSCRIBE news");
        reader.Send("XREAD BLOCK 0 STREAMS s $");
        replica.WaitFor("blocked_clients", "1");
        Primary.Client.Run("PUBLISH news hello", "XADD s 1-1 f v");
        subscriber.ExpectNext("['message', 'news', 'hello']");
        reader.ExpectNext("[['s', [['1-1', ['f', 'v']]]]]");
    }

    [Fact]
    public async Task A_primary_with_a_password_needs_masterauth()
    {
        Primary.Client.Run("SET a 1", "CONFIG SET requirepass secret", "AUTH secret");
        Node replica = await StartNodeAsync("masterauth wrong", "requirepass other");
        replica.Client.Run("AUTH other");
        replica.Follow(Primary.Port);
        Wait.Until(() => Primary.Client.Info("acl_access_denied_auth") != "0");
        Assert.Equal("down", replica.Client.Info("master_link_status"));
        replica.Client.Run("CONFIG SET masterauth secret");
        replica.CatchUpWith(Primary);
        Primary.Client.Run("INCR a");
        replica.CatchUpWith(Primary);
        replica.Client.Expect("GET a", "'2'");
    }

    [Fact]
    public async Task A_chained_replica_gets_the_primarys_bytes_and_its_selected_database()
    {
        Node middle = await StartReplicaAsync(Primary);
        Primary.Client.Run("SELECT 2", "SET a 1");
        middle.CatchUpWith(Primary);
        Node leaf = await StartReplicaAsync(middle);
        Primary.Client.Run("incr a");
        leaf.CatchUpWith(Primary);

        leaf.Client.Run("SELECT 2");
        leaf.Client.Expect("GET a", "'2'");
        RespClient tap = Connect();
        tap.Expect($"PSYNC {Primary.Client.Info("master_replid")} {leaf.Client.Info("repl_backlog_first_byte_offset")}",
            "CONTINUE");
        tap.ExpectNext("['incr', 'a']");
    }

    [Fact]
    public async Task The_idle_time_out_spares_links()
    {
        Primary.Client.Run("CONFIG SET timeout 5");
        Node replica = await StartReplicaAsync(Primary, "timeout 5");
        Clock.Advance(TimeSpan.FromHours(1));
        Primary.Server.Execute("SET a 1");
        replica.CatchUpWith(Primary);
        Assert.Contains("sync_full:1\r\nsync_partial_ok:0", Primary.Server.Execute("INFO stats").Text);
    }

    [Fact]
    public async Task A_paused_replica_applies_nothing()
    {
        Node replica = await StartReplicaAsync(Primary);
        replica.Client.Run("CLIENT PAUSE 1000 WRITE");
        Primary.Client.Run("SET a 1");
        Wait.Until(() => replica.Client.Info("slave_read_repl_offset") != replica.Client.Info("slave_repl_offset"));
        replica.Client.Expect("GET a", "nil");
        Clock.Advance(TimeSpan.FromSeconds(1));
        replica.CatchUpWith(Primary);
        replica.Client.Expect("GET a", "'1'");
    }

    [Fact]
    public async Task Becoming_a_replica_releases_blocked_clients()
    {
        Node node = await StartNodeAsync();
        RespClient blocked = Connect();
        blocked.Send("BLPOP l 0");
        node.WaitFor("blocked_clients", "1");
        node.Follow(Primary.Port);
        Assert.StartsWith("UNBLOCKED", blocked.Read().Text);
        blocked.ExpectClosed();
    }
}
