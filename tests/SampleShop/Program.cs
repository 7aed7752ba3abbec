using Microsoft.Extensions.Caching.Distributed;

WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
builder.Logging.ClearProviders();
builder.Services.AddSingleton(TimeProvider.System);
builder.Services.AddStackExchangeRedisCache(
    options => options.Configuration = builder.Configuration.GetConnectionString("cache"));

WebApplication app = builder.Build();
app.MapGet("/quote", async (IDistributedCache cache, TimeProvider clock) =>
{
    if (await cache.GetStringAsync("quote") is not { } quote)
    {
        quote = $"Quoted at {clock.GetUtcNow():O}";
        var lifetime = new DistributedCacheEntryOptions { AbsoluteExpirationRelativeToNow = TimeSpan.FromMinutes(5) };
        await cache.SetStringAsync("quote", quote, lifetime);
    }

    return quote;
});
await app.RunAsync();
