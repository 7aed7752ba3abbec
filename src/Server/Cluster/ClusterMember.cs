using System.Net;
using RespLru.Configuration;
using RespLru.Network;
using RespLru.Platform;
using RespLru.Replication;

namespace RespLru.Cluster;

/// <summary>One server's place in a cluster, or in a group of a primary and its replicas with no sharding.</summary>
internal sealed class ClusterMember(
    ServerSettings settings, EventLoop loop, ReplicationParts replication, ClusterSessions sessions, SlotKeys keys)
{
    private SlotTable? _table;
    private int _index;
    private int _announcedPort;
    private NodeFile? _file;

    /// <summary>Raised on the loop when the map has changed.</summary>
    public event Action? MapChanged;

    /// <summary>True when keys are routed by slot.</summary>
    public bool IsSharded => settings.Cluster.IsEnabled;

    public SlotTable Table => _table ?? throw new InvalidOperationException("This server is in no cluster.");

    public bool KeepsFile => _file is not null;

    public ClusterSessions Sessions => sessions;

    public SlotKeys Keys => keys;

    public ReplicationParts Replication => replication;

    public ClusterNode Self => In(Table.Map);

    public ClusterNode In(ClusterMap map) => map.Nodes[_index];

    public static string NewId() => SecureRandom.Hex(ReplicationStream.IdLength);

    /// <summary>Describes this server as a new node, given the address that it listens on.</summary>
    public static ClusterNode NodeAt(IPEndPoint bound, int shard, bool isPrimary)
    {
        bool isAny = bound.Address.Equals(IPAddress.Any) || bound.Address.Equals(IPAddress.IPv6Any);
        IPAddress loopback = bound.Address.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback : IPAddress.Loopback;
        var address = new ServerAddress((isAny ? loopback : bound.Address).ToString(), bound.Port);
        return new ClusterNode(NewId(), address, shard, isPrimary)
        {
            HasAnyHost = isAny,
        };
    }

    /// <summary>Makes a cluster of this node alone, with the slots that its file names, or with none.</summary>
    /// <exception cref="IOException">The file cannot be read.</exception>
    /// <exception cref="ConfigurationException">The node is told to be a replica.</exception>
    public void StartAlone(IPEndPoint bound, bool keepsFile)
    {
        if (settings.Replication.Primary is not null)
        {
            throw new ConfigurationException("replicaof is not allowed in cluster mode");
        }

        var map = new ClusterMap([NodeAt(bound, shard: 0, isPrimary: true)], ClusterMap.NoSlots);
        _file = keepsFile ? new NodeFile(Path.GetFullPath(settings.Cluster.ConfigFile, settings.Dir)) : null;
        Join(new SlotTable(_file?.Load(map) ?? map, [this]), 0);
    }

    public void Join(SlotTable table, int index)
    {
        (_table, _index, _announcedPort) = (table, index, settings.Port);
        Conform();
    }

    /// <summary>Sends clients and replicas to the new port, if CONFIG SET has moved the one in the map.</summary>
    public void AnnouncePort()
    {
        if (_table is not null && settings.Port is > 0 and var port && port != _announcedPort
            && Self.Address.Port == _announcedPort)
        {
            _announcedPort = port;
            _ = _table.Change(map => map.With(In(map) with { Address = In(map).Address with { Port = port } }));
        }
    }

    /// <summary>Changes the map for a command. A lone node first saves it, so that a failure changes nothing.</summary>
    /// <exception cref="IOException">The node's file cannot be written.</exception>
    public void Change(Func<ClusterMap, ClusterMap> change)
    {
        _file?.Save(change(Table.Map));
        _ = Table.Change(change);
    }

    /// <summary>
    /// Runs a function on this node's loop. Any thread may call it. It is cancelled if the node has stopped.
    /// </summary>
    public Task<T> RunAsync<T>(Func<T> function)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        if (!loop.Post(Run))
        {
            result.SetCanceled();
        }

        return result.Task;

        void Run()
        {
            try
            {
                _ = loop.IsStopping ? result.TrySetCanceled() : result.TrySetResult(function());
            }
            catch (Exception error)
            {
                result.SetException(error);
            }
        }
    }

    /// <summary>As <see cref="RunAsync"/>, but a node that has stopped has nothing to do.</summary>
    public async Task TellAsync(Action action)
    {
        Task told = RunAsync(() =>
        {
            action();
            return true;
        });
        await told.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (told.IsFaulted)
        {
            await told.ConfigureAwait(false);
        }
    }

    public Task ConformAsync() => TellAsync(Conform);

    /// <summary>Takes the role that the map gives this node. It runs on the loop.</summary>
    public void Conform()
    {
        if (_table?.Map is not { } map)
        {
            return;
        }

        ClusterNode self = In(map);
        ServerAddress? primary = self.IsPrimary ? null : map.PrimaryOf(self.Shard).Address;
        if (self.IsDown)
        {
            replication.Link.Close();
        }
        else if (primary is null)
        {
            if (replication.Role.Primary is not null)
            {
                replication.Role.Promote();
            }
        }
        else if (replication.Link.Address != primary)
        {
            replication.Role.Follow(primary);
        }
        else
        {
            replication.Link.RetryNow();
        }

        MapChanged?.Invoke();
    }

    /// <summary>
    /// Passes a published message to the other nodes: all of them, or those of this shard. False outside a cluster.
    /// </summary>
    public bool TryRelay(ReadOnlySpan<byte> channel, ReadOnlySpan<byte> message, bool isForShard)
    {
        if (!IsSharded)
        {
            return false;
        }

        ClusterMap map = Table.Map;
        (byte[] name, byte[] text) = (channel.ToArray(), message.ToArray());
        for (int i = 0; i < map.Nodes.Length; i++)
        {
            ClusterMember other = Table.Members[i];
            if (other != this && (!isForShard || map.Nodes[i].Shard == In(map).Shard))
            {
                other.Post(() => other.Sessions.Deliver(name, text, isForShard));
            }
        }

        return true;
    }

    private void Post(Action action) => loop.Post(action);
}
