using RespLru.Tests.Support;

namespace RespLru.Tests.Api;

public sealed class SharedClockTests : ServerTest
{
    [Fact]
    public void Either_way_of_advancing_moves_the_date_the_timestamps_and_the_timers()
    {
        (DateTimeOffset start, long stamp) = (Server.Clock.GetUtcNow(), Server.Clock.GetTimestamp());
        int ticks = 0;
        using ITimer timer =
            Server.Clock.CreateTimer(_ => ticks++, null, TimeSpan.FromMinutes(10), TimeSpan.FromMinutes(10));
        Server.AdvanceTime(TimeSpan.FromMinutes(9));
        Assert.Equal(0, ticks);
        Clock.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal(1, ticks);
        Server.AdvanceTime(TimeSpan.FromMinutes(20));
        Assert.Equal(3, ticks);
        timer.Dispose();
        Server.AdvanceTime(TimeSpan.FromMinutes(30));

        Assert.Equal(3, ticks);
        Assert.Equal((start.AddHours(1), start.AddHours(1)), (Server.Clock.GetUtcNow(), Server.UtcNow));
        Assert.Equal(TimeSpan.FromHours(1), Server.Clock.GetElapsedTime(stamp));
    }

    [Fact]
    public async Task On_the_real_clock_timers_run_by_themselves_and_a_reset_turns_back_only_the_date()
    {
        await using RespLruServer server = await RespLruServer.StartAsync();
        server.SaveBaseline();
        long stamp = server.Clock.GetTimestamp();
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        await Task.Delay(TimeSpan.FromMilliseconds(1), server.Clock, cancellation);
        Task day = Task.Delay(TimeSpan.FromDays(1), server.Clock, cancellation);
        server.AdvanceTime(TimeSpan.FromDays(1));
        Assert.True(day.IsCompleted);

        server.ResetToBaseline();
        Assert.True(server.Clock.GetUtcNow() <= DateTimeOffset.UtcNow);
        Assert.True(server.Clock.GetElapsedTime(stamp) >= TimeSpan.FromDays(1));
    }
}
