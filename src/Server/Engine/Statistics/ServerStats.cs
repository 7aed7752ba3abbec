using RespLru.Configuration;
using RespLru.Platform;
using RespLru.Storage;

namespace RespLru.Engine.Statistics;

/// <summary>The counters behind INFO that the loop and the dispatcher keep.</summary>
internal sealed class ServerStats
{
    private readonly ServerSettings _settings;
    private readonly Keyspace _keyspace;
    private readonly CommandTable _commands;
    private long _peakMemory;
    private bool _tracksLatency;

    /// <summary>The least time that the slow log or the latency monitor would record.</summary>
    private long _slowTicks;

    public ServerStats(
        ServerSettings settings, Keyspace keyspace, CommandTable commands, ServerClock clock, ServerEvents events)
    {
        (_settings, _keyspace, _commands) = (settings, keyspace, commands);
        StartedAt = clock.UnixMilliseconds;
        StartupMemory = keyspace.UsedMemory;
        ErrorWritten = Errors.Count;
        events.SettingsChanged += ApplySettings;
        events.StatsReset += Reset;
    }

    /// <summary>Gives the microseconds of a command that the slow log or the latency monitor may want.</summary>
    public event Action<CommandContext, long>? SlowCall;

    /// <summary>In Unix milliseconds.</summary>
    public long StartedAt { get; }

    /// <summary>Tells this run of the server from any other.</summary>
    public string RunId => field ??= SecureRandom.Hex(40);

    /// <summary>The memory in use with no keys.</summary>
    public long StartupMemory { get; }

    /// <summary>The most memory that was in use at the end of a turn, or is now.</summary>
    public long PeakMemory => Math.Max(_peakMemory, _keyspace.UsedMemory);

    public TrafficMeter Traffic { get; private set; } = new();

    /// <summary>Takes the text of each error reply.</summary>
    public Action<string> ErrorWritten { get; }

    public ErrorStats Errors { get; } = new();

    public long CommandsProcessed { get; private set; }

    public long ConnectionsReceived { get; set; }

    public long RejectedConnections { get; set; }

    public long InputLimitDisconnections { get; set; }

    public long OutputLimitDisconnections { get; set; }

    public long AuthFailures { get; set; }

    public long CommandsDenied { get; set; }

    public long KeysDenied { get; set; }

    public long ChannelsDenied { get; set; }

    public SlowCalls SlowCalls { get; private set; }

    public long LoopTurns { get; private set; }

    public long Reads { get; private set; }

    public long Writes { get; private set; }

    public long BytesRead { get; private set; }

    public long BytesWritten { get; private set; }

    /// <summary>The commands that have been called or rejected.</summary>
    public IEnumerable<(Command Command, CommandStats Stats)> Used =>
        from command in _commands.All
        where command.Stats is not null
        select (command, Of(command));

    /// <summary>The time spent in commands. That of EXEC or a script is counted in the commands that it ran.</summary>
    public long CommandTicks => Used
        .Where(used => !used.Command.Has(CommandTraits.RunsQueue | CommandTraits.RunsScript))
        .Sum(used => used.Stats.ElapsedTicks);

    public static void CountRejection(Command command) => Of(command).RejectedCalls++;

    public void CountRead(int bytes)
    {
        Reads++;
        BytesRead += bytes;
    }

    public void CountWrite(int bytes)
    {
        Writes++;
        BytesWritten += bytes;
    }

    /// <summary>Counts a finished command, whose request is still in the context. This runs for every GET.</summary>
    public void CountCall(CommandContext context, long elapsedTicks, bool failed)
    {
        CommandStats stats = Of(context.Command);
        stats.Calls++;
        stats.ElapsedTicks += elapsedTicks;
        stats.FailedCalls += failed ? 1 : 0;
        CommandsProcessed++;
        context.Client.Sender.CallCount++;
        if (_tracksLatency)
        {
            (stats.Latencies ??= new LatencyHistogram()).Record(elapsedTicks);
        }

        if (elapsedTicks >= _slowTicks)
        {
            SlowCall?.Invoke(context, (long)StopwatchTicks.ToMicroseconds(elapsedTicks));
        }
    }

    public void CountSlowCall(Command command, long microseconds)
    {
        SlowCalls = SlowCalls.With(microseconds);
        Of(command).SlowCalls = Of(command).SlowCalls.With(microseconds);
    }

    public void EndTurn()
    {
        LoopTurns++;
        _peakMemory = PeakMemory;
        Traffic.Sample(_keyspace.Now, new Traffic(CommandsProcessed, BytesRead, BytesWritten, LoopTurns));
    }

    private static CommandStats Of(Command command) => command.Stats ??= new CommandStats();

    private void ApplySettings()
    {
        ServerSettings settings = _settings;
        _tracksLatency = settings.LatencyTracking;
        double microseconds = Math.Min(
            settings.SlowlogThresholdMicroseconds >= 0 ? settings.SlowlogThresholdMicroseconds : double.MaxValue,
            settings.LatencyMonitorThresholdMilliseconds > 0
                ? settings.LatencyMonitorThresholdMilliseconds * 1000.0
                : double.MaxValue);
        _slowTicks = StopwatchTicks.FromMicroseconds(microseconds);
    }

    private void Reset()
    {
        foreach (Command command in _commands.All)
        {
            command.Stats = null;
        }

        _keyspace.Stats = new KeyspaceStats();
        Errors.Clear();
        SlowCalls = default;
        Traffic = new TrafficMeter();
        _peakMemory = CommandsProcessed = ConnectionsReceived = RejectedConnections = 0;
        InputLimitDisconnections = OutputLimitDisconnections = AuthFailures = 0;
        CommandsDenied = KeysDenied = ChannelsDenied = 0;
        LoopTurns = Reads = Writes = BytesRead = BytesWritten = 0;
    }
}
