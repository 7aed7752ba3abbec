using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Net.Sockets;
using RespLru.Cli.Simulate;

namespace RespLru.Cli.Advise;

/// <summary><c>resplru advise</c>, which shows a running server's <c>MEMORY ADVICE</c>.</summary>
internal static class AdviseCommand
{
    /// <summary>The variable from which redis-cli takes a password too.</summary>
    private const string PasswordVariable = "REDISCLI_AUTH";

    /// <param name="args">The words after <c>advise</c>.</param>
    /// <param name="output">Standard output.</param>
    /// <param name="errors">Standard error.</param>
    public static int Run(string[] args, TextWriter output, TextWriter errors)
    {
        var host = new Option<string>("--host", "-h")
        {
            Description = "The server's address.",
            DefaultValueFactory = _ => "127.0.0.1",
        };
        var port = new Option<ushort>("--port", "-p") { Description = "Its port.", DefaultValueFactory = _ => 6379 };
        var user = new Option<string>("--user") { Description = "The user to log in as." };
        var password = new Option<string>("--pass", "-a")
        {
            Description = $"The password. Default: the variable {PasswordVariable}.",
        };
        var svg = new Option<string>("--svg") { Description = "Write the table as a chart.", HelpName = "file" };
        var advise = new Command("advise", "Shows what other limits and policies would do for a running server.")
        {
            host, port, user, password, svg, new HelpOption("--help", "-?"),
        };
        advise.SetAction(line =>
        {
            string server = $"{line.GetValue(host)}:{line.GetValue(port)}";
            string subject = server;
            try
            {
                using var query = new ServerQuery();
                query.Connect(line.GetRequiredValue(host), line.GetValue(port));
                if ((line.GetValue(password) ?? Environment.GetEnvironmentVariable(PasswordVariable)) is [_, ..] secret)
                {
                    query.Call("AUTH", line.GetValue(user) ?? "default", secret);
                }

                var advice = new AdviceReply(query.Call("MEMORY", "ADVICE"));
                Print(advice, server, output);
                if (line.GetValue(svg) is { } path)
                {
                    subject = $"cannot write to '{path}'";
                    File.WriteAllText(path, new HitRatioChart(advice.Ratios).Draw(server, advice.Reads) + "\n");
                }

                return 0;
            }
            catch (Exception error)
                when (error is IOException or SocketException or UnauthorizedAccessException or ArgumentException)
            {
                return Fail(errors, $"{subject}: {error.Message}");
            }
        });

        // A password may start with @, which would otherwise name a file of arguments.
        ParseResult parsed = new Command("resplru") { advise }
            .Parse(["advise", .. args], new ParserConfiguration { ResponseFileTokenReplacer = null });
        return parsed.Action is ParseErrorAction
            ? Fail(errors, $"{parsed.Errors[0].Message.TrimEnd('.')}; see resplru advise --help")
            : parsed.Invoke(new InvocationConfiguration { Output = output, Error = errors });
    }

    private static void Print(AdviceReply advice, string server, TextWriter output)
    {
        if (advice.Reads > 0)
        {
            output.WriteLine($"Estimated hit ratio in percent for {TextReports.Printable(server)}, which hit "
                + $"{advice.ObservedHitPercent:F1}% of {advice.Reads:N0} reads under {advice.Policy}");
            TextReports.WriteTable(advice.Ratios, output, decimals: 1);
        }

        output.WriteLine(advice.Sentence);
    }

    private static int Fail(TextWriter errors, string problem)
    {
        errors.WriteLine($"resplru advise: {TextReports.Printable(problem)}");
        return 1;
    }
}
