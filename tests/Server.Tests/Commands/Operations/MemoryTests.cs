using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

public sealed class MemoryTests : ServerTest
{
    [Fact]
    public void Usage_is_what_deleting_the_key_gives_back()
    {
        Client.Run("SET other v");
        Client.CallWith(["RPUSH", "list", .. Enumerable.Range(0, 5000).Select(number => $"{number}-of-a-list")]);
        long usage = Client.Call("MEMORY USAGE list SAMPLES 0").Number;
        long before = Client.Call("MEMORY STATS")["dataset.bytes"].Number;
        Client.Run("DEL list");
        Assert.InRange(usage, 60_000, 200_000);
        Assert.Equal(before - usage, Client.Call("MEMORY STATS")["dataset.bytes"].Number);
        Client.Expect("MEMORY USAGE list", "nil");
        Client.Expect("MEMORY USAGE other SAMPLES -1", "-ERR syntax error");
    }

    [Fact]
    public void The_reports_describe_the_data()
    {
        Client.Run("CONFIG SET maxkeys 1", "SET a v");
        Clock.Advance(TimeSpan.FromSeconds(7));
        Client.Run("SET b v");
        Client.Expect("MEMORY PURGE", "OK");
        RespReply stats = Client.UseResp3().Call("MEMORY STATS");
        Assert.Equal(1, stats["keys.count"].Number);
        Assert.Equal(Client.Info("used_memory"), stats["total.allocated"].Text);
        Assert.Contains("had been idle for 7 s", Client.Call("MEMORY DOCTOR").Text);
        Assert.StartsWith(
            $"Arena: {stats["allocator.allocated"]} bytes in use", Client.Call("MEMORY MALLOC-STATS").Text);
    }
}
