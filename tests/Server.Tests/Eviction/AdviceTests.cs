using System.Xml.Linq;
using RespLru.Cli.Advise;
using RespLru.Tests.Support;

namespace RespLru.Tests.Eviction;

/// <summary>Live advice as a client sees it. The tests of Core check its estimates.</summary>
public sealed class AdviceTests : ServerTest
{
    [Fact]
    public void It_says_why_it_has_nothing_to_say()
    {
        Client.Expect("MEMORY ADVICE", "-ERR advice is off; turn it on with CONFIG SET maxmemory-advice yes");
        Client.Run("CONFIG SET maxmemory-advice yes");
        Client.Expect("MEMORY ADVICE", "-ERR there is no limit to advise on; set maxmemory or maxkeys");
        Assert.DoesNotContain("advice_", Client.Call("INFO").Text);

        Client.Run("CONFIG SET maxkeys 100", "GET a", "EXISTS a", "SET a 1", "GET a", "CONFIG SET timeout 9");

        Assert.Contains("'Too little traffic to advise: of 2 reads,", Client.Call("MEMORY ADVICE").ToString());
        Assert.Equal(("2", "0"), (Client.Info("advice_reads"), Client.Info("advice_reliable")));
        Assert.DoesNotContain("advice_hit", Client.Call("INFO").Text);
    }

    [Theory]
    [InlineData("CONFIG RESETSTAT")]
    [InlineData("CONFIG SET maxkeys 200")]
    [InlineData("CONFIG SET maxmemory-policy volatile-ttl")]
    public void The_count_starts_again_after_a_reset_or_a_change(string command)
    {
        Client.Run("CONFIG SET maxmemory-advice yes maxkeys 100", "GET a", command, "GET a");

        Assert.Equal("1", Client.Info("advice_reads"));
    }

    [Fact]
    public async Task The_program_and_info_show_that_more_room_would_hold_a_loop()
    {
        await StartServerAsync("maxmemory-advice yes", "maxkeys 6000", "maxmemory-policy allkeys-lrm");
        string keys = string.Join(' ', Enumerable.Range(0, 10_000));
        foreach (int[] part in Enumerable.Range(0, 10_000).Chunk(1000))
        {
            Client.Run($"MSET {string.Join(" v ", part)} v");
        }

        Client.Run([.. Enumerable.Repeat($"MGET {keys}", 12), "CONFIG SET requirepass @secret"]);
        using var folder = new TemporaryFolder();

        ProgramResult result = Advise("-a", "@secret", "--svg", folder.PathOf("chart.svg"));

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.Contains("which hit 60.0% of 120,000 reads under allkeys-lrm", result.Output);
        Assert.Matches(@"maxkeys +lru .* gdsf +random +allkeys-lrm[^$]* 1500 [^$]* 24000( +100\.0){8}", result.Output);
        Assert.Matches(@"(twice|4 times) the limit would hit .* \(estimated from 120,000 reads\)", result.Output);
        Assert.Equal("100.0", Client.Info("advice_hit_percent_at_400"));
        Assert.Contains(">allkeys-lrm<", XElement.Load(folder.PathOf("chart.svg")).ToString());
        Assert.Contains("NOAUTH", Advise().Error);
    }

    [Theory]
    [InlineData("", "advice is off")]
    [InlineData("--colour", "see resplru advise --help")]
    public void The_program_reports_a_problem_in_one_line(string arguments, string problem)
    {
        ProgramResult result = Advise(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal((1, ""), (result.ExitCode, result.Output));
        Assert.Contains(problem, Assert.Single(result.Error.TrimEnd().Split('\n')));
    }

    private ProgramResult Advise(params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" }, errors = new() { NewLine = "\n" };
        int exitCode = AdviseCommand.Run(["-p", $"{Server.EndPoint.Port}", .. arguments], output, errors);
        return new ProgramResult(exitCode, output.ToString(), errors.ToString());
    }
}
