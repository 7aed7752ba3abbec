using System.Text;
using RespLru.Cluster;
using RespLru.Configuration;
using RespLru.Hosting;

namespace RespLru;

/// <summary>Several servers in this process: a Redis Cluster, or a primary and its replicas. It is for tests.</summary>
/// <remarks>Shards are numbered from 0. Nothing fails over unless you say so.</remarks>
public sealed class RespLruCluster : IAsyncDisposable
{
    private readonly ClusterHost _host;
    private readonly bool _isSharded;

    private RespLruCluster(ClusterHost host, StartOptions start, bool isSharded)
    {
        (_host, _isSharded) = (host, isSharded);
        RespLruServer[] nodes = [.. host.Servers.Select(server => RespLruServer.Of(server, start.Settings))];
        Array.ForEach(nodes, node => node.OnOneClock = nodes);
        Nodes = nodes;
        ConnectionString = string.Concat(nodes[..^1].Select(node => $"{node.EndPoint},")) + nodes[^1].ConnectionString;
    }

    /// <summary>For StackExchange.Redis: every node's address, and the password if there is one.</summary>
    public string ConnectionString { get; }

    /// <summary>Every node, in an order that no failover changes. Advancing the time of one advances all.</summary>
    public IReadOnlyList<RespLruServer> Nodes { get; }

    private ClusterMap Map => _host.Table.Map;

    /// <summary>Starts a cluster whose slots are spread evenly. Its replicas are in step when the task ends.</summary>
    /// <param name="shards">How many primaries it has.</param>
    /// <param name="replicas">How many replicas each primary has.</param>
    /// <param name="options">For every node. If it names a port, the nodes take that and the next ones.</param>
    /// <exception cref="ArgumentException">A count, an option or a directive is wrong.</exception>
    /// <exception cref="IOException">A port is in use.</exception>
    public static Task<RespLruCluster> StartAsync(int shards = 3, int replicas = 0, RespLruOptions? options = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(shards, 1);
        return options?.Checkpoint is null
            ? StartNodesAsync(shards, replicas, options)
            : throw new ArgumentException("One server's checkpoint cannot seed a cluster.", nameof(options));
    }

    /// <summary>Starts a primary and its replicas, with no sharding. They count as shard 0.</summary>
    /// <inheritdoc cref="StartAsync"/>
    public static Task<RespLruCluster> StartReplicatedAsync(int replicas = 1, RespLruOptions? options = null) =>
        StartNodesAsync(shards: null, replicas, options);

    /// <summary>The slot of a key, which is read as UTF-8.</summary>
    public static int SlotOf(string key) => HashSlot.Of(Encoding.UTF8.GetBytes(key));

    /// <summary>The shard that now owns a key's slot, or -1 if none does.</summary>
    public int ShardOf(string key) => Map.ShardOfSlot[SlotOf(key)];

    /// <summary>The node that is now a shard's primary.</summary>
    public RespLruServer Primary(int shard = 0) => ServerOf(Map.PrimaryOf(Checked(shard)));

    /// <summary>The nodes that are now a shard's replicas.</summary>
    public IReadOnlyList<RespLruServer> Replicas(int shard = 0) =>
        [.. Map.NodesOf(Checked(shard)).Skip(1).Select(ServerOf)];

    /// <inheritdoc cref="RespLruServer.AdvanceTime"/>
    public void AdvanceTime(TimeSpan time) => Nodes[0].AdvanceTime(time);

    /// <summary>
    /// Ends when every replica has all that its primary has now, but for those that are down or paused.
    /// </summary>
    public Task WaitForReplicasAsync() => _host.Table.CatchUpAsync();

    /// <summary>
    /// Gives a slot and its keys to another shard, or finishes a move that was begun. Clients get MOVED.
    /// </summary>
    /// <exception cref="InvalidOperationException">The slot cannot be moved there. No key has been lost.</exception>
    public Task MoveSlotAsync(int slot, int toShard) => Move(slot, toShard, keys: null);

    /// <summary>
    /// Moves only these keys of a slot, and stops half-way. Until <see cref="MoveSlotAsync"/>, the old owner answers
    /// ASK for every key of the slot that it does not hold.
    /// </summary>
    /// <inheritdoc cref="MoveSlotAsync"/>
    public Task BeginSlotMoveAsync(int slot, int toShard, params string[] keys)
    {
        ArgumentNullException.ThrowIfNull(keys);
        return Array.Find(keys, key => SlotOf(key) != slot) is { } stray
            ? throw new ArgumentException($"The key '{stray}' is in slot {SlotOf(stray)}, not {slot}.", nameof(keys))
            : Move(slot, toShard, [.. keys.Select(Encoding.UTF8.GetBytes)]);
    }

    /// <summary>
    /// Promotes the first of a shard's replicas that is up, and makes the old primary a replica. No acknowledged write
    /// is lost, unless the primary is down or that replica is paused.
    /// </summary>
    /// <exception cref="InvalidOperationException">The shard has no replica that is up.</exception>
    public async Task FailOverAsync(int shard = 0)
    {
        ClusterNode replica = Map.NodesOf(Checked(shard)).Skip(1).FirstOrDefault(node => !node.IsDown)
            ?? throw new InvalidOperationException($"Shard {shard} has no replica that is up.");
        await _host.Table.FailOverAsync(replica, waitsForWrites: true).ConfigureAwait(false);
        await WaitForReplicasAsync().ConfigureAwait(false);
    }

    /// <summary>
    /// Takes a node off the network, and marks it as failed, until the result is disposed. While a primary is down the
    /// cluster answers CLUSTERDOWN, unless its shard is failed over. The node comes back with its data.
    /// </summary>
    public IDisposable TakeDown(RespLruServer node)
    {
        ClusterMember member = MemberOf(node);
        if (member.Self.IsDown)
        {
            throw new InvalidOperationException("The node is already down.");
        }

        IDisposable outage = node.GoOffline();
        Mark(isDown: true);
        return new Undo(() =>
        {
            outage.Dispose();
            Mark(isDown: false);
        });

        void Mark(bool isDown) =>
            _host.Table.Change(map => map.With(member.In(map) with { IsDown = isDown })).GetAwaiter().GetResult();
    }

    /// <summary>
    /// Keeps a replica from applying its primary's writes, so its reads are stale, until the result is disposed.
    /// </summary>
    public IDisposable PauseReplication(RespLruServer replica)
    {
        if (MemberOf(replica).Self.IsPrimary)
        {
            throw new ArgumentException("That node is a primary.", nameof(replica));
        }

        replica.Thread.Invoke(parts => parts.Replication.Link.IsPaused = true);
        return new Undo(() => replica.Thread.InvokeIfRunning(parts => parts.Replication.Link.IsPaused = false));
    }

    /// <summary>Captures each shard in turn, and the slots. Take it while no client writes.</summary>
    public ClusterCheckpoint Checkpoint() =>
        new(Map, [.. Enumerable.Range(0, Map.ShardCount).Select(shard => Primary(shard).Checkpoint())]);

    /// <summary>Puts back the keys and the slots, on the replicas too. The nodes keep their present roles.</summary>
    /// <exception cref="ArgumentException">The checkpoint has another number of shards.</exception>
    public async Task RestoreAsync(ClusterCheckpoint checkpoint)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        if (checkpoint.Shards.Count != Map.ShardCount)
        {
            throw new ArgumentException(
                $"The checkpoint has {checkpoint.Shards.Count} shards, not {Map.ShardCount}.", nameof(checkpoint));
        }

        await _host.Table.Change(map => checkpoint.Map with { Nodes = map.Nodes }).ConfigureAwait(false);
        for (int shard = 0; shard < checkpoint.Shards.Count; shard++)
        {
            Primary(shard).Restore(checkpoint.Shards[shard]);
        }

        await WaitForReplicasAsync().ConfigureAwait(false);
    }

    /// <summary>Stops every node.</summary>
    public ValueTask DisposeAsync() => new(_host.StopAsync());

    private static async Task<RespLruCluster> StartNodesAsync(int? shards, int replicas, RespLruOptions? options)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(replicas);
        StartOptions start = (options ?? new RespLruOptions()).ToStartOptions();
        try
        {
            ClusterHost host = await ClusterHost.StartAsync(start, shards, replicas).ConfigureAwait(false);
            return new RespLruCluster(host, start, isSharded: shards is not null);
        }
        catch (ConfigurationException error)
        {
            throw new ArgumentException(error.Message, error);
        }
    }

    private Task Move(int slot, int toShard, List<byte[]>? keys)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(slot);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(slot, HashSlot.Count);
        return _isSharded
            ? _host.Table.MoveSlotAsync(slot, Checked(toShard), keys)
            : throw new InvalidOperationException("Without sharding there are no slots to move.");
    }

    private int Checked(int shard) => shard >= 0 && shard < Map.ShardCount
        ? shard
        : throw new ArgumentOutOfRangeException(nameof(shard), shard, $"The shards are 0 to {Map.ShardCount - 1}.");

    private RespLruServer ServerOf(ClusterNode node) => Nodes[Map.IndexOf(node)];

    private ClusterMember MemberOf(RespLruServer node) => Nodes.Contains(node)
        ? node.Thread.Cluster
        : throw new ArgumentException("That server is not a node of this cluster.", nameof(node));
}
