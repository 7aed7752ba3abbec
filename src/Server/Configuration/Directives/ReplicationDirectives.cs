using static RespLru.Configuration.Directives.DirectiveTraits;

namespace RespLru.Configuration.Directives;

/// <summary>The directives for replication that take effect.</summary>
internal static class ReplicationDirectives
{
    private const long MinBacklogBytes = 16 * 1024;

    public static Directive[] Create() =>
    [
        Of("replicaof", "slaveof", Address(), r => r.Primary, (r, v) => r with { Primary = v },
            "The primary to follow. REPLICAOF changes it while the server runs.", StartupOnly),
        new("masterauth", Syntax.Text, s => s.Replication.PrimaryPassword,
            (s, v) => s.Replication = s.Replication with { PrimaryPassword = v })
        {
            Summary = "The password that a replica gives to its primary.",
            Traits = Secret,
        },
        Of("masteruser", null, Syntax.Text, r => r.PrimaryUser, (r, v) => r with { PrimaryUser = v },
            "The user that goes with masterauth. Empty is the default user.", Secret),
        Of("replica-read-only", "slave-read-only", Syntax.YesNo, r => r.IsReadOnly,
            (r, v) => r with { IsReadOnly = v }, "Refuses clients' writes on a replica."),
        Of("replica-serve-stale-data", "slave-serve-stale-data", Syntax.YesNo, r => r.ServesStaleData,
            (r, v) => r with { ServesStaleData = v }, "Answers reads while a replica has no link to its primary."),
        Of("replica-ignore-maxmemory", "slave-ignore-maxmemory", Syntax.YesNo, r => r.IgnoresMaxMemory,
            (r, v) => r with { IgnoresMaxMemory = v }, "Suspends maxmemory and maxkeys on a replica."),
        Of("replica-priority", "slave-priority", Syntax.Int32(), r => r.Priority, (r, v) => r with { Priority = v },
            "Sentinel promotes the replica with the lowest. 0 is never."),
        Of("replica-announced", null, Syntax.YesNo, r => r.IsAnnounced, (r, v) => r with { IsAnnounced = v },
            "Lets Sentinel tell clients of this replica."),
        Of("replica-announce-ip", "slave-announce-ip", Syntax.Text, r => r.AnnouncedHost,
            (r, v) => r with { AnnouncedHost = v }, "The address that the primary lists for this replica."),
        Of("replica-announce-port", "slave-announce-port", Syntax.Int32(max: ushort.MaxValue), r => r.AnnouncedPort,
            (r, v) => r with { AnnouncedPort = v }, "The port that the primary lists for it. 0 is its own."),
        Of("repl-backlog-size", null, Syntax.Bytes(min: 1), r => r.BacklogBytes,
            (r, v) => r with { BacklogBytes = Math.Max(v, MinBacklogBytes) },
            "How far a replica can fall behind while its link is down, and still need no full sync."),
        Of("repl-backlog-ttl", null, Syntax.Int64(), r => r.BacklogSeconds, (r, v) => r with { BacklogSeconds = v },
            "Seconds for which a primary keeps its backlog with no replica. 0 is for ever."),
        Of("repl-ping-replica-period", "repl-ping-slave-period", Syntax.Int32(min: 1), r => r.PingSeconds,
            (r, v) => r with { PingSeconds = v }, "Seconds between a primary's pings to its replicas."),
        Of("repl-timeout", null, Syntax.Int32(min: 1), r => r.TimeoutSeconds, (r, v) => r with { TimeoutSeconds = v },
            "Seconds of silence after which either end drops a link."),
        Of("min-replicas-to-write", "min-slaves-to-write", Syntax.Int32(), r => r.MinReplicas,
            (r, v) => r with { MinReplicas = v }, "Refuses writes while fewer replicas are in touch. 0 is never."),
        Of("min-replicas-max-lag", "min-slaves-max-lag", Syntax.Int32(), r => r.MaxLagSeconds,
            (r, v) => r with { MaxLagSeconds = v }, "Seconds of silence after which a replica is not in touch."),
    ];

    private static Directive Of<T>(
        string name, string? alias, Syntax<T> syntax, Func<ReplicationSettings, T> get,
        Func<ReplicationSettings, T, ReplicationSettings> change, string summary, DirectiveTraits traits = None) =>
        Directive.OfProperty(
            name, syntax, s => get(s.Replication), (s, v) => s.Replication = change(s.Replication, v), summary, traits)
        with
        { Alias = alias };

    private static Syntax<ServerAddress?> Address() =>
        new("host port", ParseAddress, address => address is null ? "" : $"{address.Host} {address.Port}")
        {
            IsList = true,
        };

    private static ServerAddress? ParseAddress(string text) => Syntax.Words(text) switch
    {
        [] => null,
        [var no, var one] when $"{no} {one}".Equals("no one", StringComparison.OrdinalIgnoreCase) => null,
        [var host, var port] when ServerAddress.IsValidHost(host) =>
            new ServerAddress(host, Syntax.Int32(max: ushort.MaxValue).Parse(port)),
        _ => throw new ConfigurationException("argument must be a host and a port, with a space between"),
    };
}
