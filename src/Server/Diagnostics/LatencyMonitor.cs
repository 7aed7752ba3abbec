using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Storage;

namespace RespLru.Diagnostics;

/// <summary>The recent spikes of one kind: the worst of each second that had any.</summary>
internal sealed class LatencyHistory
{
    private const int MaxSpikes = 160;

    private readonly List<(long UnixSeconds, long Milliseconds)> _spikes = [];

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<(long UnixSeconds, long Milliseconds)> Spikes => _spikes;

    /// <summary>The worst ever, even if it has left <see cref="Spikes"/>.</summary>
    public long WorstMilliseconds { get; private set; }

    public void Add(long unixSeconds, long milliseconds)
    {
        WorstMilliseconds = Math.Max(WorstMilliseconds, milliseconds);
        if (_spikes is [.., var last] && last.UnixSeconds == unixSeconds)
        {
            _spikes[^1] = (unixSeconds, Math.Max(last.Milliseconds, milliseconds));
            return;
        }

        _spikes.Add((unixSeconds, milliseconds));
        _spikes.RemoveRange(0, Math.Max(0, _spikes.Count - MaxSpikes));
    }
}

/// <summary>Events that took <c>latency-monitor-threshold</c> or longer, by name.</summary>
internal sealed class LatencyMonitor
{
    private readonly ServerSettings _settings;
    private readonly Keyspace _keyspace;

    public LatencyMonitor(ServerSettings settings, Keyspace keyspace, ServerStats stats)
    {
        (_settings, _keyspace) = (settings, keyspace);
        stats.SlowCall += (context, microseconds) =>
            Consider(context.Command.Has(CommandTraits.Fast) ? "fast-command" : "command", microseconds / 1000);
    }

    public SortedDictionary<string, LatencyHistory> Events => field ??= new(StringComparer.Ordinal);

    public void Consider(string eventName, long milliseconds)
    {
        if (_settings.LatencyMonitorThresholdMilliseconds is > 0 and var threshold && milliseconds >= threshold)
        {
            Events.TryAdd(eventName, new LatencyHistory());
            Events[eventName].Add(_keyspace.Now / 1000, milliseconds);
        }
    }
}
