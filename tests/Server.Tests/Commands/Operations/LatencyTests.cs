using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

public sealed class LatencyTests : ServerTest
{
    protected override string[] Directives => ["latency-monitor-threshold 100000", "enable-debug-command yes"];

    [Fact]
    public void The_worst_spike_of_each_second_is_kept()
    {
        Array.ForEach([400_000, 600_000, 99_999], Spike);
        Clock.Advance(TimeSpan.FromSeconds(3));
        Spike(100_000);

        Client.Expect("LATENCY LATEST", "[['command', 1800000003, 100000, 600000]]");
        Client.Expect("LATENCY HISTORY command", "[[1800000000, 600000], [1800000003, 100000]]");
        Assert.EndsWith("     0 s ago ########## 100000 ms\n", Client.Call("LATENCY GRAPH command").Text);
        Assert.StartsWith("command: 2 recent spikes, the worst of 600000 ms.", Client.Call("LATENCY DOCTOR").Text);
        Client.Expect("LATENCY RESET other command", "1");
        Client.Expect("LATENCY HISTORY command", "[]");
        Client.Expect("LATENCY GRAPH command", "-ERR No samples available for event 'command'");
    }

    [Fact]
    public void A_stalled_command_is_a_spike_and_a_slow_log_entry()
    {
        Client.Run("CONFIG SET latency-monitor-threshold 2 slowlog-log-slower-than 2000", "DEBUG SLEEP 0.002");
        Assert.NotEmpty(Client.Call("LATENCY HISTORY command").Items);
        Assert.Contains("['DEBUG', 'SLEEP', '0.002']", Client.Call("SLOWLOG GET").ToString());
    }

    [Fact]
    public void The_histogram_counts_up_to_all_calls()
    {
        Client.UseResp3().Run("GET a", "GET b", "GET c", "CLIENT ID", "CONFIG SET latency-tracking no", "GET d");
        RespReply histograms = Client.Call("LATENCY HISTOGRAM GET client nonsense");
        Assert.Equal(4, histograms.Items.Count);
        Assert.Equal(1, histograms["client|id"]["calls"].Number);
        Assert.Equal(3, histograms["get"]["calls"].Number);
        Assert.Equal(3, histograms["get"]["histogram_usec"].Items[^1].Number);
    }

    private void Spike(int milliseconds) => Server.Thread.Invoke(state =>
    {
        state.Latency.Consider("command", milliseconds);
        return true;
    });
}
