namespace RespLru.Bench.Scenarios;

/// <summary>A set of measurements that make one table.</summary>
/// <param name="Name">What the command line calls it.</param>
/// <param name="Title">The table's heading.</param>
/// <param name="Peers">Who takes part. Garnet has no <c>maxmemory</c> and no RDB files.</param>
/// <param name="Run">Takes the samples.</param>
internal sealed record Scenario(string Name, string Title, PeerKind Peers, Action<Trial> Run)
{
    private const PeerKind Both = PeerKind.RespLruAndRedis;

    public static IReadOnlyList<Scenario> All { get; } =
    [
        new("get-set", "GET and SET on 1M keys, 50 connections", PeerKind.All, GetAndSet.Run),
        new("security", "Users and TLS on 1M keys, pipeline 16 unless stated", Both, SecureGet.Run),
        new("allocation", "Managed allocation", PeerKind.RespLru, Allocation.Run),
        new("memory", "Resident memory", Both, Footprint.Run),
        new("maxmemory", "Under maxmemory", Both, MemoryLimit.Run),
        new("release", "Memory given back", Both, MemoryRelease.Run),
        new("eviction", "A SET that evicts, pipeline 16", Both, EvictingSet.Run),
        new("collections", "Collections and pub/sub, pipeline 16 unless stated", Both, Collections.Run),
        new("scaling", "Cost at 1M elements over cost at 100,000", Both, CollectionScaling.Run),
        new("json", "Cost in a 10 MB JSON document over cost in 10 KB", PeerKind.RespLru, JsonScaling.Run),
        new("other-types", "Streams, HyperLogLog, bitmaps and geo, pipeline 16", Both, OtherTypes.Run),
        new("groups", "Consumer groups over 100,000 entries, pipeline 16", Both, ConsumerGroups.Run),
        new("redis-8", "The commands of Redis 8, pipeline 16", Both, NewerCommands.Run),
        new("scripts", "EVALSHA, pipeline 16", Both, Scripts.Run),
        new("lua", "Scripts that compute", Both, ComputingScripts.Run),
        new("snapshots", "Snapshots", Both, Snapshots.Run),
        new("log", "SET with the append-only log, pipeline 16", Both, LoggedSet.Run),
        new("replicas", "A primary and one replica", Both, Replicas.Run),
        new("start", "Starting a process", Both, StartUp.Run),
        new("latency", "Latency at 20,000 requests a second", PeerKind.All, Latency.Run),
        new("growth", "Growing to 10M keys", PeerKind.All, Growth.Run),
        new("stalls", "A bystander's longest wait", PeerKind.All, Stalls.Run),
        new("big-values", "Big values, no pipeline", PeerKind.All, BigValues.Run),
        new("idle", "Idle servers and 10,000 idle connections", PeerKind.All, Idle.Run),
    ];
}
