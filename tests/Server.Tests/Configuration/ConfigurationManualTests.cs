using System.Text;
using RespLru.Configuration;
using RespLru.Configuration.Directives;
using RespLru.Tests.Support;

namespace RespLru.Tests.Configuration;

public sealed class ConfigurationManualTests
{
    private const string Page = "docs/configuration.md";
    private const string Marker =
        "<!-- The rest is generated from the table of directives by ConfigurationManualTests. -->";

    private static readonly ServerSettings Defaults = new() { Dir = "." };

    [Fact]
    public void The_manual_lists_every_directive_as_the_table_has_it()
    {
        StringBuilder page = new(File.ReadAllText(Repository.PathOf(Page)).Split(Marker)[0] + Marker + "\n");
        foreach ((string heading, Directive[] directives) in AppliedDirectives.Sections)
        {
            page.Append("\n## " + heading + "\n\n").Append(Table(
                ["Directive", "Value", "Default", "CONFIG SET", "Effect"],
                directives.Select(entry =>
                    new[] { Names(entry), Hint(entry), Default(entry), Access(entry), entry.Summary })));
        }

        page.Append("\n## Refused\n\nAnything but the value that turns one of these off stops start-up, ")
            .Append("or fails CONFIG SET.\n\n")
            .Append(Table(
                ["Directives", "Why"],
                RefusedDirectives.All.GroupBy(entry => entry.Summary)
                    .Select(group => new[] { string.Join(", ", group.Select(Names)), group.Key })))
            .Append("\n## Accepted without effect\n\nThese tune things that this server does not have. ")
            .Append("They are checked, and CONFIG GET reads them back.\n")
            .Append("Setting one in the first table logs a warning at start.\n\n")
            .Append(Table(
                ["Directive", "Instead"],
                DirectiveTable.All.Where(entry => entry is { Effect: DirectiveEffect.Inert, Summary.Length: > 0 })
                    .Select(entry => new[] { Names(entry), entry.Summary })))
            .Append('\n')
            .Append(Table(
                ["Subject", "Directives"],
                InertDirectives.Sections.Select(section => new[]
                {
                    section.Heading,
                    string.Join(", ", section.Directives.Where(entry => entry.Summary.Length == 0).Select(Names)),
                })));

        Repository.ExpectGenerated(Page, page.ToString());
    }

    private static string Table(string[] headings, IEnumerable<string[]> rows) =>
        Row(headings) + string.Concat(headings.Select(_ => "|---")) + "|\n" + string.Concat(rows.Select(Row));

    private static string Row(string[] cells) => $"| {string.Join(" | ", cells).Replace("*", @"\*")} |\n";

    private static string Names(Directive entry) =>
        $"`{entry.Name}`" + (entry.Alias is null ? "" : $" (`{entry.Alias}`)");

    private static string Hint(Directive entry) => entry.Syntax.Hint.Replace("|", ", ");

    private static string Default(Directive entry) => entry.ReadText(Defaults) is [_, ..] text ? $"`{text}`" : "empty";

    private static string Access(Directive entry) =>
        entry.Has(DirectiveTraits.StartupOnly) ? "no" : entry.Has(DirectiveTraits.Protected) ? "protected" : "yes";
}
