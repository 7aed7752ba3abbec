using System.Collections.Immutable;
using RespLru.Eviction;

namespace RespLru.Configuration;

/// <summary>The current value of every directive. Only the loop thread touches it once the server runs.</summary>
/// <remarks>Values are replaced, never changed in place, so <see cref="Clone"/> is a true snapshot.</remarks>
internal sealed class ServerSettings
{
    private const long Megabyte = 1024 * 1024;

    private static readonly SavePoint[] RedisSaveSchedule = [new(3600, 1), new(300, 100), new(60, 10_000)];

    // These are null until they are given, so that it does not matter where the defaults directive stands.
    private DefaultSet? _defaults;
    private MaxMemoryPolicy? _maxMemoryPolicy;
    private IReadOnlyList<SavePoint>? _saveSchedule;

    /// <summary>The defaults that the program's name implies.</summary>
    public DefaultSet ProgramDefaults { get; init; }

    public DefaultSet Defaults
    {
        get => _defaults ?? ProgramDefaults;
        set => _defaults = value;
    }

    public bool Daemonize { get; set; }

    public Supervisor Supervised { get; set; } = Supervisor.No;

    /// <summary>True when the program really has a service manager to report to.</summary>
    public bool IsSupervised { get; set; }

    public SignalShutdown ShutdownOnSigterm { get; set; }

    public SignalShutdown ShutdownOnSigint { get; set; }

    public int Port { get; set; } = 6379;

    /// <summary>Addresses or host names. <c>*</c> and <c>::*</c> mean all; a leading dash marks one optional.</summary>
    /// <summary>Clients try ::1 first for "localhost", and Windows takes two seconds to refuse them.</summary>
    public IReadOnlyList<string> Bind { get; set; } = ["127.0.0.1", "-::1"];

    public int TlsPort { get; set; }

    public TlsSettings Tls { get; set; } = TlsSettings.Default;

    public string UnixSocket { get; set; } = "";

    /// <summary>Mode bits of the socket file, or 0 to leave them to the umask.</summary>
    public int UnixSocketPermissions { get; set; }

    public int TcpBacklog { get; set; } = 511;

    /// <summary>The password last given for the default user, or empty. ACL rules can override it.</summary>
    public byte[] RequirePass { get; set; } = [];

    /// <summary>The path of the file of users, relative to <see cref="Dir"/>, or empty.</summary>
    public string AclFile { get; set; } = "";

    public bool NewUsersHaveAllChannels { get; set; }

    public long AclLogMaxLength { get; set; } = 128;

    /// <summary>The <c>user</c> and <c>rename-command</c> lines, in order.</summary>
    public ImmutableList<ConfigStatement> Statements { get; set; } = [];

    public bool ProtectedMode { get; set; } = true;

    public ClusterSettings Cluster { get; set; } = new();

    public int Databases
    {
        get => Cluster.IsEnabled ? 1 : field;
        set;
    } = 16;

    public int MaxClients { get; set; } = 10_000;

    public int TimeoutSeconds { get; set; }

    public int TcpKeepAliveSeconds { get; set; } = 300;

    public long MaxMemory { get; set; }

    public long MaxKeys { get; set; }

    /// <summary>The limits that this server evicts to. A replica usually has none, and follows its primary.</summary>
    public (long MaxMemory, long MaxKeys) EnforcedLimits =>
        Replication.LeavesEvictionToPrimary ? (0, 0) : (MaxMemory, MaxKeys);

    public bool MaxMemoryAdvice { get; set; }

    public MaxMemoryPolicy MaxMemoryPolicy
    {
        get => _maxMemoryPolicy
            ?? (Defaults == DefaultSet.Redis ? MaxMemoryPolicy.NoEviction : MaxMemoryPolicy.AllKeysLru);
        set => _maxMemoryPolicy = value;
    }

    public long ProtoMaxBulkLength { get; set; } = 512 * Megabyte;

    public long ClientQueryBufferLimit { get; set; } = 1024 * Megabyte;

    public OutputBufferLimit NormalOutputLimit { get; set; }

    public OutputBufferLimit PubSubOutputLimit { get; set; } = new(32 * Megabyte, 8 * Megabyte, 60);

    public OutputBufferLimit ReplicaOutputLimit { get; set; } = new(256 * Megabyte, 64 * Megabyte, 60);

    public ReplicationSettings Replication { get; set; } = new();

    public CommandAccess EnableDebugCommand { get; set; }

    public CommandAccess EnableProtectedConfigs { get; set; }

    public RedisVersion RedisVersion { get; set; } = RedisVersion.Newest;

    public bool TestCommands { get; set; }

    public int MaxCheckpoints { get; set; } = 1024;

    public KeyspaceEvents NotifyKeyspaceEvents { get; set; }

    /// <summary>Negative turns the slow log off.</summary>
    public long SlowlogThresholdMicroseconds { get; set; } = 10_000;

    public long SlowlogMaxLength { get; set; } = 128;

    public int SlowlogMaxWords { get; set; } = 32;

    public long SlowlogMaxWordBytes { get; set; } = 128;

    public long LatencyMonitorThresholdMilliseconds { get; set; }

    public bool LatencyTracking { get; set; } = true;

    public IReadOnlyList<double> LatencyTrackingInfoPercentiles { get; set; } = [50, 99, 99.9];

    public long BusyReplyThresholdMilliseconds { get; set; } = 5000;

    public long LuaMemoryLimitBytes { get; set; } = 512 * Megabyte;

    public long TrackingTableMaxKeys { get; set; } = 1_000_000;

    /// <summary>An absolute path. The process's working directory never changes, since servers share it.</summary>
    public string Dir { get; set; } = Environment.CurrentDirectory;

    public string DbFileName { get; set; } = "dump.rdb";

    public IReadOnlyList<SavePoint> SaveSchedule
    {
        get => _saveSchedule ?? (Defaults == DefaultSet.Redis ? RedisSaveSchedule : []);
        set => _saveSchedule = value;
    }

    public bool AppendOnly { get; set; }

    public string AppendFileName { get; set; } = "appendonly.aof";

    public string AppendDirName { get; set; } = "appendonlydir";

    public AppendFsync AppendFsync { get; set; }

    public bool NoAppendFsyncOnRewrite { get; set; }

    public int AutoAofRewritePercentage { get; set; } = 100;

    public long AutoAofRewriteMinSize { get; set; } = 64 * Megabyte;

    public bool AofUseRdbPreamble { get; set; } = true;

    public bool AofTimestampEnabled { get; set; }

    public bool AofLoadTruncated { get; set; } = true;

    public long AofLoadCorruptTailMaxSize { get; set; }

    public bool RdbCompression { get; set; } = true;

    public bool RdbChecksum { get; set; } = true;

    public bool StopWritesOnBgsaveError { get; set; } = true;

    public long StreamNodeMaxEntries { get; set; } = 100;

    public long StreamNodeMaxBytes { get; set; } = 4096;

    public int StreamIdempotenceSeconds { get; set; } = 100;

    public int StreamIdempotenceMaxIds { get; set; } = 100;

    public long HllSparseMaxBytes { get; set; } = 3000;

    public LogVerbosity LogLevel { get; set; } = LogVerbosity.Notice;

    /// <summary>Empty for standard output.</summary>
    public string LogFile { get; set; } = "";

    public string PidFile { get; set; } = "";

    /// <summary>The absolute path of the file that the server started from, or empty.</summary>
    public string ConfigFile { get; set; } = "";

    /// <summary>What was given for directives that have no effect here, by name.</summary>
    public ImmutableDictionary<string, string> InertValues { get; set; } = ImmutableDictionary<string, string>.Empty;

    public ServerSettings Clone() => (ServerSettings)MemberwiseClone();
}
