using System.Text;
using RespLru.Engine;
using RespLru.Tests.Support;

namespace RespLru.Tests.Commands;

public sealed class CommandManualTests : ServerTest
{
    private const string Preface = """
        # Commands

        <!-- Generated from the table of commands by CommandManualTests. -->

        Replies and errors are Redis 8.8's, in RESP2 and RESP3; [compatibility.md](compatibility.md) lists the
        differences. `[a]` is optional, `<a | b>` is a choice, and `a [a ...]` repeats.
        A command with subcommands also has `HELP`.


        """;

    private static readonly (string Group, string Heading)[] Sections =
    [
        ("string", "Strings"), ("generic", "Keys"), ("hash", "Hashes"), ("list", "Lists"), ("set", "Sets"),
        ("sorted-set", "Sorted sets"), ("stream", "Streams"), ("array", "Arrays"),
        ("bitmap", "Bitmaps"), ("hyperloglog", "HyperLogLog"), ("geo", "Geo"), ("json", "JSON"),
        ("pubsub", "Messaging"), ("transactions", "Transactions"), ("scripting", "Scripting"),
        ("connection", "Connections"), ("server", "Server"), ("testing", "Checkpoints and the clock"),
        ("cluster", "Cluster"),
    ];

    [Fact]
    public void The_manual_lists_every_command_as_the_table_has_it()
    {
        ILookup<string, Command> groups = Declared.Where(IsListed).ToLookup(command => command.Group);
        Assert.Empty(groups.Select(group => group.Key).Except(Sections.Select(section => section.Group)));

        var page = new StringBuilder(Preface);
        page.AppendJoin(", ", Sections.Select(section => $"[{section.Heading}](#{Anchor(section.Heading)})"))
            .Append('\n');
        foreach ((string group, string heading) in Sections)
        {
            page.Append("\n## " + heading + "\n\n| Command | Arguments | Summary |\n|---|---|---|\n")
                .AppendJoin("", groups[group].OrderBy(command => command.Title, StringComparer.Ordinal).Select(Row));
        }

        Repository.ExpectGenerated("docs/commands.md", page.ToString());
    }

    // A name that only leads to subcommands gives way to them.
    private static bool IsListed(Command command) =>
        !command.Name.EndsWith("|help", StringComparison.Ordinal) && (command.Subcommands is null
            || command.Accepts(1));

    private static string Anchor(string heading) => heading.ToLowerInvariant().Replace(' ', '-');

    private static string Row(Command command)
    {
        string arguments = command.Syntax.Length == 0 ? "" : $"`{command.Syntax.Replace("|", @"\|")}`";
        string condition = command.Has(CommandTraits.TestOnly) ? " It needs `test-commands yes`." : "";
        return $"| `{command.Title}` | {arguments} | {command.Summary}{condition} |\n";
    }
}
