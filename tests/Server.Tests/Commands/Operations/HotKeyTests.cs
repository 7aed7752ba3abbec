using System.Text;
using RespLru.Diagnostics;
using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

public sealed class HotKeyTests : ServerTest
{
    [Fact]
    public void Traffic_is_shared_among_the_keys_until_the_time_is_up()
    {
        Client.Expect("HOTKEYS GET", "nil");
        Client.Run("HOTKEYS START METRICS 2 CPU NET COUNT 2 DURATION 5", "SET a 1", "MSET a 1 b 2", "GET c", "GET c");
        Client.ExpectError("HOTKEYS RESET", "ERR hotkey tracking session in progress");
        Clock.Advance(TimeSpan.FromSeconds(6));
        Client.Run("SET late 1");

        RespReply report = Client.Call("HOTKEYS GET")[0];

        Assert.Equal(0, report["tracking-active"].Number);
        Assert.Equal("['a', 55, 'c', 50]", report["by-net-bytes"].ToString());
        Assert.Equal(4, report["by-cpu-time-us"].Items.Count);
        Client.Run("HOTKEYS RESET");
        Client.Expect("HOTKEYS GET", "nil");
    }

    [Fact]
    public void A_key_that_turns_hot_late_is_found_among_many()
    {
        var keys = new HeavyKeys();
        for (int i = 0; i < 40_000; i++)
        {
            keys.Add(Encoding.ASCII.GetBytes(i > 20_000 && i % 200 == 0 ? "hot" : $"cold{i}"), weight: 10);
        }

        (byte[] key, long weight) = keys.Heaviest(1)[0];
        Assert.Equal("hot"u8, key);
        Assert.InRange(weight, 900, 990);
    }
}
