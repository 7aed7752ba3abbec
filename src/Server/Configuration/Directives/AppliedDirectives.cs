using RespLru.Eviction;
using RespLru.Values.Streams;
using static RespLru.Configuration.Directives.Directive;
using static RespLru.Configuration.Directives.DirectiveTraits;

namespace RespLru.Configuration.Directives;

/// <summary>The directives that take effect, under the headings of <c>--help</c> and the manual.</summary>
internal static class AppliedDirectives
{
    private const long MinBufferBytes = 1024 * 1024;

    public static IReadOnlyList<(string Heading, Directive[] Directives)> Sections { get; } =
    [
        ("Network", Network()),
        ("Security", Security()),
        ("TLS", TlsDirectives.All()),
        ("Memory and eviction", Memory()),
        ("Clients", Clients()),
        ("Snapshots", Snapshots()),
        ("Append-only log", LogDirectives.All()),
        ("Cluster mode", ClusterDirectives.All()),
        ("Starting and stopping", ProcessDirectives.All()),
        ("Replication", ReplicationDirectives.Create()),
        ("Logs and diagnostics", Diagnostics()),
        ("Testing", Testing()),
    ];

    private static Directive[] Network() =>
    [
        OfProperty("port", Syntax.Int32(max: ushort.MaxValue), s => s.Port, (s, v) => s.Port = v,
            "The TCP port. 0 is none, which leaves only tls-port and the Unix socket."),
        OfProperty("bind", SpecialSyntax.Addresses, s => s.Bind, (s, v) => s.Bind = v,
            "Addresses to listen on. * is every IPv4 address and ::* every IPv6 one. "
            + "One with a leading - is skipped if the machine lacks it."),
        OfProperty("unixsocket", Syntax.Path, s => s.UnixSocket, (s, v) => s.UnixSocket = v,
            "A Unix socket to listen on as well.", StartupOnly),
        OfProperty("unixsocketperm", SpecialSyntax.FileMode, s => s.UnixSocketPermissions,
            (s, v) => s.UnixSocketPermissions = v, "The socket file's mode. 0 leaves it to the umask.", StartupOnly),
        OfProperty("tcp-backlog", Syntax.Int32(), s => s.TcpBacklog, (s, v) => s.TcpBacklog = v,
            "How many connections may wait to be accepted.", StartupOnly),
        OfProperty("tcp-keepalive", Syntax.Int32(), s => s.TcpKeepAliveSeconds, (s, v) => s.TcpKeepAliveSeconds = v,
            "Seconds of silence before a new connection is probed. 0 is never."),
    ];

    private static Directive[] Security() =>
    [
        new("requirepass", Syntax.Text, s => s.RequirePass, (s, v) => s.RequirePass = v)
        {
            Summary = "The default user's password, for AUTH or HELLO. Empty is none.",
            Traits = Secret,
        },
        OfStatement(ConfigStatement.User, "name rule ...", "A user, with the rules of ACL SETUSER."),
        OfProperty("aclfile", Syntax.Path, s => s.AclFile, (s, v) => s.AclFile = v,
            "A file of user lines, in place of any here, for ACL LOAD and ACL SAVE.", StartupOnly),
        OfProperty("acl-pubsub-default", Syntax.Choice([true, false], all => all ? "allchannels" : "resetchannels"),
            s => s.NewUsersHaveAllChannels, (s, v) => s.NewUsersHaveAllChannels = v,
            "Whether a new user starts with every channel or with none."),
        OfProperty("acllog-max-len", Syntax.Int64(), s => s.AclLogMaxLength, (s, v) => s.AclLogMaxLength = v,
            "How many entries ACL LOG keeps."),
        OfStatement(ConfigStatement.RenameCommand, "command name",
            "Gives a command another name. An empty name removes it."),
        OfProperty("protected-mode", Syntax.YesNo, s => s.ProtectedMode, (s, v) => s.ProtectedMode = v,
            "While the default user has no password, serves only clients on this machine."),
        OfProperty("enable-debug-command", Syntax.Choice<CommandAccess>(), s => s.EnableDebugCommand,
            (s, v) => s.EnableDebugCommand = v, "Who may run DEBUG.", StartupOnly),
        OfProperty("enable-protected-configs", Syntax.Choice<CommandAccess>(), s => s.EnableProtectedConfigs,
            (s, v) => s.EnableProtectedConfigs = v, "Who may change dir and dbfilename with CONFIG SET.", StartupOnly),
    ];

    private static Directive[] Memory() =>
    [
        OfProperty("maxmemory", Syntax.Bytes(), s => s.MaxMemory, (s, v) => s.MaxMemory = v,
            "The most memory that keys and values may take. 0 is no limit."),
        OfProperty("maxkeys", Syntax.Int64(), s => s.MaxKeys, (s, v) => s.MaxKeys = v,
            "The most keys, over all databases. 0 is no limit. Not in Redis."),
        OfProperty("maxmemory-policy", Syntax.Choice(Enum.GetValues<MaxMemoryPolicy>(), EvictionPolicies.Name),
            s => s.MaxMemoryPolicy, (s, v) => s.MaxMemoryPolicy = v, "Which key goes when either limit is reached."),
        OfProperty("maxmemory-advice", Syntax.YesNo, s => s.MaxMemoryAdvice, (s, v) => s.MaxMemoryAdvice = v,
            "Samples the traffic, so that MEMORY ADVICE can compare limits and policies. Not in Redis."),
        OfProperty("databases", Syntax.Int32(1, ushort.MaxValue), s => s.Databases, (s, v) => s.Databases = v,
            "How many databases SELECT can reach, up to 65535.", StartupOnly),
        OfProperty("stream-node-max-entries", Syntax.Int64(), s => s.StreamNodeMaxEntries,
            (s, v) => s.StreamNodeMaxEntries = v, "Entries in one block of a stream, the unit of trimming with ~."),
        OfProperty("stream-node-max-bytes", Syntax.Bytes(), s => s.StreamNodeMaxBytes,
            (s, v) => s.StreamNodeMaxBytes = v, "Bytes in one block of a stream."),
        OfProperty("stream-idmp-duration", Syntax.Int32(1, IdempotenceLimits.MostSeconds),
            s => s.StreamIdempotenceSeconds, (s, v) => s.StreamIdempotenceSeconds = v,
            "Seconds for which a new stream remembers an idempotent ID."),
        OfProperty("stream-idmp-maxsize", Syntax.Int32(1, IdempotenceLimits.MostIdsPerProducer),
            s => s.StreamIdempotenceMaxIds, (s, v) => s.StreamIdempotenceMaxIds = v,
            "Idempotent IDs that a new stream remembers for each producer."),
        OfProperty("hll-sparse-max-bytes", Syntax.Bytes(), s => s.HllSparseMaxBytes, (s, v) => s.HllSparseMaxBytes = v,
            "The size at which a HyperLogLog turns dense."),
    ];

    private static Directive[] Clients() =>
    [
        OfProperty("maxclients", Syntax.Int32(min: 1), s => s.MaxClients, (s, v) => s.MaxClients = v,
            "The most connections at once."),
        OfProperty("timeout", Syntax.Int32(), s => s.TimeoutSeconds, (s, v) => s.TimeoutSeconds = v,
            "Seconds after which an idle client is dropped. 0 is never."),
        OfProperty("proto-max-bulk-len", Syntax.Bytes(MinBufferBytes), s => s.ProtoMaxBulkLength,
            (s, v) => s.ProtoMaxBulkLength = v, "The longest argument, and the longest string."),
        OfProperty("client-query-buffer-limit", Syntax.Bytes(MinBufferBytes), s => s.ClientQueryBufferLimit,
            (s, v) => s.ClientQueryBufferLimit = v, "Drops a client with more unprocessed input than this."),
        OutputLimitDirective.Create(),
        OfProperty("notify-keyspace-events", SpecialSyntax.Events, s => s.NotifyKeyspaceEvents,
            (s, v) => s.NotifyKeyspaceEvents = v, "Which keyspace notifications to publish, in Redis's letters."),
        OfProperty("tracking-table-max-keys", Syntax.Int64(), s => s.TrackingTableMaxKeys,
            (s, v) => s.TrackingTableMaxKeys = v, "The most keys that CLIENT TRACKING remembers. 0 is no limit."),
        OfProperty("busy-reply-threshold", Syntax.Int64(), s => s.BusyReplyThresholdMilliseconds,
            (s, v) => s.BusyReplyThresholdMilliseconds = v,
            "Milliseconds that a script may run before other clients get BUSY.") with { Alias = "lua-time-limit" },
        OfProperty("lua-memory-limit", Syntax.Bytes(MinBufferBytes), s => s.LuaMemoryLimitBytes,
            (s, v) => s.LuaMemoryLimitBytes = v,
            "The most memory that Lua values may hold. A script that needs more ends with an error. Not in Redis."),
    ];

    private static Directive[] Snapshots() =>
    [
        OfText("dir", Syntax.Path, s => s.Dir, SetDir) with
        {
            Summary = "The folder for saved data, and the base of relative paths in other directives.",
            Traits = Protected,
        },
        OfProperty("dbfilename", SpecialSyntax.FileName("dbfilename"), s => s.DbFileName, (s, v) => s.DbFileName = v,
            "The snapshot's name.", Protected),
        OfProperty("save", SpecialSyntax.SaveSchedule, s => s.SaveSchedule, (s, v) => s.SaveSchedule = v,
            "Takes a snapshot once any pair's seconds and changes have both passed, and on shutdown. Empty is never.",
            Cumulative),
        OfProperty("stop-writes-on-bgsave-error", Syntax.YesNo, s => s.StopWritesOnBgsaveError,
            (s, v) => s.StopWritesOnBgsaveError = v, "Refuses writes while scheduled snapshots fail."),
        OfProperty("rdbcompression", Syntax.YesNo, s => s.RdbCompression, (s, v) => s.RdbCompression = v,
            "Compresses long strings in snapshots."),
        OfProperty("rdbchecksum", Syntax.YesNo, s => s.RdbChecksum, (s, v) => s.RdbChecksum = v,
            "Ends snapshots with a checksum.", StartupOnly),
    ];

    private static Directive[] Diagnostics() =>
    [
        OfProperty("loglevel", Syntax.Choice<LogVerbosity>(), s => s.LogLevel, (s, v) => s.LogLevel = v,
            "How much the resplru program logs."),
        OfProperty("logfile", Syntax.Path, s => s.LogFile, (s, v) => s.LogFile = v,
            "The file that the resplru program appends its log to. Empty is standard output.", StartupOnly),
        OfProperty("pidfile", Syntax.Path, s => s.PidFile, (s, v) => s.PidFile = v,
            "A file that holds the resplru program's process id while it runs.", StartupOnly),
        OfProperty("slowlog-log-slower-than", Syntax.Int64(min: -1), s => s.SlowlogThresholdMicroseconds,
            (s, v) => s.SlowlogThresholdMicroseconds = v,
            "Microseconds from which SLOWLOG keeps a command. -1 is never."),
        OfProperty("slowlog-max-len", Syntax.Int64(), s => s.SlowlogMaxLength, (s, v) => s.SlowlogMaxLength = v,
            "How many commands SLOWLOG keeps."),
        OfProperty("slowlog-entry-max-argc", Syntax.Int32(min: 2), s => s.SlowlogMaxWords,
            (s, v) => s.SlowlogMaxWords = v, "How many words of a command SLOWLOG keeps."),
        OfProperty("slowlog-entry-max-string-len", Syntax.Bytes(min: 1), s => s.SlowlogMaxWordBytes,
            (s, v) => s.SlowlogMaxWordBytes = v, "How much of each word SLOWLOG keeps."),
        OfProperty("latency-monitor-threshold", Syntax.Int64(), s => s.LatencyMonitorThresholdMilliseconds,
            (s, v) => s.LatencyMonitorThresholdMilliseconds = v,
            "Milliseconds from which LATENCY keeps an event. 0 is never."),
        OfProperty("latency-tracking", Syntax.YesNo, s => s.LatencyTracking, (s, v) => s.LatencyTracking = v,
            "Keeps a latency histogram for each command."),
        OfProperty("latency-tracking-info-percentiles", SpecialSyntax.Percentiles,
            s => s.LatencyTrackingInfoPercentiles, (s, v) => s.LatencyTrackingInfoPercentiles = v,
            "The percentiles in INFO latencystats."),
    ];

    private static Directive[] Testing() =>
    [
        OfProperty("redis-version", SpecialSyntax.Version, s => s.RedisVersion, (s, v) => s.RedisVersion = v,
            "Reports this version of Redis, and refuses the commands and options that came later. Not in Redis.",
            StartupOnly),
        OfProperty("test-commands", Syntax.YesNo, s => s.TestCommands, (s, v) => s.TestCommands = v,
            "Turns on CLOCK ADVANCE. Not in Redis.", StartupOnly),
        OfProperty("max-checkpoints", Syntax.Int32(min: 1), s => s.MaxCheckpoints, (s, v) => s.MaxCheckpoints = v,
            "The most checkpoints that are kept. Not in Redis."),
    ];

    // Each relative dir starts from the one before, as if the process had changed directory.
    private static void SetDir(ServerSettings settings, string path)
    {
        string folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, settings.Dir));
        settings.Dir = path.Length > 0 && Directory.Exists(folder)
            ? folder
            : throw new ConfigurationException("No such file or directory");
    }
}
