using RespLru.Diagnostics.Info;
using RespLru.Replication;

namespace RespLru.Hosting;

/// <summary>INFO's sections in their order, each with the parts that write its fields.</summary>
internal static class InfoCatalog
{
    public static InfoSection[] Sections(ServerParts parts)
    {
        var process = new ProcessInfo(parts.Settings, parts.Keyspace, parts.Stats, parts.Clock, parts.Acceptor);
        var activity = new ActivityInfo(
            parts.Settings, parts.Keyspace, parts.Stats, parts.Clients, parts.Blocked, parts.Watches,
            parts.Subscriptions, parts.Tracking, parts.Scripts);
        var data = new DataInfo(
            parts.Settings, parts.Keyspace, parts.Memory, parts.Snapshots, parts.Checkpoints, parts.Scripts,
            parts.Functions);
        var log = new LogInfo(parts.AppendOnlyLog);
        var commands = new CommandInfo(parts.Settings, parts.Stats);
        var replication = new ReplicationInfo(parts.Settings, parts.Replication);
        InfoSection[] sections =
        [
            new("Server", process.WriteServer),
            new("Clients", activity.WriteClients),
            new("Memory", data.WriteMemory, log.WriteMemory, replication.WriteMemory),
            new("Persistence", data.WritePersistence, log.WritePersistence),
            new("Threads", activity.WriteThreads) { Since = "8.0.0" },
            new("Stats", activity.WriteStats, replication.WriteStats, parts.Advice.WriteInfo),
            new("Replication", replication.WriteReplication),
            new("CPU", ProcessInfo.WriteCpu),
            new("Hotkeys", parts.HotKeys.WriteInfo) { Since = "8.6.0" },
            new("Modules", process.WriteModules),
            new("Commandstats", commands.WriteCalls) { IsDefault = false },
            new("Errorstats", commands.WriteErrors),
            new("Latencystats", commands.WriteLatencies) { IsDefault = false },
            new("Cluster", info => info.Add("cluster_enabled", parts.Settings.Cluster.IsEnabled)),
            new("Keyspace", data.WriteKeyspace),
        ];
        return Array.FindAll(sections, section => parts.Settings.RedisVersion.Has(section.Since));
    }
}
