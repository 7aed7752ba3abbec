using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Streams;

public sealed class StreamMemoryTests : ServerTest
{
    [Fact]
    public void Pending_entries_stop_a_tenth_past_the_limit_and_dropping_some_makes_room()
    {
        Client.CallWith("EVAL", "for i = 1, 20000 do redis.call('XADD', 's', i, 'field', 'some text') end", 0);
        long limit = Client.Call("MEMORY STATS")["dataset.bytes"].Number * 3 / 2;
        Client.Run($"CONFIG SET maxmemory {limit}");
        int groups = 0;
        RespReply reply;
        do
        {
            Client.Run($"XGROUP CREATE s g{groups} 0");
            reply = Client.Call($"XREADGROUP GROUP g{groups} c STREAMS s >");
        }
        while (!reply.IsError && ++groups < 10);

        Assert.StartsWith("OOM", reply.Text);
        Assert.InRange(Client.Call("MEMORY USAGE s").Number, limit * 0.8, limit * 1.15);
        Client.Expect($"XPENDING s g{groups}", "[0, nil, nil, nil-array]");
        Client.Expect("XGROUP DELCONSUMER s g0 c", "20000");
        Assert.Equal(20_000, Client.Call($"XREADGROUP GROUP g{groups} c STREAMS s >")[0][1].Items.Count);
    }
}
