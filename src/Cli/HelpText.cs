using System.Text;
using RespLru.Configuration;
using RespLru.Configuration.Directives;

namespace RespLru.Cli;

/// <summary>The output of <c>--help</c>, made from the table of directives.</summary>
internal static class HelpText
{
    private const int Width = 100;

    public static string Build()
    {
        StringBuilder help = new("""
            A Redis-compatible cache server with exact LRU eviction.

            Usage: resplru [redis.conf | -] [--directive value ...]
                   resplru cluster --help
                   resplru simulate --help
                   resplru advise --help
                   resplru --help | --version

            Examples: resplru --port 7777 --maxmemory 256mb
                      resplru /etc/redis/redis.conf --loglevel warning

            Flags override the file, and - reads the file from standard input.
            Sizes take the units k, kb, m, mb, g and gb.


            """);
        ServerSettings defaults = new() { Dir = "." };
        foreach ((string heading, Directive[] directives) in AppliedDirectives.Sections)
        {
            help.AppendLine(heading + ":");
            foreach (Directive directive in directives)
            {
                string initial = directive.ReadText(defaults) is { Length: > 0 } text ? $" Default: {text}" : "";
                Wrap(help, "  ", $"--{directive.Name} <{directive.Syntax.Hint.Replace("|", " | ")}>");
                Wrap(help, "      ", directive.Summary + initial);
            }

            help.AppendLine();
        }

        Wrap(help, "", $"Refused unless off: {string.Join(", ", RefusedDirectives.All.Select(entry => entry.Name))}.");
        Wrap(help, "", "Redis's other directives are accepted and have no effect.");
        return help.ToString();
    }

    private static void Wrap(StringBuilder help, string indent, string text)
    {
        while (indent.Length + text.Length > Width)
        {
            int end = text.LastIndexOf(' ', Width - indent.Length);
            help.Append(indent).AppendLine(text[..end]);
            text = text[(end + 1)..];
        }

        help.Append(indent).AppendLine(text);
    }
}
