namespace RespLru.Tests.Examples;

public static class Shop
{
    private static readonly Lazy<Task<Checkpoint>> Seed = new(async () =>
    {
        await using var server = await RespLruServer.StartAsync();
        server.Execute("HSET stock apples 10 pears 5");
        return server.Checkpoint().WithRelativeExpiry();
    });

    public static async Task<RespLruServer> StartAsync() =>
        await RespLruServer.StartAsync(new RespLruOptions { Checkpoint = await Seed.Value });
}

// xunit runs these two classes at the same time.
public sealed class SellingTests
{
    [Fact]
    public async Task A_sale_lowers_the_stock()
    {
        await using RespLruServer server = await Shop.StartAsync();
        Assert.Equal(7, server.Execute("HINCRBY stock apples -3").Number);
    }
}

public sealed class DeliveryTests
{
    [Fact]
    public async Task A_delivery_raises_the_stock()
    {
        await using RespLruServer server = await Shop.StartAsync();
        Assert.Equal(15, server.Execute("HINCRBY stock apples 5").Number);
    }
}
