using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Streams;

/// <summary>XREADGROUP with CLAIM, and XNACK. Alice has entries 1 to 3.</summary>
public sealed class ClaimingReadTests : ServerTest
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        Client.Run("XADD s 1 f v", "XADD s 2 f v", "XADD s 3 f v", "XGROUP CREATE s g 0");
        Client.Run("XREADGROUP GROUP g alice STREAMS s >");
    }

    [Fact]
    public void Released_entries_come_first_then_the_longest_idle_then_new_ones()
    {
        Client.Run("XCLAIM s g alice 0 2 IDLE 500 JUSTID", "XNACK s g FAIL IDS 1 3", "XADD s 4 f v");
        Clock.Advance(TimeSpan.FromMilliseconds(100));
        Client.UseResp3().Expect(
            "XREADGROUP GROUP g bob CLAIM 100 STREAMS s >",
            "{'s': [['3-0', ['f', 'v'], 1800000000100, 1], ['2-0', ['f', 'v'], 600, 1], ['1-0', ['f', 'v'], 100, 1], "
            + "['4-0', ['f', 'v'], 0, 0]]}");
        Client.Expect("XPENDING s g 3 4 9", "[['3-0', 'bob', 0, 2], ['4-0', 'bob', 0, 1]]");
    }

    [Theory]
    [InlineData("SILENT IDS 1 1", 0)]
    [InlineData("FAIL IDS 2 1 9", 1)]
    [InlineData("FATAL IDS 1 1", long.MaxValue)]
    [InlineData("FATAL RETRYCOUNT 7 IDS 1 1", 7)]
    public void A_released_entry_has_no_consumer_and_the_count_that_its_mode_gives(string arguments, long count)
    {
        Client.Expect($"XNACK s g {arguments}", "1");
        Client.Expect("XPENDING s g - + 1", $"[['1-0', '', -1, {count}]]");
        Client.Expect("XPENDING s g", "[3, '1-0', '3-0', [['alice', '2']]]");
        Client.Expect("XAUTOCLAIM s g bob 999999 0 JUSTID", "['0-0', ['1-0'], []]");
    }

    [Fact]
    public void A_blocked_reader_wakes_when_an_entry_has_idled_long_enough()
    {
        RespClient bob = BlockedClaimer();

        // Alice reads 1 again half-way, so it is 2 that comes due.
        Clock.Advance(TimeSpan.FromMilliseconds(500));
        Client.Run("XREADGROUP GROUP g alice COUNT 1 STREAMS s 0");
        Clock.Advance(TimeSpan.FromMilliseconds(500));

        bob.ExpectNext("[['s', [['2-0', ['f', 'v'], 1000, 1]]]]");
    }

    [Fact]
    public void A_blocked_reader_waits_on_when_what_was_coming_due_is_acknowledged()
    {
        RespClient bob = BlockedClaimer();
        Clock.Advance(TimeSpan.FromMilliseconds(500));
        Client.Run("XACK s g 1 2", "XREADGROUP GROUP g alice STREAMS s 0");
        Server.AdvanceTime(TimeSpan.FromMilliseconds(500));
        Assert.Equal("1", Client.Info("blocked_clients"));

        Server.AdvanceTime(TimeSpan.FromMilliseconds(500));

        bob.ExpectNext("[['s', [['3-0', ['f', 'v'], 1000, 2]]]]");
    }

    [Fact]
    public void A_blocked_reader_wakes_when_an_entry_is_released()
    {
        RespClient bob = BlockedClaimer();
        Client.Run("XNACK s g SILENT IDS 1 3");
        bob.ExpectNext("[['s', [['3-0', ['f', 'v'], 1800000000000, 0]]]]");
    }

    private RespClient BlockedClaimer()
    {
        RespClient bob = Connect();
        bob.Send("XREADGROUP GROUP g bob COUNT 1 BLOCK 0 CLAIM 1000 STREAMS s >");
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        return bob;
    }
}
