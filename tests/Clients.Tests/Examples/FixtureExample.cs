using StackExchange.Redis;

namespace RespLru.Tests.Examples;

public sealed class RedisFixture : IAsyncLifetime
{
    public RespLruServer Server { get; private set; } = null!;

    public ConnectionMultiplexer Redis { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Server = await RespLruServer.StartAsync();
        Server.Execute("HSET stock apples 10");
        Server.SaveBaseline();
        Redis = await ConnectionMultiplexer.ConnectAsync(Server.ConnectionString);
    }

    public async ValueTask DisposeAsync()
    {
        await Redis.DisposeAsync();
        await Server.DisposeAsync();
    }
}

public sealed class StockTests : IClassFixture<RedisFixture>
{
    private readonly RespLruServer _server;
    private readonly IDatabase _db;

    public StockTests(RedisFixture fixture)
    {
        (_server, _db) = (fixture.Server, fixture.Redis.GetDatabase());
        _server.ResetToBaseline();
    }

    [Fact]
    public async Task A_sale_lowers_the_stock() => Assert.Equal(9, await _db.HashDecrementAsync("stock", "apples"));

    [Fact]
    public async Task A_delivery_is_booked_in_the_background()
    {
        using CommandRecording recording = _server.Record();
        _db.HashIncrement("stock", "apples", 5, CommandFlags.FireAndForget);
        await recording.WaitForAsync(CommandMatch.Key("stock"), TestContext.Current.CancellationToken);
        Assert.Equal("15", _server.Data.GetHash("stock")["apples"]);
    }
}

public sealed class SharedClientTests(RedisFixture fixture) : IClassFixture<RedisFixture>
{
    [Fact]
    public async Task A_script_that_the_client_believes_cached_runs_in_a_batch_after_a_reset()
    {
        const string Script = "return redis.call('INCR', KEYS[1])";
        IDatabase db = fixture.Redis.GetDatabase();
        for (int i = 0; i < 3; i++)
        {
            await db.ScriptEvaluateAsync(Script, ["runs"]);
        }

        fixture.Server.ResetToBaseline();
        IBatch batch = db.CreateBatch();
        Task<RedisResult> runs = batch.ScriptEvaluateAsync(Script, ["runs"]);
        batch.Execute();
        Assert.Equal(1, (int)await runs.WaitAsync(Support.Wait.Limit, TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task A_deadline_by_the_wall_clock_holds_after_a_test_that_moved_time()
    {
        fixture.Server.AdvanceTime(TimeSpan.FromHours(2));
        fixture.Server.ResetToBaseline();
        await fixture.Redis.GetDatabase().KeyExpireAsync("stock", DateTime.UtcNow.AddHours(1));
        Assert.Equal(["stock"], fixture.Server.Data.GetKeys());
    }
}
