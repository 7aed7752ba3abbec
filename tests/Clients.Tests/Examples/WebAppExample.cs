using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Extensions.Caching.Distributed;
using Microsoft.Extensions.Caching.StackExchangeRedis;
using Microsoft.Extensions.DependencyInjection;

namespace RespLru.Tests.Examples;

public sealed class WebAppExample
{
    [Fact]
    public async Task A_quote_is_cached_for_five_minutes()
    {
        await using var server = await RespLruServer.StartAsync();
        await using var factory = new WebApplicationFactory<Program>();
        using HttpClient http = factory.WithWebHostBuilder(host => host
            .UseSetting("ConnectionStrings:cache", server.ConnectionString)
            .ConfigureServices(services => services.AddSingleton(server.Clock))).CreateClient();
        Task<string> Quote() => http.GetStringAsync("/quote", TestContext.Current.CancellationToken);

        string first = await Quote();
        Assert.Equal(first, await Quote());

        server.AdvanceTime(TimeSpan.FromMinutes(5));
        Assert.NotEqual(first, await Quote());
    }

    [Fact]
    public async Task The_trap_in_the_manual_is_real()
    {
        await using var server = await RespLruServer.StartAsync();
        using var cache = new RedisCache(new RedisCacheOptions { Configuration = server.ConnectionString });
        cache.SetString("sliding", "v", new DistributedCacheEntryOptions
        {
            SlidingExpiration = TimeSpan.FromMinutes(20),
            AbsoluteExpirationRelativeToNow = TimeSpan.FromMinutes(30),
        });
        for (int quarter = 0; quarter < 4; quarter++)
        {
            server.AdvanceTime(TimeSpan.FromMinutes(15));
            Assert.Equal("v", cache.GetString("sliding"));
        }

        cache.SetString("dated", "v", new() { AbsoluteExpiration = server.Clock.GetUtcNow().AddMinutes(5) });
        Assert.True(server.Data.GetTimeToLive("dated") > TimeSpan.FromMinutes(30));
    }
}
