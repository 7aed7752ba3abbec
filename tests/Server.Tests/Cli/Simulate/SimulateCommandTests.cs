using System.Text;
using System.Xml.Linq;
using RespLru.Cli.Simulate;
using RespLru.Tests.Support;

namespace RespLru.Tests.Cli.Simulate;

public sealed class SimulateCommandTests : IDisposable
{
    private const string Keys = "a\nb\nc\na\nb\nc\na\na\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_program_reads_standard_input_and_ends_with_a_recommendation()
    {
        ProgramResult result = ChildProcess.Run(ServerProcess.ResplruPath, ["simulate", "--policies", "lru"], Keys);

        Assert.Equal((0, ""), (result.ExitCode, WithoutProgress(result.Error)));
        Assert.StartsWith("Hit ratio in percent for standard input: 8 reads, 3 keys\n", result.Output);
        Assert.Contains("\nRead as one key a line: 8 reads.\n", result.Output);
        Assert.Matches(@"maxkeys +lru +optimum[^$]* 2 +12\.50 +37\.50 *\n", result.Output);
        Assert.EndsWith("an unlimited cache would hit 62.5%.\n", result.Output);
    }

    [Fact]
    public void The_program_refuses_a_gzip_file_that_was_cut_short()
    {
        byte[] packed = TraceReaderTests.Gzip(Encoding.UTF8.GetBytes(string.Join('\n', Enumerable.Range(0, 99_999))));
        File.WriteAllBytes(_folder.PathOf("cut.gz"), packed[..^100]);

        ProgramResult result = ChildProcess.Run(ServerProcess.ResplruPath, ["simulate", _folder.PathOf("cut.gz")]);

        Assert.Equal((1, ""), (result.ExitCode, result.Output));
        Assert.Matches(
            @"^resplru simulate: cut.gz: line \d+: the gzip data is damaged or cut short\n$",
            WithoutProgress(result.Error));
    }

    [Fact]
    public void Csv_on_standard_output_stands_alone()
    {
        ProgramResult result = Run("--csv", "-", "--sizes", "3,2", "--policies", "AllKeys-LRU");

        Assert.Equal(
            """
            policy,size,reads,hits,hit_ratio
            lru,2,8,1,0.125000
            lru,3,8,5,0.625000
            optimum,2,8,3,0.375000
            optimum,3,8,5,0.625000

            """,
            result.Output);
        Assert.StartsWith("Use allkeys-lru", result.Error);
    }

    [Fact]
    public void With_sizes_the_limits_are_bytes_and_gdsf_keeps_the_small_keys()
    {
        string rows = "key,size\na,100\nb,100\nbig,900\nbig,900\nc,100\na,100\nb,100\nbig,900\nhuge,5000\n";
        string trace = _folder.Write("sized.csv", rows);

        ProgramResult result = Run(trace, "--csv", "-", "--sizes", "1100B", "--policies", "gdsf");

        Assert.Equal(
            """
            policy,size,reads,hits,hit_ratio,bytes_read,bytes_hit,byte_hit_ratio
            lru,1100,9,1,0.111111,8200,900,0.109756
            gdsf,1100,9,3,0.333333,8200,1100,0.134146

            """,
            result.Output);
        Assert.Contains("with maxmemory 1100b it hits 33.3% of reads", result.Error);
        Assert.Matches(@"maxmemory +lru[^$]* gdsf[^$]* 5kb [^$]*Bytes hit in percent, of 8,200 ", Run(trace).Output);
    }

    [Theory]
    [InlineData("2")]
    [InlineData("1,2,2147483647")]
    public void Files_hold_every_policy_and_the_name_of_the_trace_stays_text(string sizes)
    {
        const string Name = "@[red]&amp;'.txt";
        (string csv, string svg) = (_folder.PathOf("out.csv"), _folder.PathOf("out.svg"));

        ProgramResult result = Run(_folder.Write(Name, Keys), "--sizes", sizes, "--csv", csv, "--svg", svg);

        Assert.Contains(Name, result.Output);
        Assert.Equal(1 + (7 * sizes.Split(',').Length), File.ReadAllLines(csv).Length);
        var chart = XElement.Load(svg);
        Assert.Equal(
            [$"Hit ratio by size: {Name}, 8 reads", "lru", "lfu", "slru", "arc", "tinylfu", "random", "optimum"],
            chart.Descendants(chart.Name.Namespace + "title").Select(title => title.Value));
        Assert.All(
            chart.Descendants(chart.Name.Namespace + "circle"),
            point => Assert.True(
                (int)point.Attribute("cx")! is > 0 and < 760 && (int)point.Attribute("cy")! is > 0 and < 440));
    }

    [Theory]
    [InlineData("--sizes 0", "--sizes takes numbers of keys")]
    [InlineData("--sizes 10,000", "not '000'")]
    [InlineData("--sizes 64mb", "a limit in bytes needs sizes")]
    [InlineData("--sizes 10k", "not '10k'")]
    [InlineData("--sizes 10,1kb", "keys or bytes, not both")]
    [InlineData("--format 1", "--format takes keys, csv")]
    [InlineData("--key-column 2", "numbered from 1 to 1")]
    [InlineData("--sizes 9999999999", "not '9999999999'")]
    [InlineData("--policies volatile-lru", "--policies takes lru, lfu")]
    [InlineData("--size 5", "unknown option '--size'")]
    [InlineData("--verbose", "unknown option '--verbose'")]
    [InlineData("missing\u001b.txt", "there is no file 'missing\uFFFD.txt'")]
    [InlineData(".", "is a folder")]
    [InlineData("--svg missing/chart.svg", "its folder does not exist")]
    public void A_bad_argument_gets_one_line(string arguments, string problem)
    {
        ProgramResult result = Run(arguments.Split(' '));

        Assert.Equal((1, ""), (result.ExitCode, result.Output));
        Assert.Contains(problem, Assert.Single(result.Error.TrimEnd().Split('\n')));
    }

    [Fact]
    public void An_output_never_overwrites_the_trace()
    {
        string trace = _folder.Write("trace.csv", Keys);

        Assert.Contains("it is also the trace", Run(trace, "--csv", trace).Error);
        Assert.Equal(Keys, File.ReadAllText(trace));
    }

    [Fact]
    public void Help_names_the_command_as_it_is_typed() =>
        Assert.Contains("resplru simulate [<trace>] [options]", Run("--help").Output);

    private static ProgramResult Run(params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" }, errors = new() { NewLine = "\n" };
        int exitCode = SimulateCommand.Run(arguments, new MemoryStream(Encoding.UTF8.GetBytes(Keys)), output, errors);
        return new ProgramResult(exitCode, output.ToString(), WithoutProgress(errors.ToString()));
    }

    // On a slow machine, even a small trace gets lines of progress.
    private static string WithoutProgress(string errors) =>
        string.Join('\n', errors.Split('\n').Where(line => line.Split(": ")[0] is not ("Reading" or "Simulating")));
}
