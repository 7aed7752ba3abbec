using Microsoft.Extensions.Logging;
using RespLru.Blocking;
using RespLru.Cluster;
using RespLru.Configuration;
using RespLru.Diagnostics;
using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Network;
using RespLru.Network.Tls;
using RespLru.Persistence;
using RespLru.Persistence.Log;
using RespLru.Protocol;
using RespLru.PubSub;
using RespLru.Replication;
using RespLru.Scripting;
using RespLru.Security;
using RespLru.Storage;
using RespLru.Testing;
using RespLru.Tracking;
using RespLru.Transactions;

namespace RespLru.Hosting;

/// <summary>The one place that builds a server: floor by floor, giving each part what it needs.</summary>
/// <remarks>
/// Only the code that hosts a server sees this class, and only on the loop's thread. A part must be cheap to make, and
/// should put off any real work until it is used, because tests start thousands of servers.
/// </remarks>
internal sealed class ServerParts : IDisposable
{
    private readonly Poller _poller;

    /// <param name="options">What it starts from.</param>
    /// <param name="alarmRang">Hears that a time provider other than the system's has reached a deadline.</param>
    public ServerParts(StartOptions options, Action alarmRang)
    {
        Settings = options.Settings;
        Log = options.Logger;
        _poller = options.CreatePoller();

        // The engine.
        Clock = new ServerClock(options.TimeProvider, alarmRang);
        Keyspace = new Keyspace(Settings.Databases, options.Seed);
        Stats = new ServerStats(Settings, Keyspace, Commands, Clock, Events);
        Clients = new ClientList(Settings, Clock, Timers);
        Admission = new Admission(new StandingChecks(Settings, Keyspace.Evictor));
        Dispatcher = new Dispatcher(Keyspace, Commands, Admission, Clients, Clock, Stats, Log);
        Buffers.TrimWanted += milliseconds => Timers.Add(Clock.UnixMilliseconds + milliseconds, Buffers.Trim);
        Effects = new EffectStream(Keyspace, Dispatcher, Buffers);
        ClientFactory = new ClientFactory(Settings, Keyspace, Buffers, Clock, Events, Stats, Clients, Effects);
        Housekeeping = new Housekeeping(Keyspace, Timers, Dispatcher);
        Events.SettingsChanged += ApplyLimits;

        // The network.
        Loop = new EventLoop(_poller, Dispatcher, Clients, Housekeeping, Clock, Stats, Log);
        Connections = new ConnectionServices(
            Settings, Loop, Dispatcher, Commands, ClientFactory, Keyspace, Timers, Buffers, Stats, Log);
        Tls = new TlsServices(Settings, _poller, Loop, Timers, Clock, Events, Log);
        Acceptor = new Acceptor(_poller, Connections, Tls, Clients, Clock, Events);

        // The features.
        Blocked = new BlockedClients(Keyspace, Dispatcher, Timers, Stats);
        Pause = new ClientPause(Keyspace, Dispatcher, Admission, Timers);
        Watches = new WatchedKeys(Keyspace, Events);
        Subscriptions = new Subscriptions(Events);
        Events.SettingsChanged += new KeyspaceNotifier(Settings, Keyspace, Dispatcher, Subscriptions).ApplySettings;
        Tracking = new ClientTracking(Settings, Keyspace, Dispatcher, Clients, Events);
        var bridge = new CommandBridge(Keyspace.Evictor, Commands, Dispatcher, Admission, ClientFactory, Buffers);
        Supervisor = new ScriptSupervisor(Settings, bridge, Admission, Loop, Log);
        Scripts = new ScriptCache(Settings, Supervisor, Log, Events);
        Functions = new FunctionRegistry(Settings, Supervisor, Log);
        SnapshotData = new SnapshotData(Settings, Keyspace, Functions, Log);
        Snapshots = new Snapshots(SnapshotData, Loop, Admission, Effects, Clock, Timers, Events);
        AppendOnlyLog = new AppendOnlyLog(
            SnapshotData, Loop, Admission,
            new LogWriter(SnapshotData, Loop, Dispatcher, Effects, Clients, Buffers, Supervisor, IsWritingSnapshot),
            new LogLoader(SnapshotData, Commands, Dispatcher, ClientFactory), Clock, Timers, Events);
        Replication = new ReplicationParts(
            Connections, Tls, Acceptor, SnapshotData, AppendOnlyLog, Effects, Admission, Clients, Blocked, Pause,
            Events);
        Cluster = new ClusterMember(
            Settings, Loop, Replication, new ClusterSessions(Clients, Blocked, Pause, Subscriptions),
            new SlotKeys(Keyspace, Commands, Dispatcher, ClientFactory, Effects));
        Events.SettingsChanged += Cluster.AnnouncePort;
        Router = new SlotRouter(Settings, Cluster, Supervisor);
        Checkpoints = new CheckpointHistory(Settings, Keyspace, Dispatcher, Effects);
        Outages = new Outages(Acceptor, Clients);
        DirectClient = new DirectClient(Commands, Dispatcher, ClientFactory);
        Monitors = new MonitorFeed(Dispatcher, Admission, Clock, Events);
        SlowLog = new SlowLog(Settings, Stats, Events);
        HotKeys = new HotKeys(Keyspace, Dispatcher, Timers);
        Latency = new LatencyMonitor(Settings, Keyspace, Stats);
        ClientDescription = new ClientDescription(Keyspace, Subscriptions, Tracking, Watches);
        AclLog = new AclLog(Settings, Stats, Clock, ClientDescription);
        Users = new UserDirectory(
            Settings, Commands, Clients, Subscriptions, new PermissionCheck(Admission, Dispatcher, AclLog), Events);
        UserStorage = new UserStorage(Settings, Users, Log);
        Memory = new MemoryMeter(Keyspace, Stats, Clients);
        Advice = new LiveAdvice(Settings, Keyspace, Events);

        Commands.Declare(CommandCatalog.Families(this));
        Commands.LimitTo(Settings.RedisVersion);
        Dispatcher.RefreshTime();
        Events.RaiseSettingsChanged();
    }

    public ServerSettings Settings { get; }

    public ILogger Log { get; }

    public BufferPool Buffers { get; } = new();

    public TimerQueue Timers { get; } = new();

    public ServerEvents Events { get; } = new();

    public CommandTable Commands { get; } = new();

    public ServerClock Clock { get; }

    public Keyspace Keyspace { get; }

    public ServerStats Stats { get; }

    public ClientList Clients { get; }

    public Admission Admission { get; }

    public Dispatcher Dispatcher { get; }

    public EffectStream Effects { get; }

    public ClientFactory ClientFactory { get; }

    public Housekeeping Housekeeping { get; }

    public EventLoop Loop { get; }

    public ConnectionServices Connections { get; }

    public TlsServices Tls { get; }

    public Acceptor Acceptor { get; }

    public BlockedClients Blocked { get; }

    public ClientPause Pause { get; }

    public WatchedKeys Watches { get; }

    public Subscriptions Subscriptions { get; }

    public ClientTracking Tracking { get; }

    public ScriptSupervisor Supervisor { get; }

    public ScriptCache Scripts { get; }

    public FunctionRegistry Functions { get; }

    public SnapshotData SnapshotData { get; }

    public Snapshots Snapshots { get; }

    public AppendOnlyLog AppendOnlyLog { get; }

    public ReplicationParts Replication { get; }

    public ClusterMember Cluster { get; }

    public SlotRouter Router { get; }

    public CheckpointHistory Checkpoints { get; }

    public Outages Outages { get; }

    public DirectClient DirectClient { get; }

    public MonitorFeed Monitors { get; }

    public SlowLog SlowLog { get; }

    public HotKeys HotKeys { get; }

    public LatencyMonitor Latency { get; }

    public ClientDescription ClientDescription { get; }

    public AclLog AclLog { get; }

    public UserDirectory Users { get; }

    public UserStorage UserStorage { get; }

    public MemoryMeter Memory { get; }

    public LiveAdvice Advice { get; }

    /// <summary>Removes all keys, scripts and functions, ends a pause, and clears the statistics.</summary>
    public void Reset()
    {
        DirectClient.Reset();
        Keyspace.Flush(null);
        Scripts.Flush();
        Functions.Flush();
        Effects.Name(0)?.Add("FLUSHALL"u8);
        Effects.Name(0)?.Add("FUNCTION"u8).Add("FLUSH"u8);
        Effects.Publish();
        Pause.End();
        HotKeys.Reset();
        Keyspace.RestartRandom();
        Events.RaiseStatsReset();
    }

    public void Dispose()
    {
        Loop.Close();
        Acceptor.Dispose();
        Clients.CloseAll();
        Events.RaiseStopped();
        Tls.Dispose();
        _poller.Dispose();
        Clock.Dispose();
        Keyspace.Dispose();
        Buffers.Dispose();
    }

    private bool IsWritingSnapshot() => Snapshots.IsSavingInBackground || AppendOnlyLog.IsRewriting;

    private void ApplyLimits()
    {
        Keyspace.Policy = Settings.MaxMemoryPolicy;
        Keyspace.Evictor.SetLimits(Settings.EnforcedLimits.MaxMemory, Settings.EnforcedLimits.MaxKeys);
        Clients.ApplySettings();
    }
}
