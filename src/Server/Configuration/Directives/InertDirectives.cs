using static RespLru.Configuration.Directives.DirectiveTraits;

namespace RespLru.Configuration.Directives;

/// <summary>
/// Redis's directives that tune something this server does not have. They keep Redis's defaults and checks, so that
/// existing config files and tools work unchanged.
/// </summary>
internal static class InertDirectives
{
    private static readonly Syntax Switch = Syntax.YesNo;
    private static readonly Syntax Text = Syntax.Text;
    private static readonly Syntax Words = Syntax.Text with { IsList = true };
    private static readonly Syntax Size = Syntax.Bytes();
    private static readonly Syntax Count = Syntax.Int32();
    private static readonly Syntax LongCount = Syntax.Int64();
    private static readonly Syntax Port = Syntax.Int32(max: ushort.MaxValue);

    public static IReadOnlyList<(string Heading, Directive[] Directives)> Sections { get; } =
    [
        ("Encodings", Encodings()),
        ("Sampling, freeing and defragmentation", Housekeeping()),
        ("Process and threads", Process()),
        ("Append-only log and snapshot tuning", Persistence()),
        ("Replication tuning", Replication()),
        ("Cluster", Cluster()),
        ("TLS and module tuning", Security()),
    ];

    private static Directive[] Encodings() =>
    [
        Inert("hash-max-listpack-entries", LongCount, "512", alias: "hash-max-ziplist-entries"),
        Inert("hash-max-listpack-value", Size, "64", alias: "hash-max-ziplist-value"),
        Inert("list-max-listpack-size", Syntax.Int32(min: int.MinValue), "-2", alias: "list-max-ziplist-size"),
        Inert("list-compress-depth", Count, "0"),
        Inert("set-max-intset-entries", LongCount, "512"),
        Inert("set-max-listpack-entries", LongCount, "128"),
        Inert("set-max-listpack-value", LongCount, "64"),
        Inert("zset-max-listpack-entries", LongCount, "128", alias: "zset-max-ziplist-entries"),
        Inert("zset-max-listpack-value", Size, "64", alias: "zset-max-ziplist-value"),
        Inert("array-slice-size",
            Syntax.Int32(256, 65536).Where(int.IsPow2, "array-slice-size must be a power of two"), "4096"),
        Inert("array-sparse-kmax", Syntax.Int32(0, 256), "10"),
        Inert("array-sparse-kmin", Syntax.Int32(0, 256), "5"),

        // Redis dropped these, and still accepts them in old files.
        Inert("list-max-ziplist-entries", LongCount, "512") with { Traits = Hidden },
        Inert("list-max-ziplist-value", Size, "64") with { Traits = Hidden },
    ];

    private static Directive[] Housekeeping() =>
    [
        Inert("lua-replicate-commands", Switch, "yes") with { Traits = Hidden },
        Inert("maxmemory-samples", Syntax.Int32(1, 64), "5"),
        Inert("maxmemory-eviction-tenacity", Syntax.Int32(0, 100), "10"),
        Inert("maxmemory-clients", SpecialSyntax.BytesOrPercent, "0") with
        {
            Summary = "clients are limited one by one, by client-output-buffer-limit and client-query-buffer-limit",
        },
        Inert("lfu-log-factor", Count, "10"),
        Inert("lfu-decay-time", Count, "1"),
        Inert("hz", Count, "10"),
        Inert("dynamic-hz", Switch, "yes"),
        Inert("activerehashing", Switch, "yes"),
        Inert("active-expire-effort", Syntax.Int32(1, 10), "1"),
        Inert("lazyfree-lazy-eviction", Switch, "no"),
        Inert("lazyfree-lazy-expire", Switch, "no"),
        Inert("lazyfree-lazy-server-del", Switch, "no"),
        Inert("lazyfree-lazy-user-del", Switch, "no"),
        Inert("lazyfree-lazy-user-flush", Switch, "no"),
        Inert("activedefrag", Switch, "no"),
        Inert("active-defrag-cycle-min", Syntax.Int32(1, 99), "1"),
        Inert("active-defrag-cycle-max", Syntax.Int32(1, 99), "25"),
        Inert("active-defrag-ignore-bytes", Syntax.Bytes(min: 1), "104857600"),
        Inert("active-defrag-max-scan-fields", Syntax.Int64(min: 1), "1000"),
        Inert("active-defrag-threshold-lower", Syntax.Int32(0, 1000), "10"),
        Inert("active-defrag-threshold-upper", Syntax.Int32(0, 1000), "100"),
        Inert("jemalloc-bg-thread", Switch, "yes"),
        Inert("key-memory-histograms", Switch, "no"),
        Inert("lookahead", Syntax.Int32(min: 1), "16"),
    ];

    private static Directive[] Process() =>
    [
        Inert("syslog-enabled", Switch, "no", StartupOnly) with { Summary = "the log goes to logfile alone" },
        Inert("syslog-ident", Text, "redis", StartupOnly),
        Inert("syslog-facility", Text, "local0", StartupOnly),
        Inert("always-show-logo", Switch, "no", StartupOnly),
        Inert("set-proc-title", Switch, "yes", StartupOnly),
        Inert("proc-title-template", Text, "{title} {listen-addr} {server-mode}"),
        Inert("locale-collate", Text, ""),
        Inert("hide-user-data-from-log", Switch, "no"),
        Inert("ignore-warnings", Text, ""),
        Inert("crash-log-enabled", Switch, "yes"),
        Inert("crash-memcheck-enabled", Switch, "yes"),
        Inert("use-exit-on-panic", Switch, "no", Hidden),
        Inert("watchdog-period", Count, "0", Hidden),
        Inert("oom-score-adj", Syntax.Choice("no", "yes", "relative", "absolute"), "no"),
        Inert("oom-score-adj-values", Words, "0 200 800"),
        Inert("disable-thp", Switch, "yes", StartupOnly),
        Inert("io-threads", Syntax.Int32(1, 128), "1", StartupOnly),
        Inert("io-threads-do-reads", Switch, "no", StartupOnly),
        Inert("server-cpulist", Text, "", StartupOnly, "server_cpulist"),
        Inert("bio-cpulist", Text, "", StartupOnly, "bio_cpulist"),
        Inert("bgsave-cpulist", Text, "", StartupOnly, "bgsave_cpulist"),
        Inert("aof-rewrite-cpulist", Text, "", StartupOnly, "aof_rewrite_cpulist"),
        Inert("max-new-connections-per-cycle", Syntax.Int32(1, 1000), "10"),
        Inert("bind-source-addr", Text, ""),
        Inert("socket-mark-id", Syntax.Int64(max: uint.MaxValue), "0", StartupOnly),
        Inert("shutdown-timeout", Count, "10"),
    ];

    private static Directive[] Persistence() =>
    [
        Inert("aof-rewrite-incremental-fsync", Switch, "yes"),
        Inert("aof-disable-auto-gc", Switch, "no", Hidden),
        Inert("rdb-save-incremental-fsync", Switch, "yes"),
        Inert("rdb-del-sync-files", Switch, "no"),
        Inert("rdb-key-save-delay", Syntax.Int32(min: int.MinValue), "0", Hidden),
        Inert("key-load-delay", Syntax.Int32(min: int.MinValue), "0", Hidden),
        Inert("loading-process-events-interval-bytes", Syntax.Int32(min: 1024), "2097152", Hidden),
        Inert("sanitize-dump-payload", Syntax.Choice("no", "yes", "clients"), "no"),
    ];

    private static Directive[] Replication() =>
    [
        Inert("propagation-error-behavior", Syntax.Choice("ignore", "panic", "panic-on-replicas"), "ignore"),
        Inert("repl-disable-tcp-nodelay", Switch, "no"),
        Inert("repl-diskless-load", Syntax.Choice("disabled", "on-empty-db", "swapdb"), "disabled"),
        Inert("replica-full-sync-buffer-limit", Size, "0"),
        Inert("repl-diskless-sync", Switch, "yes"),
        Inert("repl-diskless-sync-delay", Count, "5"),
        Inert("repl-diskless-sync-max-replicas", Count, "0"),
        Inert("replica-ignore-disk-write-errors", Switch, "no"),
        Inert("replica-lazy-flush", Switch, "no", alias: "slave-lazy-flush"),
    ];

    private static Directive[] Cluster() =>
    [
        Inert("cluster-allow-pubsubshard-when-down", Switch, "yes"),
        Inert("cluster-allow-replica-migration", Switch, "yes"),
        Inert("cluster-announce-bus-port", Port, "0"),
        Inert("cluster-announce-hostname", Text, ""),
        Inert("cluster-announce-human-nodename", Text, ""),
        Inert("cluster-announce-tls-port", Port, "0"),
        Inert("cluster-link-sendbuf-limit", Size, "0"),
        Inert("cluster-migration-barrier", Count, "1"),
        Inert("cluster-node-timeout", LongCount, "15000"),
        Inert("cluster-ping-interval", LongCount, "0", Hidden),
        Inert("cluster-port", Port, "0", StartupOnly),
        Inert("cluster-preferred-endpoint-type", Syntax.Choice("ip", "hostname", "unknown-endpoint"), "ip"),
        Inert("cluster-replica-no-failover", Switch, "no", alias: "cluster-slave-no-failover"),
        Inert("cluster-replica-validity-factor", Count, "10", alias: "cluster-slave-validity-factor"),
        Inert("cluster-compatibility-sample-ratio", Syntax.Int32(0, 100), "0"),
        Inert("cluster-slot-migration-handoff-max-lag-bytes", Size, "1048576"),
        Inert("cluster-slot-migration-write-pause-timeout", LongCount, "10000"),
        Inert("cluster-slot-stats-enabled", Words, "no"),
    ];

    private static Directive[] Security() =>
    [
        Inert("enable-module-command", Syntax.Choice<CommandAccess>(), "no", StartupOnly),
        Inert("max-new-tls-connections-per-cycle", Syntax.Int32(1, 1000), "1"),
        Inert("tls-ciphers", Text, "") with { Summary = "the system's TLS library chooses the ciphers" },
        Inert("tls-ciphersuites", Text, "") with { Summary = "the system's TLS library chooses the ciphers" },
        Inert("tls-dh-params-file", Text, ""),
        Inert("tls-prefer-server-ciphers", Switch, "no"),
        Inert("tls-session-cache-size", Count, "20480"),
        Inert("tls-session-cache-timeout", Count, "300"),
    ];

    private static Directive Inert(
        string name, Syntax syntax, string initial, DirectiveTraits traits = None, string? alias = null)
    {
        return Directive.OfText(name, syntax, Read, Write) with
        {
            Effect = DirectiveEffect.Inert,
            Traits = traits,
            Alias = alias,
        };

        string Read(ServerSettings settings) => settings.InertValues.GetValueOrDefault(name, initial);

        void Write(ServerSettings settings, string text) =>
            settings.InertValues = settings.InertValues.SetItem(name, syntax.Normalize(text));
    }
}
