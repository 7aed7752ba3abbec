namespace RespLru.Bench.Reports;

internal static class MarkdownReport
{
    public static void Write(Table table, TextWriter output)
    {
        (Peer Build, Peer Rival)[] pairs =
            [.. table.Builds.SelectMany(build => table.Peers.Except(table.Builds).Select(rival => (build, rival)))];

        output.WriteLine($"### {table.Title}\n");
        WriteRow(output,
        [
            "", .. table.Peers.Select(peer => peer.Name),
            .. pairs.Select(pair => $"{pair.Build.Name} / {pair.Rival.Name}"), "target",
        ]);
        WriteRow(output, ["---", .. Enumerable.Repeat("--:", table.Peers.Count + pairs.Length), "---"]);
        foreach (Metric metric in table.Metrics)
        {
            WriteRow(output,
            [
                $"{metric.Label} ({metric.Unit})",
                .. table.Peers.Select(peer => Format(table.Median(metric, peer))),
                .. pairs.Select(pair => Format(table.Ratio(metric, pair.Build, pair.Rival))),
                string.Join("; ", metric.Targets.Select(target => Verdict(table, metric, target))),
            ]);
        }

        output.WriteLine();
        foreach (string failure in table.Failures.Distinct())
        {
            output.WriteLine($"    {failure.ReplaceLineEndings(" ")}\n");
        }
    }

    private static string Verdict(Table table, Metric metric, Target target)
    {
        IEnumerable<string> verdicts =
            from build in table.Builds
            let met = table.Meets(metric, build, target)
            where met is not null
            select (table.Builds.Count > 1 ? build.Name + " " : "") + (met.Value ? "met" : "**missed**");
        string rival = target.Peer is { } kind ? $" × {table.Rival(kind)?.Name ?? kind.ToString()}" : "";
        return string.Join(", ", verdicts.Prepend($"{target}{rival}"));
    }

    private static string Format(double? figure) => figure switch
    {
        null => "",
        >= 100 => $"{figure:N0}",
        >= 10 => $"{figure:F1}",
        _ => $"{figure:F2}",
    };

    private static void WriteRow(TextWriter output, string[] cells) =>
        output.WriteLine($"| {string.Join(" | ", cells)} |");
}
