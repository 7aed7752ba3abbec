using Microsoft.Extensions.Time.Testing;
using RespLru.Tests.Support;

namespace RespLru.Tests.Cluster;

/// <summary>Three shards with a replica each. The key <c>b</c> is in slot 3300, which starts in shard 0.</summary>
public sealed class ClusterTests : IAsyncLifetime
{
    private const int Slot = 3300;

    private readonly Dictionary<RespLruServer, RespClient> _clients = [];
    private RespLruCluster _cluster = null!;

    private RespClient First => On(_cluster.Primary(0));

    private RespClient Second => On(_cluster.Primary(1));

    public async ValueTask InitializeAsync() => _cluster = await RespLruCluster.StartAsync(
        shards: 3, replicas: 1, new RespLruOptions { TimeProvider = new FakeTimeProvider() });

    public async ValueTask DisposeAsync()
    {
        _clients.Values.ToList().ForEach(client => client.Dispose());
        await using (_cluster)
        {
            _cluster.Nodes.ToList().ForEach(ServerTest.AuditKeyspace);
        }
    }

    [Fact]
    public void Every_node_gives_the_same_slots()
    {
        RespReply slots = First.Call("CLUSTER SLOTS");

        Assert.Equal([0, 5461, 10923], slots.Items.Select(range => range[0].Number));
        Assert.Equal(_cluster.Replicas(2)[0].Port, slots[2][3][1].Number);
        Assert.All(_cluster.Nodes, node => Assert.Equal($"{slots}", $"{On(node).Call("CLUSTER SLOTS")}"));
        Assert.Equal("replica", First.Call("CLUSTER SHARDS")[1]["nodes"][1]["role"].Text);
    }

    [Fact]
    public async Task A_replica_answers_reads_only_after_readonly()
    {
        First.Run("SET b 1");
        await _cluster.WaitForReplicasAsync();
        RespClient replica = On(_cluster.Replicas(0)[0]);

        Second.Expect("GET b", Redirect("MOVED", 0));
        replica.Expect("GET b", Redirect("MOVED", 0));
        replica.Run("READONLY");
        replica.Expect("GET b", "'1'");
        replica.Expect("SET b 2", Redirect("MOVED", 0));
    }

    [Fact]
    public async Task Half_way_through_a_move_a_missing_key_gets_ask()
    {
        First.Run("SET {b}gone 1 EX 100", "SET {b}here 2");

        await _cluster.BeginSlotMoveAsync(Slot, toShard: 1, "{b}gone");

        First.Expect("GET {b}here", "'2'");
        First.Expect("GET {b}gone", Redirect("ASK", 1));
        First.ExpectError("MGET {b}here {b}gone", "TRYAGAIN");
        Second.Run("ASKING");
        Second.Expect("TTL {b}gone", "100");
        Second.Expect("TTL {b}gone", Redirect("MOVED", 0));
        Second.Run("ASKING", "MULTI", "GET {b}gone", "GET {b}gone");
        Second.Expect("EXEC", "['1', '1']");

        await _cluster.MoveSlotAsync(Slot, toShard: 1);
        await _cluster.WaitForReplicasAsync();

        First.Expect("GET {b}here", Redirect("MOVED", 1));
        Second.Expect("MGET {b}gone {b}here", "['1', '2']");
        Assert.Equal([0, 2], [_cluster.Replicas(0)[0].Execute("DBSIZE").Number,
            _cluster.Replicas(1)[0].Execute("DBSIZE").Number]);
    }

    [Fact]
    public async Task A_move_sends_on_those_who_wait_or_listen()
    {
        using RespClient waiter = new(_cluster.Primary(0).EndPoint), listener = new(_cluster.Primary(0).EndPoint);
        waiter.Send("BLPOP b 0");
        listener.Run("SSUBSCRIBE b");
        Wait.Until(() => First.Info("blocked_clients") == "1");

        await _cluster.MoveSlotAsync(Slot, toShard: 2);

        waiter.ExpectNext(Redirect("MOVED", 2));
        listener.ExpectNext("['sunsubscribe', 'b', 0]");
    }

    [Fact]
    public async Task A_target_that_has_no_room_costs_no_key()
    {
        First.Run("MSET {b}1 x {b}2 y");
        Second.Run("CONFIG SET maxmemory-policy noeviction maxkeys 1");

        await Assert.ThrowsAsync<InvalidOperationException>(() => _cluster.MoveSlotAsync(Slot, toShard: 1));

        Assert.Equal([1, 1], [First.Call("DBSIZE").Number, Second.Call("DBSIZE").Number]);
    }

    [Fact]
    public void A_message_reaches_each_subscriber_once()
    {
        RespClient replica = On(_cluster.Replicas(0)[0]);
        replica.Run("SUBSCRIBE news", "SSUBSCRIBE b");
        Second.Run("SUBSCRIBE news");

        First.Run("PUBLISH news one", "SPUBLISH b two", "PUBLISH news three");

        Second.ExpectNext("['message', 'news', 'one']");
        Second.ExpectNext("['message', 'news', 'three']");
        replica.ExpectNext("['message', 'news', 'one']");
        replica.ExpectNext("['smessage', 'b', 'two']");
        replica.ExpectNext("['message', 'news', 'three']");
    }

    [Fact]
    public async Task A_failover_under_load_loses_no_acknowledged_write()
    {
        RespLruServer old = _cluster.Primary(0);
        using RespClient writer = new(old.EndPoint);
        Task<long> writing = Task.Factory.StartNew(
            () => Enumerable.Range(0, int.MaxValue).TakeWhile(_ => !writer.Call("INCR b").IsError).LongCount(),
            TestContext.Current.CancellationToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Wait.Until(() => !First.Call("GET b").IsNull);

        await _cluster.FailOverAsync(shard: 0);

        First.Expect("GET b", $"'{await writing}'");
        Assert.Equal([old], _cluster.Replicas(0));
        Assert.Equal("up", On(old).Info("master_link_status"));
    }

    [Fact]
    public async Task The_cluster_is_down_until_a_failed_primary_is_replaced()
    {
        First.Run("SET b 1");
        await _cluster.WaitForReplicasAsync();
        RespLruServer old = _cluster.Primary(0);

        using (_cluster.TakeDown(old))
        {
            Second.Expect("GET c", "-CLUSTERDOWN The cluster is down");
            await _cluster.FailOverAsync(shard: 0);
            First.Expect("INCR b", "2");
        }

        await _cluster.WaitForReplicasAsync();
        Assert.Equal("2", old.Execute("GET b").Text);
    }

    [Fact]
    public void A_replica_takes_over_on_command()
    {
        RespLruServer replica = _cluster.Replicas(1)[0];

        On(replica).Expect("CLUSTER FAILOVER", "OK");

        Wait.Until(() => _cluster.Primary(1) == replica);
        On(replica).Expect("SET c 1", "OK");
    }

    [Fact]
    public async Task A_checkpoint_holds_keys_and_slots()
    {
        First.Run("SET b 1");
        ClusterCheckpoint seeded = _cluster.Checkpoint();
        await _cluster.MoveSlotAsync(Slot, toShard: 1);
        Second.Run("SET b 2", "SET c 3");

        await _cluster.RestoreAsync(seeded);

        Assert.Equal("1", _cluster.Replicas(0)[0].Execute("GET b").Text);
        Second.Expect("DBSIZE", "0");
        Assert.Equal(0, _cluster.ShardOf("b"));
    }

    [Fact]
    public void The_nodes_share_one_clock()
    {
        Second.Run("SET c 1 EX 10");

        _cluster.Primary(0).AdvanceTime(TimeSpan.FromSeconds(10));

        Second.Expect("DBSIZE", "0");
        Assert.Single(_cluster.Nodes.DistinctBy(node => node.UtcNow));
    }

    [Fact]
    public async Task Redis_cli_follows_checks_and_reshards()
    {
        string port = $"{_cluster.Primary(2).Port}";
        string node = $"127.0.0.1:{port}";
        Assert.Equal("OK\n", ExternalProgram.Run("redis-cli", "-c", "-p", port, "SET", "{06S}k", "v").Output);

        // That tag is in slot 0, which is the first that a reshard takes from shard 0.
        ProgramResult reshard = ExternalProgram.Run(
            "redis-cli", "--cluster", "reshard", node, "--cluster-from", First.Call("CLUSTER MYID").Text,
            "--cluster-to", Second.Call("CLUSTER MYID").Text, "--cluster-slots", "2", "--cluster-yes");
        Assert.True(reshard.ExitCode == 0, reshard.Output + reshard.Error);
        Assert.Equal(1, _cluster.ShardOf("{06S}k"));
        await _cluster.FailOverAsync(shard: 1);

        Assert.Equal("v\n", ExternalProgram.Run("redis-cli", "-c", "-p", port, "GET", "{06S}k").Output);
        ProgramResult check = ExternalProgram.Run("redis-cli", "--cluster", "check", node);
        Assert.True(check.ExitCode == 0 && check.Output.Contains("All 16384 slots covered"), check.Output);
    }

    [Fact]
    public void The_program_runs_a_cluster_on_neighbouring_ports()
    {
        using ServerProcess program = ServerProcess.StartResplru("cluster", "--shards", "2", "--replicas=1");
        using RespClient client = program.Connect();

        Assert.Equal(program.Port + 3, client.Call("CLUSTER SLOTS")[1][3][1].Number);
        Assert.Contains(
            "at least 1", ChildProcess.Run(ServerProcess.ResplruPath, ["cluster", "--shards", "0"]).Error,
            StringComparison.Ordinal);
    }

    private string Redirect(string kind, int shard) => $"-{kind} {Slot} {_cluster.Primary(shard).EndPoint}";

    private RespClient On(RespLruServer node) =>
        _clients.GetValueOrDefault(node) ?? (_clients[node] = new RespClient(node.EndPoint));
}
