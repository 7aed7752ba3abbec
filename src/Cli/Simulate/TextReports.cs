using System.Globalization;
using System.Text;
using Spectre.Console;
using Cell = Spectre.Console.Text;

namespace RespLru.Cli.Simulate;

/// <summary>Hit ratios as a terminal table, and a simulation as CSV.</summary>
internal static class TextReports
{
    /// <summary>Keeps a name from steering the terminal, or from making the chart invalid XML.</summary>
    public static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(
        rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune));

    public static IAnsiConsole ConsoleOn(TextWriter writer)
    {
        var target = new AnsiConsoleOutput(writer);
        var settings = new AnsiConsoleSettings { Out = target, Enrichment = new() { UseDefaultEnrichers = false } };
        settings.Ansi = target.IsTerminal ? AnsiSupport.Detect : AnsiSupport.No;
        settings.Interactive = target.IsTerminal ? InteractionSupport.Yes : InteractionSupport.No;
        return AnsiConsole.Create(settings);
    }

    /// <summary>Writes a row for each size, with the best setting in green.</summary>
    public static void WriteTable(HitRatios ratios, TextWriter output, int decimals = 2)
    {
        Table table = new Table().Border(TableBorder.Simple);
        foreach (string name in ratios.Curves.Select(curve => curve.Name).Prepend(ratios.Sizes[0].Directive))
        {
            table.AddColumn(new TableColumn(new Cell(name)).RightAligned());
        }

        foreach ((int row, CacheSize size) in ratios.Sizes.Index())
        {
            double most = ratios.Curves.Where(curve => curve.IsSetting).Max(curve => curve.Percents[row]);
            table.AddRow(ratios.Curves
                .Select(curve => new Cell(
                    curve.Percents[row].ToString($"F{decimals}", CultureInfo.InvariantCulture),
                    curve.IsSetting && curve.Percents[row] == most ? new Style(Color.Green) : Style.Plain))
                .Prepend(new Cell($"{size}")));
        }

        // A console that is too narrow would break the figures across lines.
        IAnsiConsole console = ConsoleOn(output);
        console.Profile.Width = Math.Max(console.Profile.Width, 120);
        console.Write(table);
    }

    public static void WriteCsv(Simulation simulation, TextWriter output)
    {
        Trace trace = simulation.Trace;
        output.WriteLine("policy,size,reads,hits,hit_ratio"
            + (trace.HasSizes ? ",bytes_read,bytes_hit,byte_hit_ratio" : ""));
        foreach (SimulatedPolicy policy in simulation.Policies)
        {
            foreach (CacheSize size in simulation.Sizes)
            {
                Hits hits = simulation.Hits(policy, size);
                output.WriteLine($"{policy.Name},{size.Amount},{Ratio(trace.Reads, hits.Reads)}"
                    + (trace.HasSizes ? $",{Ratio(trace.BytesRead, hits.Bytes)}" : ""));
            }
        }

        static string Ratio(long all, long hit) => FormattableString.Invariant($"{all},{hit},{(double)hit / all:F6}");
    }
}
