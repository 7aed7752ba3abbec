using StackExchange.Redis;

namespace RespLru.Tests.Examples;

public sealed class SecurityExamples
{
    [Fact]
    public async Task The_app_keeps_to_its_own_keys()
    {
        await using var server = await RespLruServer.StartAsync();
        server.Execute("ACL SETUSER shop on >secret ~cart:* &* +@all -flushall");

        await using var redis = await ConnectionMultiplexer.ConnectAsync(
            $"{server.ConnectionString},user=shop,password=secret");
        Assert.True(await redis.GetDatabase().StringSetAsync("cart:1", "apples"));
        await Assert.ThrowsAsync<RedisServerException>(() => redis.GetDatabase().StringGetAsync("payroll"));
    }
}
