using System.Diagnostics;
using System.Runtime.InteropServices;
using RespLru.Bench.Scenarios;

namespace RespLru.Bench;

/// <summary>Runs scenarios in turn. Tables go to standard output, and progress to standard error.</summary>
internal static class Runner
{
    /// <returns>The exit code: 1 if a measurement failed. A missed target is a result, not a failure.</returns>
    public static int Run(Plan plan, IEnumerable<Scenario> scenarios, DirectoryInfo? charts)
    {
        Console.WriteLine(
            $"{RuntimeInformation.OSDescription}, {RuntimeInformation.OSArchitecture}, "
            + $"{Environment.ProcessorCount} cores. Medians of {plan.Rounds}, data sizes scaled by {plan.Scale}.\n");

        charts?.Create();
        bool failed = false;
        foreach (Scenario scenario in scenarios)
        {
            Peer[] peers = [.. plan.Peers.Where(peer => scenario.Peers.HasFlag(peer.Kind))];
            var table = new Table(scenario.Title, peers);
            long started = Stopwatch.GetTimestamp();
            scenario.Run(new Trial(plan with { Peers = peers }, table));
            if (!table.Metrics.Any() && table.Failures.Count == 0)
            {
                continue;
            }

            Console.Error.WriteLine($"{scenario.Name} took {Stopwatch.GetElapsedTime(started).TotalSeconds:F0} s");
            MarkdownReport.Write(table, Console.Out);
            failed |= table.Failures.Count > 0;
            if (charts is not null)
            {
                RatioChart.Save(table, Path.Combine(charts.FullName, scenario.Name + ".svg"));
            }
        }

        return failed ? 1 : 0;
    }
}
