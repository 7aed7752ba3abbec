using RespLru.Diagnostics;
using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Protocol;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

/// <summary>HOTKEYS: which keys take the most processor time and traffic.</summary>
internal sealed class HotKeyCommands(HotKeys hotKeys, Dispatcher dispatcher)
{
    private const int LastSlot = 16383;

    public CommandFamily Family => new("server", AclCategories.None,
    [
        Command.Container("hotkeys", "8.6.0", "Finds the keys that cost the most."),
        new("hotkeys|start", "8.6.0", -2, Admin | NoScript, NoKeys,
            "METRICS count [CPU] [NET] [COUNT k] [DURATION seconds] [SAMPLE ratio]", "Starts tracking keys.", Start),
        new("hotkeys|stop", "8.6.0", 2, Admin | NoScript, NoKeys, "", "Stops tracking, and keeps the results.", Stop),
        new("hotkeys|get", "8.6.0", 2, Admin | NoScript, NoKeys, "", "Gives the costliest keys so far.", Get),
        new("hotkeys|reset", "8.6.0", 2, Admin | NoScript, NoKeys, "", "Forgets the results.", Reset),
    ]);

    /// <summary>Returns what to track, and the position of the next option.</summary>
    private static (bool Time, bool Traffic, int End) ParseMetrics(CommandContext context)
    {
        if (context.Count < 4 || !context.Is(2, "metrics"u8))
        {
            throw new CommandException("ERR METRICS parameter is required");
        }

        int end = 4 + (int)context.Integer(3, 1, 2, "ERR METRICS count must be > 0 and <= 2");
        if (end > context.Count)
        {
            throw new CommandException("ERR METRICS count does not match number of metric types provided");
        }

        (bool time, bool traffic) = (Names("CPU"), Names("NET"));
        return time || traffic
            ? (time, traffic, end)
            : throw new CommandException("ERR METRICS no valid metrics passed. Supported: CPU|NET");

        bool Names(string metric) =>
            context.TextsFrom(4).Take(end - 4)
                .Count(word => word.Equals(metric, StringComparison.OrdinalIgnoreCase)) switch
            {
                0 => false,
                1 => true,
                _ => throw new CommandException($"ERR METRICS {metric} defined more than once!"),
            };
    }

    private static void WriteKeys(ReplyWriter reply, string name, List<(byte[] Key, long Weight)> keys, bool isTime)
    {
        reply.Bulk(name);
        reply.Array(2 * keys.Count);
        foreach ((byte[] key, long weight) in keys)
        {
            reply.Bulk(key);
            reply.Integer(isTime ? (long)StopwatchTicks.ToMicroseconds(weight) : weight);
        }
    }

    private void Start(CommandContext context)
    {
        if (hotKeys.IsActive)
        {
            throw new CommandException("ERR hotkey tracking session already in progress");
        }

        (bool time, bool traffic, int first) = ParseMetrics(context);
        (long count, long seconds, long ratio) = (10, 0, 1);
        for (int i = first; i < context.Count; i += 2)
        {
            switch (i + 1 < context.Count ? context.Text(i).ToUpperInvariant() : "")
            {
                case "COUNT":
                    count = context.Integer(i + 1, 1, 64, "ERR COUNT must be between 1 and 64");
                    break;
                case "DURATION":
                    seconds = context.Integer(i + 1, 1, 1_000_000, "ERR DURATION must be between 1 and 1000000");
                    break;
                case "SAMPLE":
                    ratio = context.Integer(i + 1, 1, int.MaxValue, "ERR SAMPLE ratio must be positive");
                    break;
                case "SLOTS":
                    throw new CommandException(context.Settings.Cluster.IsEnabled
                        ? "ERR SLOTS is not supported: HOTKEYS tracks all the keys of a node"
                        : "ERR SLOTS parameter cannot be used in non-cluster mode");
                default:
                    throw Errors.Syntax();
            }
        }

        var session = new HotKeySession(dispatcher)
        {
            ByTime = time ? new HeavyKeys() : null,
            ByTraffic = traffic ? new HeavyKeys() : null,
            KeysToReport = (int)count,
            SampleRatio = (int)ratio,
        };
        hotKeys.Start(session, seconds);
        context.Reply.Ok();
    }

    private void Stop(CommandContext context)
    {
        if (hotKeys.IsActive)
        {
            hotKeys.Stop();
            context.Reply.Ok();
        }
        else
        {
            context.Reply.Null();
        }
    }

    private void Reset(CommandContext context)
    {
        if (hotKeys.IsActive)
        {
            throw new CommandException("ERR hotkey tracking session in progress, stop tracking first");
        }

        hotKeys.Reset();
        context.Reply.Ok();
    }

    private void Get(CommandContext context)
    {
        ReplyWriter reply = context.Reply;
        if (hotKeys.Session is not { } session)
        {
            reply.Null();
            return;
        }

        HotKeys.Reading elapsed = hotKeys.Elapsed;
        reply.Array(1);
        reply.Map(7 + (session.ByTime is null ? 0 : 3) + (session.ByTraffic is null ? 0 : 2));
        reply.Field("tracking-active", hotKeys.IsActive ? 1 : 0);
        reply.Field("sample-ratio", session.SampleRatio);
        reply.Bulk("selected-slots");
        reply.Array(1);
        reply.ArrayOf<long>([0, LastSlot], reply.Integer);
        reply.Field("all-commands-all-slots-us", (long)StopwatchTicks.ToMicroseconds(session.TotalTicks));
        reply.Field("net-bytes-all-commands-all-slots", session.TotalBytes);
        reply.Field("collection-start-time-unix-ms", hotKeys.StartedAt);
        reply.Field("collection-duration-ms", elapsed.Milliseconds);
        if (session.ByTime is not null)
        {
            reply.Field("total-cpu-time-user-ms", (long)elapsed.User.TotalMilliseconds);
            reply.Field("total-cpu-time-sys-ms", (long)elapsed.System.TotalMilliseconds);
        }

        if (session.ByTraffic is not null)
        {
            reply.Field("total-net-bytes", session.SampledBytes);
        }

        if (session.ByTime is { } byTime)
        {
            WriteKeys(reply, "by-cpu-time-us", byTime.Heaviest(session.KeysToReport), isTime: true);
        }

        if (session.ByTraffic is { } byTraffic)
        {
            WriteKeys(reply, "by-net-bytes", byTraffic.Heaviest(session.KeysToReport), isTime: false);
        }
    }
}
