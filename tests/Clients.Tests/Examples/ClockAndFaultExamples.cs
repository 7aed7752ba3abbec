using StackExchange.Redis;

namespace RespLru.Tests.Examples;

public sealed class ClockAndFaultExamples
{
    [Fact]
    public async Task A_session_lasts_twenty_minutes()
    {
        await using var server = await RespLruServer.StartAsync();
        await using var redis = await ConnectionMultiplexer.ConnectAsync(server.ConnectionString);
        IDatabase db = redis.GetDatabase();
        await db.StringSetAsync("session", "ada", TimeSpan.FromMinutes(20));

        server.AdvanceTime(TimeSpan.FromMinutes(19));
        Assert.True(await db.KeyExistsAsync("session"));

        server.AdvanceTime(TimeSpan.FromMinutes(1));
        Assert.False(await db.KeyExistsAsync("session"));
    }

    [Fact]
    public async Task A_read_is_retried_through_an_outage()
    {
        await using var server = await RespLruServer.StartAsync();
        var options = ConfigurationOptions.Parse(server.ConnectionString);
        options.ReconnectRetryPolicy = new LinearRetry(10);
        options.HeartbeatInterval = TimeSpan.FromMilliseconds(10);
        await using var redis = await ConnectionMultiplexer.ConnectAsync(options);
        await redis.GetDatabase().StringSetAsync("price", 42);

        Task<RedisValue> price;
        using (server.GoOffline())
        {
            price = ReadWithRetries();
            Assert.False(price.IsCompleted);
        }

        Assert.Equal(42, (int)await price);

        async Task<RedisValue> ReadWithRetries(int left = 10)
        {
            try
            {
                return await redis.GetDatabase().StringGetAsync("price");
            }
            catch (Exception error) when (error is RedisConnectionException or RedisTimeoutException && left > 0)
            {
                return await ReadWithRetries(left - 1);
            }
        }
    }

    [Fact]
    public async Task Two_reads_fail_and_the_third_succeeds()
    {
        await using var server = await RespLruServer.StartAsync();
        await using var redis = await ConnectionMultiplexer.ConnectAsync(server.ConnectionString);
        using Fault fault = server.Fail(CommandMatch.Key("price"), "ERR try later", times: 2);

        await Assert.ThrowsAsync<RedisServerException>(() => redis.GetDatabase().StringGetAsync("price"));
        await Assert.ThrowsAsync<RedisServerException>(() => redis.GetDatabase().StringGetAsync("price"));
        Assert.True((await redis.GetDatabase().StringGetAsync("price")).IsNull);
    }

    [Fact]
    public async Task A_payment_whose_reply_is_lost_has_still_been_made()
    {
        await using var server = await RespLruServer.StartAsync();
        var options = ConfigurationOptions.Parse(server.ConnectionString);
        options.ReconnectRetryPolicy = new LinearRetry(10);
        options.HeartbeatInterval = TimeSpan.FromMilliseconds(10);
        await using var redis = await ConnectionMultiplexer.ConnectAsync(options);
        using Fault fault = server.DropBeforeReply(CommandMatch.Key("paid"), times: 1);

        await Assert.ThrowsAsync<RedisConnectionException>(() => redis.GetDatabase().StringIncrementAsync("paid"));
        Assert.Equal("1", server.Data.GetString("paid"));
    }

    [Fact]
    public async Task A_client_takes_canned_replies()
    {
        await using var server = await RespLruServer.StartAsync();
        await using var redis = await ConnectionMultiplexer.ConnectAsync(server.ConnectionString);
        using Fault write = server.Answer(CommandMatch.Key("price"), "OK", times: 1);
        using Fault read = server.Answer(CommandMatch.Key("price"), "corrupt");

        Assert.True(await redis.GetDatabase().StringSetAsync("price", 42));
        Assert.Equal("corrupt", await redis.GetDatabase().StringGetAsync("price"));
        Assert.Null(server.Data.GetString("price"));
    }
}
