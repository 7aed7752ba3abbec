using System.Text;
using RespLru.Engine;
using RespLru.Tests.Differential;
using RespLru.Tests.Support;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Commands;

/// <summary>Proves that every declared command reaches its handler, and that none meets a fault there.</summary>
public sealed class CommandCoverageTests : ServerTest
{
    private const int TemplatesPerFamily = 400;

    [Fact]
    public async Task Every_command_is_run_by_a_generator_or_a_sample()
    {
        using var folder = new TemporaryFolder();
        await StartServerAsync("test-commands yes", "enable-debug-command yes", $"dir {folder.Path}");
        HashSet<string> run = [];
        Server.Thread.Invoke(parts => parts.Dispatcher.AddObserver(new Noter(run)));

        foreach (CommandGenerator generator in DifferentialTests.AllGenerators)
        {
            var source = new CommandSource([generator], new Version(int.MaxValue, 0), seed: 1);
            for (int i = 0; i < TemplatesPerFamily; i++)
            {
                source.Next().ForEach(command => ExpectNoFault($"{Client.CallWith([.. command.Words])}"));
            }
        }

        // The table writes HELP itself, so it needs no sample of its own.
        IEnumerable<string> helps = Declared.Select(command => command.Title)
            .Where(title => title.EndsWith(" HELP", StringComparison.Ordinal));
        foreach (string line in Samples().Concat(helps))
        {
            using var client = new RespClient(Server.EndPoint);

            // A fault is one line. Reading no further also suits SYNC, whose answer is not RESP.
            client.Send(line);
            ExpectNoFault(Encoding.UTF8.GetString(client.ReadLine()));
        }

        string missed = string.Join('\n',
            from command in Declared
            where command.Accepts(1) || command.Subcommands is null
            where !run.Contains(command.Name)
            select command.Title);
        await Server.DisposeAsync();
        Assert.True(missed.Length == 0,
            "Add a generator's template, or a line under Commands/Samples, for:\n" + missed);
    }

    /// <summary>One for each command that no generator makes. Each is sent on a connection of its own.</summary>
    private static IEnumerable<string> Samples() =>
        Directory.GetFiles(Repository.PathOf("tests/Server.Tests/Commands/Samples")).Order(StringComparer.Ordinal)
            .SelectMany(File.ReadAllLines);

    private static void ExpectNoFault(string reply) =>
        Assert.DoesNotContain("ERR internal error", reply, StringComparison.Ordinal);

    private sealed class Noter(HashSet<string> run) : ICommandObserver
    {
        public void BeforeCall(CommandContext context) => run.Add(context.Command.Name);

        public void AfterCall(CommandContext context)
        {
        }
    }
}
