using RespLru.Tests.Support;
using StackExchange.Redis;

namespace RespLru.Tests.Examples;

public sealed class TlsExamples
{
    public TlsExamples() => TestAuthority.SkipUnlessKeysCanBeMade();

    [Fact]
    public async Task The_app_connects_over_TLS()
    {
        await using var server = await RespLruServer.StartAsync(new RespLruOptions { UseTls = true });
        var options = ConfigurationOptions.Parse(server.ConnectionString);
        options.TrustIssuer(server.Certificate!);

        await using var redis = await ConnectionMultiplexer.ConnectAsync(options);
        Assert.True(await redis.GetDatabase().StringSetAsync("greeting", "hello"));
    }
}
