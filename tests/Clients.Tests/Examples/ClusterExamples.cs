using StackExchange.Redis;

namespace RespLru.Tests.Examples;

public sealed class ClusterExamples
{
    [Fact]
    public async Task A_cart_survives_a_slot_move_and_a_failover()
    {
        await using var cluster = await RespLruCluster.StartAsync(shards: 3, replicas: 1);
        await using var redis = await ConnectionMultiplexer.ConnectAsync(cluster.ConnectionString);
        IDatabase db = redis.GetDatabase();
        await db.StringSetAsync("cart", "apples");
        int other = (cluster.ShardOf("cart") + 1) % 3;

        await cluster.BeginSlotMoveAsync(RespLruCluster.SlotOf("cart"), other, "cart");
        Assert.Equal("apples", await db.StringGetAsync("cart"));    // after ASK

        await cluster.MoveSlotAsync(RespLruCluster.SlotOf("cart"), other);
        await cluster.FailOverAsync(other);
        Assert.Equal("apples", await db.StringGetAsync("cart"));    // after MOVED
    }

    [Fact]
    public async Task A_lagging_replica_gives_a_stale_read()
    {
        await using var servers = await RespLruCluster.StartReplicatedAsync(replicas: 1);
        await using var redis = await ConnectionMultiplexer.ConnectAsync(servers.ConnectionString);
        IDatabase db = redis.GetDatabase();

        using (servers.PauseReplication(servers.Replicas()[0]))
        {
            await db.StringSetAsync("price", 42);
            Assert.True((await db.StringGetAsync("price", CommandFlags.DemandReplica)).IsNull);
        }

        await servers.WaitForReplicasAsync();
        Assert.Equal(42, (int)await db.StringGetAsync("price", CommandFlags.DemandReplica));
    }
}
