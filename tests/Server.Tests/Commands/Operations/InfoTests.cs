using System.Globalization;
using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

public sealed class InfoTests : ServerTest
{
    [Fact]
    public void Fields_that_monitoring_tools_read_have_true_values()
    {
        Client.Run("CONFIG SET hz 25", "SCRIPT LOAD 'return 1'");
        Connect().SendRaw("*2\r\n$3\r\nGET\r\n$100\r\nabcdefghij"u8);

        Wait.Until(() => Client.Info("client_recent_max_input_buffer") != "0");
        Assert.Equal("25", Client.Info("hz"));
        Assert.Equal("8", Client.Info("used_memory_scripts"));
        Assert.Equal("no", Client.Info("process_supervised"));
        Assert.StartsWith("name=tcp,bind=127.0.0.1", Client.Info("listener0"), StringComparison.Ordinal);
        Assert.EndsWith($",port={Server.Port}", Client.Info("listener0"), StringComparison.Ordinal);
    }

    private const string Usual = "Server Clients Memory Persistence Threads Stats Replication CPU Hotkeys Modules";

    [Theory]
    [InlineData("INFO", Usual + " Errorstats Cluster Keyspace")]
    [InlineData("INFO everything cpu", Usual + " Commandstats Errorstats Latencystats Cluster Keyspace")]
    [InlineData("INFO keySPACE cpu cpu", "CPU Keyspace")]
    [InlineData("INFO nonsense", "")]
    public void Sections_are_chosen_by_name(string command, string titles) => Assert.Equal(
        titles,
        string.Join(' ', Client.Call(command).Text.Split("\r\n")
            .Where(line => line is ['#', ..]).Select(line => line[2..])));

    [Fact]
    public void The_server_says_what_it_is()
    {
        Clock.Advance(TimeSpan.FromDays(2));
        Assert.StartsWith("8.8.", Client.Info("redis_version"));
        Assert.Matches(@"^\d+\.\d+\.\d+$", Client.Info("resplru_version"));
        Assert.EndsWith(":" + Client.Info("tcp_port"), Server.EndPoint.ToString());
        Assert.Equal("172800", Client.Info("uptime_in_seconds"));
        Client.UseResp3().Expect("INFO cluster", @"verbatim('txt:# Cluster\r\ncluster_enabled:0\r\n')");
    }

    [Fact]
    public void The_keyspace_section_counts_each_database()
    {
        Client.Run("SET a 1 PX 1000", "SET b 1 PX 3000", "SET c 1", "SELECT 5", "HSET h f v", "HEXPIRE h 9 FIELDS 1 f");
        Assert.Equal(
            "# Keyspace\r\ndb0:keys=3,expires=2,avg_ttl=2000,subexpiry=0\r\n"
                + "db5:keys=1,expires=0,avg_ttl=0,subexpiry=1\r\n",
            Client.Call("INFO keyspace").Text);
    }

    [Fact]
    public void Calls_and_errors_are_counted_until_they_are_reset()
    {
        Client.Run("SET k text", "GET k", "GET missing");
        Array.ForEach(["INCR k", "INCR", "LLEN k"], command => Assert.True(Client.Call(command).IsError));
        Assert.Matches(
            @"^calls=1,usec=\d+,usec_per_call=\d+\.\d\d,rejected_calls=1,failed_calls=1\b",
            Client.Info("cmdstat_incr"));
        Assert.Matches(@"^p50=[\d.]+,p99=[\d.]+,p99\.9=[\d.]+$", Client.Info("latency_percentiles_usec_get"));
        Assert.Equal(
            ["count=2", "count=1", "3", "1"],
            Fields("errorstat_ERR errorstat_WRONGTYPE total_error_replies keyspace_misses"));

        Client.Run("CONFIG RESETSTAT");
        Assert.DoesNotMatch("cmdstat_get|errorstat_|usec_get", Client.Call("INFO all").Text);
    }

    [Fact]
    public void Error_codes_that_scripts_make_up_are_bounded_and_cannot_forge_a_field()
    {
        for (int i = 0; i < 200; i++)
        {
            Assert.True(Client.CallWith("EVAL", "return {err = ARGV[1]}", 0, $"E:{i} made up").IsError);
        }

        Assert.Equal(128, Client.Call("INFO errorstats").Text.Split("\r\nerrorstat_E_").Length - 1);
        Assert.Equal("200", Client.Info("total_error_replies"));
    }

    [Fact]
    public void Evictions_say_how_long_their_victims_had_been_idle()
    {
        const string Names = "evicted_keys evicted_idle_seconds_min evicted_idle_seconds_median";
        Assert.Equal(["0", "-1", "-1"], Fields(Names));
        Client.Run("CONFIG SET maxkeys 1", "SET first v");
        foreach (int idleSeconds in (int[])[60, 5, 30])
        {
            Clock.Advance(TimeSpan.FromSeconds(idleSeconds));
            Client.Run($"SET after-{idleSeconds} v");
        }

        Assert.Equal(["3", "5", "30"], Fields(Names));
    }

    [Fact]
    public void The_peak_outlasts_the_data()
    {
        Client.Run("SETRANGE big 1000000 x");
        Client.Run("DEL big");
        Assert.InRange(Number("used_memory"), 0, 100_000);
        Assert.InRange(Number("used_memory_peak"), 1_000_000, 2_000_000);
    }

    [Fact]
    public void The_rate_is_that_of_the_last_whole_second()
    {
        Client.Run("PING", "PING", "PING");
        Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(3, Number("instantaneous_ops_per_sec"));
        Clock.Advance(TimeSpan.FromSeconds(2));
        Assert.Equal(0, Number("instantaneous_ops_per_sec"));
    }

    [Fact]
    public void Other_features_report_their_figures()
    {
        Connect().Run("SUBSCRIBE news");
        Client.Run("CLIENT TRACKING on", "GET k", "WATCH k", "SCRIPT LOAD 'return 1'", "CHECKPOINT SAVE start");
        Assert.All(
            Fields("pubsub_clients pubsub_channels tracking_clients tracking_total_keys watching_clients "
                + "number_of_cached_scripts checkpoints"),
            value => Assert.Equal("1", value));
    }

    [Fact]
    public void Numbers_are_written_alike_in_every_culture()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat = new NumberFormatInfo { NumberDecimalSeparator = ",", NegativeSign = "~" };
        Server.Thread.Invoke(_ => Thread.CurrentThread.CurrentCulture = commas);
        Client.Run("SETRANGE k 5000 v");
        Assert.DoesNotMatch(@"\d,\d|~\d", Client.Call("INFO all").Text + Client.Call("CLIENT INFO").Text);
    }

    private string[] Fields(string names) => [.. names.Split(' ').Select(Client.Info)];

    private long Number(string field) => long.Parse(Client.Info(field), CultureInfo.InvariantCulture);
}
