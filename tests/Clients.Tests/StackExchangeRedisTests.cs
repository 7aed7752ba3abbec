using RespLru.Tests.Support;
using StackExchange.Redis;

namespace RespLru.Tests.Clients;

public sealed class StackExchangeRedisResp2Tests : StackExchangeRedisTests
{
    protected override RedisProtocol? Protocol => RedisProtocol.Resp2;
}

public sealed class StackExchangeRedisResp3Tests : StackExchangeRedisTests
{
    protected override RedisProtocol? Protocol => RedisProtocol.Resp3;
}

public abstract class StackExchangeRedisTests : ClientTest
{
    private IServer Admin => Database.Multiplexer.GetServers().Single();

    [Fact]
    public void The_handshake_finds_a_standalone_primary_of_version_8_8()
    {
        Assert.Equal(Protocol, Admin.Protocol);
        Assert.Equal((8, 8), (Admin.Version.Major, Admin.Version.Minor));
        Assert.Equal(ServerType.Standalone, Admin.ServerType);
        Assert.False(Admin.IsReplica);
    }

    [Fact]
    public async Task Strings_hold_any_bytes_count_and_expire()
    {
        byte[] bytes = [.. Enumerable.Range(0, 100_000).Select(i => (byte)i)];
        Assert.True(await Database.StringSetAsync("blob", bytes, TimeSpan.FromHours(1), When.NotExists));
        Assert.False(await Database.StringSetAsync("blob", "other", null, When.NotExists));
        Assert.Equal(bytes, (byte[]?)await Database.StringGetAsync("blob"));
        Assert.Equal(5, await Database.StringIncrementAsync("n", 5));
        Assert.Equal(5.25, await Database.StringIncrementAsync("n", 0.25));

        Server.AdvanceTime(TimeSpan.FromHours(2));
        Assert.Equal([RedisValue.Null, "5.25"], await Database.StringGetAsync(["blob", "n"]));
    }

    [Fact]
    public async Task Collections_round_trip()
    {
        await Database.HashSetAsync("hash", [new("name", "Zoë"), new("age", 30)]);
        await Database.ListRightPushAsync("list", ["a", "b", "c"]);
        await Database.SetAddAsync("set", [3, 1, 2, 1]);
        await Database.SortedSetAddAsync("board", [new("x", 2.5), new("y", 1), new("z", double.PositiveInfinity)]);

        Assert.Equal([new("name", "Zoë"), new("age", 30)], await Database.HashGetAllAsync("hash"));
        Assert.Equal("a", await Database.ListLeftPopAsync("list"));
        Assert.Equal(["b", "c"], await Database.ListRangeAsync("list"));
        Assert.Equal([1, 2, 3], (await Database.SetMembersAsync("set")).Select(member => (int)member).Order());
        Assert.Equal(
            [new("y", 1), new("x", 2.5), new("z", double.PositiveInfinity)],
            await Database.SortedSetRangeByRankWithScoresAsync("board"));
    }

    [Fact]
    public async Task A_consumer_group_delivers_an_entry_until_it_is_acknowledged()
    {
        await Database.StreamCreateConsumerGroupAsync("jobs", "workers");
        RedisValue id = await Database.StreamAddAsync("jobs", "task", "resize");

        StreamEntry entry = Assert.Single(await Database.StreamReadGroupAsync("jobs", "workers", "first"));
        Assert.Equal((id, "resize"), (entry.Id, (string?)entry["task"]));
        Assert.Equal(1, (await Database.StreamPendingAsync("jobs", "workers")).PendingMessageCount);
        Assert.Equal(1, await Database.StreamAcknowledgeAsync("jobs", "workers", id));
        Assert.Equal(0, (await Database.StreamPendingAsync("jobs", "workers")).PendingMessageCount);
    }

    [Fact]
    public async Task A_pipeline_is_answered_in_order_and_a_scan_finds_every_key()
    {
        long[] replies =
            await Task.WhenAll(Enumerable.Range(0, 2000).Select(i => Database.StringIncrementAsync($"k{i}", i)));

        Assert.Equal(Enumerable.Range(0, 2000).Select(i => (long)i), replies);
        Assert.Equal(2000, Admin.Keys(pattern: "k*", pageSize: 100).Distinct().Count());
    }

    [Theory]
    [InlineData("open", true, "sold")]
    [InlineData("held", false, "open")]
    public async Task A_transaction_commits_only_if_its_condition_holds(string required, bool commits, string after)
    {
        await Database.StringSetAsync("seat", "open");
        ITransaction transaction = Database.CreateTransaction();
        transaction.AddCondition(Condition.StringEqual("seat", required));
        _ = transaction.StringSetAsync("seat", "sold");
        _ = transaction.ListRightPushAsync("sales", "seat");

        Assert.Equal(commits, await transaction.ExecuteAsync());
        Assert.Equal(after, await Database.StringGetAsync("seat"));
        Assert.Equal(commits, await Database.KeyExistsAsync("sales"));
    }

    [Fact]
    public async Task Only_its_holder_extends_or_releases_a_lock()
    {
        var minute = TimeSpan.FromMinutes(1);
        Assert.True(await Database.LockTakeAsync("lock", "mine", minute));
        Assert.False(await Database.LockTakeAsync("lock", "theirs", minute));
        Assert.False(await Database.LockExtendAsync("lock", "theirs", minute));
        Assert.False(await Database.LockReleaseAsync("lock", "theirs"));
        Assert.True(await Database.LockExtendAsync("lock", "mine", 60 * minute));
        Assert.True(await Database.KeyTimeToLiveAsync("lock") > minute);
        Assert.True(await Database.LockReleaseAsync("lock", "mine"));
        Assert.True(await Database.LockTakeAsync("lock", "theirs", minute));
    }

    [Fact]
    public async Task Channels_and_patterns_hear_a_message()
    {
        ISubscriber subscriber = (await ConnectAsync()).GetSubscriber();
        ChannelMessageQueue exact = await subscriber.SubscribeAsync(RedisChannel.Literal("news.eu"));
        ChannelMessageQueue matching = await subscriber.SubscribeAsync(RedisChannel.Pattern("news.*"));

        Assert.Equal(2, await Database.PublishAsync(RedisChannel.Literal("news.eu"), "hello"));
        Assert.Equal("hello", (await Eventually(exact.ReadAsync(Cancellation).AsTask())).Message);
        Assert.Equal("news.eu", (await Eventually(matching.ReadAsync(Cancellation).AsTask())).Channel.ToString());
    }

    [Fact]
    public async Task A_script_runs_by_its_hash_and_is_sent_again_after_a_flush()
    {
        var script = LuaScript.Prepare("return {redis.call('incrby', @key, @step), 'k:' .. (6 / 3)}");
        var arguments = new { key = (RedisKey)"n", step = 4 };

        Assert.Equal(["4", "k:2"], (string[])(await script.EvaluateAsync(Database, arguments))!);
        Assert.True(await Admin.ScriptExistsAsync(script.ExecutableScript));
        await Database.ExecuteAsync("SCRIPT", "FLUSH");
        Assert.Equal(["8", "k:2"], (string[])(await script.EvaluateAsync(Database, arguments))!);
    }

    [Fact]
    public async Task A_script_error_is_an_exception_and_spares_the_connection()
    {
        var error =
            await Assert.ThrowsAsync<RedisServerException>(() => Database.ScriptEvaluateAsync("error('a\\r\\nb')"));

        Assert.StartsWith("ERR user_script:1: a  b", error.Message, StringComparison.Ordinal);
        Assert.Equal(7, (int)await Database.ScriptEvaluateAsync("return 7"));
    }

    [Fact]
    public async Task A_dropped_client_reconnects_and_subscribes_again()
    {
        ConnectionMultiplexer client = await ConnectAsync();
        var channel = RedisChannel.Literal("events");
        ChannelMessageQueue messages = await client.GetSubscriber().SubscribeAsync(channel);
        await client.GetDatabase().StringSetAsync("kept", "yes");

        Assert.True((long)await Database.ExecuteAsync("CLIENT", "KILL", "TYPE", "pubsub") > 0);
        await Database.ExecuteAsync("CLIENT", "KILL", "TYPE", "normal");
        Wait.Until(() => Database.Publish(channel, "back") == 1);

        Assert.Equal("back", (await Eventually(messages.ReadAsync(Cancellation).AsTask())).Message);
        Wait.Until(() =>
        {
            try
            {
                return client.GetDatabase().StringGet("kept") == "yes";
            }
            catch (RedisConnectionException)
            {
                // The client may learn only from this command that its other connection was dropped too.
                return false;
            }
        });
    }
}
