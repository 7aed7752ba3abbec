using RespLru.Tests.Support;
using StackExchange.Redis;

namespace RespLru.Tests.Clients;

public sealed class ClusterClientTests
{
    [Fact]
    public async Task StackExchange_redis_writes_through_a_slot_move_and_a_failover()
    {
        await using var cluster = await RespLruCluster.StartAsync(3, 1, new RespLruOptions { Password = "secret" });
        await using var redis = await ConnectionMultiplexer.ConnectAsync(cluster.ConnectionString);
        IDatabase db = redis.GetDatabase();
        long expected = 0;

        foreach (Func<Task> change in Changes(cluster))
        {
            Assert.Equal(++expected, await db.StringIncrementAsync("b"));
            await change();
        }

        Assert.Equal(++expected, await db.StringIncrementAsync("b"));
    }

    [Fact]
    public async Task Ioredis_writes_through_a_slot_move_and_a_failover()
    {
        string folder = Repository.PathOf("tests/Clients.Tests/OtherLanguages");
        ExternalProgram.SkipUnless(
            Directory.Exists(Path.Combine(folder, "node_modules", "ioredis")), $"Run 'npm install' in {folder}.");
        await using var cluster = await RespLruCluster.StartAsync(shards: 3, replicas: 1);
        using ChildProcess script = new(
            ExternalProgram.Require("node"), [Path.Combine(folder, "ioredis-cluster.mjs"), $"{cluster.Nodes[0].Port}"]);
        int expected = 0;

        foreach (Func<Task> change in Changes(cluster).Prepend(() => Task.CompletedTask))
        {
            await change();
            await script.Input.WriteLineAsync("b");
            await script.Input.FlushAsync(TestContext.Current.CancellationToken);
            script.WaitForOutput($"b={++expected}\n");
        }
    }

    private static Func<Task>[] Changes(RespLruCluster cluster) =>
    [
        () => cluster.BeginSlotMoveAsync(RespLruCluster.SlotOf("b"), toShard: 1, "b"),
        () => cluster.MoveSlotAsync(RespLruCluster.SlotOf("b"), toShard: 1),
        () => cluster.FailOverAsync(shard: 1),
    ];
}
