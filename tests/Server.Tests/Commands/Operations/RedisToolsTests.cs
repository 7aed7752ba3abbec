using System.Net;
using System.Net.NetworkInformation;
using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

/// <summary>The real programs, unchanged, against our server.</summary>
public sealed class RedisToolsTests : ServerTest
{
    private string[] Address => ["-h", "127.0.0.1", "-p", $"{((IPEndPoint)Server.EndPoint).Port}"];

    [Fact]
    public void Cli_scans()
    {
        Client.Run("MSET user:1 a user:2 b other c");
        Assert.Equal(["user:1", "user:2"], Cli("--scan", "--pattern", "user:*").TrimEnd().Split('\n').Order());
    }

    [Theory]
    [InlineData("--bigkeys", @"Biggest +list found \W+long\W+ has 3 items")]
    [InlineData("--memkeys", @"Biggest string found \W+wide\W+ has 5\d\d\d bytes")]
    public void Cli_finds_big_keys(string mode, string finding)
    {
        Client.Run("SET narrow v", "SETRANGE wide 5000 v", "RPUSH short a", "RPUSH long a b c");
        Client.Run("HSET h f v", "XADD s * f v");
        Assert.Matches(finding, Cli(mode));
    }

    [Fact]
    public async Task Cli_finds_hot_keys()
    {
        await StartServerAsync("maxmemory-policy allkeys-lfu");
        Client.Run(["MSET cold v hot v", .. Enumerable.Repeat("GET hot", 20)]);
        Assert.Matches(
            @"summary -+\s+Sampled 2 keys.*\s+hot key found with counter: \d+\s+keyname: ""hot""", Cli("--hotkeys"));
    }

    [Fact]
    public void Cli_shows_statistics()
    {
        Client.Run("MSET a 1 b 2 c 3");

        // It never flushes, so its lines come when its buffer is full.
        using var cli = new ChildProcess(ExternalProgram.Require("redis-cli"), [.. Address, "--stat", "-i", "0.001"]);
        cli.WaitForOutput("connections");
        Wait.Until(() => cli.Output.Contains("(+1)"));
        Assert.Matches(@"\n3 +[\d.]+[BKM] +2 +0 +\d+ \(\+1\) +2", cli.Output);
    }

    [Fact]
    public void Cli_pipes_commands_in()
    {
        string commands = string.Concat(Enumerable.Range(0, 1000).Select(number => $"SET key:{number} v\r\n"));
        ProgramResult result = ChildProcess.Run(ExternalProgram.Require("redis-cli"), [.. Address, "--pipe"], commands);
        Assert.Contains("errors: 0, replies: 1000", result.Output);
        Client.Expect("DBSIZE", "1000");
    }

    [Fact]
    public void Cli_takes_its_help_from_the_server()
    {
        Assert.Matches(@"SET\S* \S*key value \[NX\|XX\|IFEQ .*\] \[GET\] \[EX seconds\|", Cli("help", "set"));
        Assert.Contains("key value [key value ...]", Cli("help", "mset"));
        Assert.Contains("CHECKPOINT SAVE", Cli("help", "checkpoint"));
    }

    [Fact]
    public void Benchmark_runs_all_its_default_tests()
    {
        ProgramResult result = ExternalProgram.Run("redis-benchmark", [.. Address, "-n", "20", "-c", "2", "--csv"]);
        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.Contains("\"MSET (10 keys)\"", result.Output);
        Assert.Equal("0", Client.Info("total_error_replies"));
    }

    [Fact]
    public async Task The_prometheus_exporter_scrapes_with_no_error()
    {
        Client.Run("MSET a 1 b 2", "GET a");
        string listen = $"127.0.0.1:{ServerProcess.FreePort()}";
        using var exporter = new ChildProcess(
            ExternalProgram.Require("prometheus-redis-exporter"),
            ["-web.listen-address", listen, "-redis.addr", $"redis://{Server.EndPoint}", "-export-client-list"]);
        Wait.Until(() =>
            IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Contains(IPEndPoint.Parse(listen)));

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string metrics = await http.GetStringAsync($"http://{listen}/metrics", TestContext.Current.CancellationToken);
        Assert.Contains("\nredis_up 1\n", metrics);
        Assert.Contains("\nredis_exporter_last_scrape_error{err=\"\"} 0\n", metrics);
        Assert.Contains("\nredis_db_keys{db=\"db0\"} 2\n", metrics);
        Assert.Contains("\nredis_commands_total{cmd=\"get\"} 1\n", metrics);
        Assert.DoesNotContain("level=error", exporter.Error);
        Assert.Equal("0", Client.Info("total_error_replies"));
    }

    private string Cli(params string[] arguments)
    {
        ProgramResult result = ExternalProgram.Run("redis-cli", [.. Address, .. arguments]);
        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        return result.Output;
    }
}
