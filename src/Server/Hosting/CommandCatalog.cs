using RespLru.Commands.Arrays;
using RespLru.Commands.Bitmaps;
using RespLru.Commands.Cluster;
using RespLru.Commands.Config;
using RespLru.Commands.Connections;
using RespLru.Commands.Geo;
using RespLru.Commands.Hashes;
using RespLru.Commands.HyperLogLogs;
using RespLru.Commands.Json;
using RespLru.Commands.Keys;
using RespLru.Commands.Lists;
using RespLru.Commands.Messaging;
using RespLru.Commands.Operations;
using RespLru.Commands.Replication;
using RespLru.Commands.Saving;
using RespLru.Commands.Scripts;
using RespLru.Commands.Sets;
using RespLru.Commands.SortedSets;
using RespLru.Commands.Sorting;
using RespLru.Commands.Streams;
using RespLru.Commands.Strings;
using RespLru.Commands.Testing;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Security;

namespace RespLru.Hosting;

/// <summary>The command families, each given the features that its handlers need. A new one adds a line here.</summary>
internal static class CommandCatalog
{
    private static readonly Lazy<CommandTable> Scratch = new(ReadFromScratchServer);

    /// <summary>The declarations, for code that has no server. Their handlers must not be run.</summary>
    public static CommandTable Declarations => Scratch.Value;

    public static CommandFamily[] Families(ServerParts parts) =>
    [
        StringCommands.Family,
        ManyStringCommands.Family,
        CounterCommands.Family,
        BoundedCounterCommand.Family,
        SubstringCommands.Family,
        LcsCommand.Family,
        KeyCommands.Family,
        ExpiryCommands.Family,
        ObjectCommands.Family,
        KeySearchCommands.Family,
        new DatabaseCommands(parts.Clock).Family,
        new ConnectionCommands(new Authenticator(parts.Users, parts.AclLog)).Family,
        new TransactionCommands(parts.Watches, parts.Dispatcher).Family,
        new TestCommands(parts.Checkpoints, parts.Clock, parts.Dispatcher, parts.Housekeeping).Family,
        HashCommands.Family,
        FieldExpiryCommands.Family,
        CombinedFieldCommands.Family,
        SetCommands.Family,
        SetAlgebraCommands.Family,
        BitmapCommands.Family,
        BitOpCommand.Family,
        BitFieldCommands.Family,
        SortCommands.Family,
        ListCommands.Family,
        new ListPopCommands(parts.Blocked).Family,
        ListSearchCommands.Family,
        SortedSetAddCommands.Family,
        SortedSetMemberCommands.Family,
        SortedSetRangeCommands.Family,
        new SortedSetPopCommands(parts.Blocked).Family,
        SortedSetAlgebraCommands.Family,
        ArrayWriteCommands.Family,
        ArrayReadCommands.Family,
        ArrayAggregateCommand.Family,
        new ArraySearchCommand().Family,
        GeoCommands.Family,
        GeoSearchCommands.Family,
        AppendCommands.Family,
        StreamCommands.Family,
        DeleteCommands.Family,
        IdempotenceCommands.Family,
        ReleaseCommands.Family,
        new StreamReadCommands(parts.Blocked).Family,
        GroupCommands.Family,
        PendingCommands.Family,
        ClaimCommands.Family,
        StreamInfoCommands.Family,
        HyperLogLogCommands.Family,
        HyperLogLogDebugCommands.Family,
        JsonGetCommands.Family,
        JsonReadCommands.Family,
        JsonWriteCommands.Family,
        JsonScalarCommands.Family,
        JsonArrayCommands.Family,
        new PubSubCommands(parts.Subscriptions, parts.Cluster).Family,
        new TrackingCommands(parts.Tracking, parts.Clients).Family,
        new EvalCommands(parts.Scripts, parts.Supervisor).Family,
        new FunctionCommands(parts.Functions, parts.Supervisor).Family,
        new SaveCommands(parts.Snapshots, parts.Dispatcher).Family,
        new LogCommands(parts.AppendOnlyLog, parts.SnapshotData, parts.Effects).Family,
        new ShutdownCommand(parts.Snapshots, parts.AppendOnlyLog, parts.Supervisor).Family,
        new SyncCommands(parts.Replication, parts.Events).Family,
        DumpCommands.Family,
        new DumpCommands(parts.Functions).FunctionFamily,
        new ConfigCommands(parts.Events, parts.UserStorage).Family,
        new ClientCommands(parts.ClientDescription).Family,
        new ClientControlCommands(
            parts.Clients, parts.ClientDescription, parts.Blocked, parts.Pause, parts.Users).Family,
        new ServerCommands(new(() => InfoCatalog.Sections(parts)), parts.Monitors).Family,
        new IntrospectionCommands(parts.Commands).Family,
        new SlowLogCommands(parts.SlowLog).Family,
        new HotKeyCommands(parts.HotKeys, parts.Dispatcher).Family,
        new LatencyCommands(parts.Latency, parts.Stats).Family,
        new MemoryCommands(parts.Memory).Family,
        new AdviceCommand(parts.Advice).Family,
        new AclCommands(parts.Commands, parts.Users, parts.UserStorage, parts.AclLog).Family,
        new DebugCommands(parts.Snapshots, () => parts.Loop.IsStopping).Family,
        new RoleCommands(parts.Replication).Family,
        new MigrateCommand(parts.Replication.Migrations).Family,
        new WaitCommands(parts.Replication.Acknowledgements).Family,
        new ClusterQueryCommands(parts.Cluster, parts.Router).Family,
        new ClusterChangeCommands(parts.Cluster).Family,
    ];

    private static CommandTable ReadFromScratchServer()
    {
        using var parts = new ServerParts(new StartOptions(new ServerSettings()), static () => { });
        return parts.Commands;
    }
}
