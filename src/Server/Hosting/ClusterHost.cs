using System.Net;
using RespLru.Cluster;
using RespLru.Configuration;

namespace RespLru.Hosting;

/// <summary>Starts the servers of a cluster, or a primary and its replicas, in this process.</summary>
internal sealed record ClusterHost(IReadOnlyList<ServerThread> Servers, SlotTable Table)
{
    /// <summary>Each node is a thread and a few descriptors, and a mistyped count should not exhaust those.</summary>
    public const int MaxNodes = 256;

    /// <summary>Ends when every replica is in step. The primaries come first, and then each shard's replicas.</summary>
    /// <param name="start">What each node starts from. With a port, the nodes take that and the next ones.</param>
    /// <param name="shards">How many primaries there are. Null is one, with no routing by slot.</param>
    /// <param name="replicas">How many replicas each has.</param>
    /// <exception cref="ConfigurationException">A setting cannot apply, or shuts the replicas out.</exception>
    /// <exception cref="IOException">A port is in use.</exception>
    public static async Task<ClusterHost> StartAsync(StartOptions start, int? shards, int replicas)
    {
        int primaries = shards ?? 1;
        Check(start.Settings, (long)primaries * (replicas + 1L));
        Task<ServerThread>[] starting =
        [
            .. Enumerable.Range(0, primaries * (replicas + 1))
                .Select(index => ServerThread.StartAsync(ForNode(start, index, isSharded: shards is not null))),
        ];
        try
        {
            ServerThread[] servers = await Task.WhenAll(starting).ConfigureAwait(false);
            ClusterMember[] members = Array.ConvertAll(servers, server => server.Cluster);
            var map = new ClusterMap([.. servers.Select(Describe)], ClusterMap.Spread(primaries));
            var table = new SlotTable(map, members);
            await Task.WhenAll(members.Select((member, index) => member.TellAsync(() => member.Join(table, index))))
                .ConfigureAwait(false);
            await AwaitReplicasAsync(table).ConfigureAwait(false);
            return new ClusterHost(servers, table);
        }
        catch
        {
            await Task.WhenAll(starting.Where(task => task.IsCompletedSuccessfully).Select(task =>
                task.Result.StopAsync()))
                .ConfigureAwait(false);
            throw;
        }

        ClusterNode Describe(ServerThread server, int index)
        {
            bool isPrimary = index < primaries;
            int shard = isPrimary ? index : (index - primaries) / replicas;
            var bound = server.EndPoints[0] as IPEndPoint
                ?? throw new ConfigurationException("a node needs a TCP port");
            return ClusterMember.NodeAt(bound, shard, isPrimary) with { Epoch = isPrimary ? shard + 1 : 0 };
        }
    }

    public Task StopAsync() => Task.WhenAll(Servers.Reverse().Select(server => server.StopAsync()));

    private static async Task AwaitReplicasAsync(SlotTable table)
    {
        try
        {
            await table.CatchUpAsync().ConfigureAwait(false);
        }
        catch (InvalidOperationException refusal)
        {
            throw new ConfigurationException(refusal.Message);
        }
    }

    private static void Check(ServerSettings settings, long nodes)
    {
        string? problem = nodes > MaxNodes ? $"a cluster has at most {MaxNodes} nodes"
            : settings.Port + nodes - 1 > ushort.MaxValue
                ? $"{nodes} ports from {settings.Port} on pass {ushort.MaxValue}"
            : settings.SaveSchedule.Count > 0 || settings.AppendOnly
                ? "save and appendonly do not apply, since a cluster's slots last only while it runs"
            : settings.UnixSocket.Length > 0 || settings.TlsPort > 0 || settings.Tls.IsSelfServed
                || settings.Replication.Primary is not null
                ? "unixsocket, TLS and replicaof do not apply to the nodes of a cluster"
            : null;
        if (problem is not null)
        {
            throw new ConfigurationException(problem);
        }
    }

    private static StartOptions ForNode(StartOptions start, int index, bool isSharded)
    {
        ServerSettings settings = start.Settings.Clone();
        settings.Port += settings.Port > 0 ? index : 0;
        settings.DbFileName = $"node-{index}-{settings.DbFileName}";
        settings.AppendDirName = $"node-{index}-{settings.AppendDirName}";
        settings.Cluster = settings.Cluster with { IsEnabled = isSharded };
        if (settings.Replication.PrimaryPassword.Length == 0)
        {
            settings.Replication = settings.Replication with { PrimaryPassword = settings.RequirePass };
        }

        return start with { Settings = settings, LoadSnapshot = false, Prepare = index == 0 ? start.Prepare : null };
    }
}
