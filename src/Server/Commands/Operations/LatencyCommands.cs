using System.Globalization;
using System.Numerics;
using System.Text;
using RespLru.Diagnostics;
using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Protocol;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

internal sealed class LatencyCommands(LatencyMonitor latency, ServerStats serverStats)
{
    private const CommandTraits Report = Admin | NoScript | AnyState;
    private const int GraphColumns = 60;

    public CommandFamily Family => new("server", AclCategories.None,
    [
        Command.Container("latency", "2.8.13", "Tells how long commands take."),
        new("latency|latest", "2.8.13", 2, Report, NoKeys, "", "Gives each event's latest and worst spike.", Latest),
        new("latency|history", "2.8.13", 3, Report, NoKeys, "event", "Gives an event's recent spikes.", History),
        new("latency|graph", "2.8.13", 3, Report, NoKeys, "event", "Draws an event's recent spikes.", Graph),
        new("latency|doctor", "2.8.13", 2, Report, NoKeys, "", "Sums up the spikes in words.", Doctor),
        new("latency|reset", "2.8.13", -2, Report, NoKeys, "[event [event ...]]",
            "Forgets the spikes of some events, or of all.", Reset),
        new("latency|histogram", "7.0.0", -2, Report, NoKeys, "[command [command ...]]",
            "Counts the calls that took up to 1, 2, 4 and more microseconds.", Histogram),
    ]);

    private void Latest(CommandContext context) => context.Reply.ArrayOf(latency.Events, named =>
    {
        context.Reply.Array(4);
        context.Reply.Bulk(named.Key);
        context.Reply.Integer(named.Value.Spikes[^1].UnixSeconds);
        context.Reply.Integer(named.Value.Spikes[^1].Milliseconds);
        context.Reply.Integer(named.Value.WorstMilliseconds);
    });

    private void History(CommandContext context) => context.Reply.ArrayOf(
        latency.Events.GetValueOrDefault(context.Text(2))?.Spikes ?? [],
        spike => context.Reply.ArrayOf([spike.UnixSeconds, spike.Milliseconds], context.Reply.Integer));

    private void Graph(CommandContext context)
    {
        LatencyHistory history = latency.Events.GetValueOrDefault(context.Text(2))
            ?? throw new CommandException($"ERR No samples available for event '{Errors.Quote(context[2])}'");
        long high = history.Spikes.Max(spike => spike.Milliseconds);
        long low = history.Spikes.Min(spike => spike.Milliseconds);
        var text = new StringBuilder(
            $"{context.Text(2)} - high {high} ms, low {low} ms (all time high {history.WorstMilliseconds} ms)\n");
        foreach ((long unixSeconds, long milliseconds) in history.Spikes)
        {
            string bar = new('#', (int)Math.Max(1, milliseconds * GraphColumns / high));
            long age = (context.Now / 1000) - unixSeconds;
            text.Append(CultureInfo.InvariantCulture, $"{age,6} s ago {bar} {milliseconds} ms\n");
        }

        context.Reply.Verbatim(text.ToString());
    }

    private void Doctor(CommandContext context)
    {
        long threshold = context.Settings.LatencyMonitorThresholdMilliseconds;
        string spikes = string.Concat(latency.Events.Select(named =>
            $"{named.Key}: {named.Value.Spikes.Count} recent spikes, "
            + $"the worst of {named.Value.WorstMilliseconds} ms.\n"));
        context.Reply.Verbatim(
            spikes.Length > 0 ? spikes + "SLOWLOG GET names the commands.\n"
            : threshold > 0 ? $"No command has taken {threshold} ms or more.\n"
            : "Latency monitoring is disabled. Enable it with CONFIG SET latency-monitor-threshold <milliseconds>.\n");
    }

    private void Reset(CommandContext context)
    {
        SortedDictionary<string, LatencyHistory> events = latency.Events;
        string[] names = [.. context.Count == 2 ? events.Keys : context.TextsFrom(2)];
        context.Reply.Integer(names.Count(events.Remove));
    }

    private void Histogram(CommandContext context)
    {
        var names = new HashSet<string>(context.TextsFrom(2), StringComparer.OrdinalIgnoreCase);
        ReplyWriter reply = context.Reply;
        int mark = reply.Mark;
        int written = 0;
        foreach ((Command command, CommandStats stats) in serverStats.Used)
        {
            bool isWanted = names.Count == 0 || names.Overlaps([command.Name, (command.Parent ?? command).Name]);
            if (isWanted && stats.Latencies is { } latencies)
            {
                reply.Bulk(command.Name);
                WriteDistribution(reply, latencies);
                written++;
            }
        }

        reply.InsertMap(mark, written);
    }

    private static void WriteDistribution(ReplyWriter reply, LatencyHistogram latencies)
    {
        var steps = latencies.Buckets()
            .GroupBy(
                bucket => BitOperations.RoundUpToPowerOf2(
                    (ulong)Math.Max(1, Math.Ceiling(StopwatchTicks.ToMicroseconds(bucket.Ticks)))),
                bucket => bucket.Count)
            .ToList();
        reply.Map(2);
        reply.Field("calls", latencies.Count);
        reply.Bulk("histogram_usec");
        reply.Map(steps.Count);
        long calls = 0;
        foreach (IGrouping<ulong, long> step in steps)
        {
            calls += step.Sum();
            reply.Integer((long)step.Key);
            reply.Integer(calls);
        }
    }
}
