using RespLru.Network;

namespace RespLru.Tests.Network;

public sealed class WindowsTimerTickTests
{
    [Fact]
    public void The_fine_tick_is_held_only_near_a_deadline_and_a_long_wait_ends_a_coarse_tick_early()
    {
        List<bool> requests = [];
        using (var tick = new WindowsTimerTick(requests.Add))
        {
            Assert.Equal([-1, 984, 17], new[] { -1, 1000, 33 }.Select(tick.BeforeWait));
            Assert.Empty(requests);

            Assert.Equal([32, 0, 1, -1, 5], new[] { 32, 0, 1, -1, 5 }.Select(tick.BeforeWait).ToList());
        }

        Assert.Equal([true, false, true, false], requests);
    }
}
