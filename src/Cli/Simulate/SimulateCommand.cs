using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using RespLru.Cli.Simulate.Reading;

namespace RespLru.Cli.Simulate;

/// <summary>The command line of <c>resplru simulate</c>.</summary>
internal static class SimulateCommand
{
    /// <param name="args">The words after <c>simulate</c>.</param>
    public static int Run(string[] args) =>
        Run(args, Console.IsInputRedirected ? Console.OpenStandardInput() : null, Console.Out, Console.Error);

    /// <summary>The same with the standard streams given. The input is null when it is a terminal.</summary>
    public static int Run(string[] args, Stream? input, TextWriter output, TextWriter errors)
    {
        var trace = new Argument<string>("trace")
        {
            Description = "One key a line, CSV, Redis commands or the output of redis-cli monitor; plain or gzipped. "
                + "- is standard input.",
            DefaultValueFactory = _ => SimulateJob.StandardStream,
        };
        var sizes = new Option<CacheSize[]>("--sizes")
        {
            Description = "Cache sizes with commas between: in keys, or in bytes as in 64mb,1gb. "
                + "Default: up to eight that suit the trace.",
            HelpName = "100,1000,...",
            CustomParser = ParseSizes,
        };
        var policies = new Option<SimulatedPolicy[]>("--policies")
        {
            Description = $"Any of {PolicyNames()}, with commas between. lru is always shown, and optimum for "
                + "sizes in keys. Default: all but lfu-unaged, and gdsf only for a trace with sizes.",
            HelpName = "arc,tinylfu,...",
            CustomParser = ParsePolicies,
        };
        var format = new Option<TraceFormat?>("--format")
        {
            Description = "The form of the trace. Default: what its first lines look like.",
            HelpName = "keys|csv|commands|monitor",
            CustomParser = ParseFormat,
        };
        Option<string> keyColumn = ColumnOption("--key-column", "the keys");
        Option<string> sizeColumn = ColumnOption("--size-column", "the sizes in bytes, or none");
        Option<string> operationColumn = ColumnOption("--op-column", "the operations, such as get and set, or none");
        var csv = new Option<string>("--csv")
        {
            Description = "Write the results as CSV. - is standard output, in place of the table.",
            HelpName = "file",
        };
        var svg = new Option<string>("--svg")
        {
            Description = "Write a chart of hit ratio against size.",
            HelpName = "file",
        };
        var simulate = new Command("simulate", "Replays a trace under each eviction policy, and recommends one.")
        {
            trace, sizes, policies, format, keyColumn, sizeColumn, operationColumn, csv, svg, new HelpOption(),
        };
        simulate.SetAction(line => new SimulateJob
        {
            TracePath = line.GetRequiredValue(trace),
            TraceOptions = new TraceOptions
            {
                Format = line.GetValue(format),
                KeyColumn = line.GetValue(keyColumn),
                SizeColumn = line.GetValue(sizeColumn),
                OperationColumn = line.GetValue(operationColumn),
                MeasuresValues = line.GetValue(sizes) is [{ InBytes: true }, ..],
            },
            Sizes = line.GetValue(sizes) ?? [],
            Policies = line.GetValue(policies) ?? [],
            CsvPath = line.GetValue(csv),
            SvgPath = line.GetValue(svg),
        }.Run(input, output, errors));

        // A file's name may start with @, which would otherwise name a file of arguments.
        ParseResult parsed = new Command("resplru") { simulate }
            .Parse(["simulate", .. args], new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            // The parser takes a misspelt option for the trace, and would blame the words after it.
            string? unknown = args.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal)
                && !simulate.Options.Any(option => option.Name == word.Split('=', ':')[0]));
            string problem = unknown is null ? parsed.Errors[0].Message.TrimEnd('.') : $"unknown option '{unknown}'";
            return SimulateJob.Fail(errors, $"{problem}; see resplru simulate --help");
        }

        return parsed.Invoke(new InvocationConfiguration { Output = output, Error = errors });
    }

    private static string PolicyNames() => string.Join(", ", SimulatedPolicy.All.Select(policy => policy.Name));

    private static IEnumerable<string> Items(ArgumentResult result) =>
        result.Tokens.SelectMany(token => token.Value.Split(',', StringSplitOptions.TrimEntries));

    private static Option<string> ColumnOption(string name, string contents) => new(name)
    {
        Description = $"The column of a table that holds {contents}. Default: as the header says.",
        HelpName = "name|number",
    };

    private static TraceFormat? ParseFormat(ArgumentResult result)
    {
        string name = result.Tokens[0].Value;
        if (name.All(char.IsAsciiLetter) && Enum.TryParse(name, ignoreCase: true, out TraceFormat format))
        {
            return format;
        }

        result.AddError($"--format takes keys, csv, commands or monitor, not '{name}'");
        return null;
    }

    private static CacheSize[] ParseSizes(ArgumentResult result)
    {
        if (Items(result).FirstOrDefault(item => CacheSize.Parse(item) is null) is { } bad)
        {
            result.AddError($"--sizes takes numbers of keys from 1 to {int.MaxValue}, such as 100,1000, "
                + $"or of bytes with b, kb, mb or gb, such as 64mb, not '{bad}'");
            return [];
        }

        CacheSize[] sizes = [.. Items(result).Select(item => CacheSize.Parse(item)!.Value)];
        if (sizes.Any(size => size.InBytes != sizes[0].InBytes))
        {
            result.AddError("--sizes takes keys or bytes, not both; give every size a unit, or none");
        }

        return sizes;
    }

    private static SimulatedPolicy[] ParsePolicies(ArgumentResult result)
    {
        if (Items(result).FirstOrDefault(name => SimulatedPolicy.Find(name) is null) is { } unknown)
        {
            result.AddError($"--policies takes {PolicyNames()}, not '{unknown}'");
            return [];
        }

        return [.. Items(result).Select(name => SimulatedPolicy.Find(name)!)];
    }
}
