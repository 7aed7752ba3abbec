using RespLru.Cluster;

namespace RespLru;

/// <summary>
/// The keys of every shard, and which slots each shard owned. Like a <see cref="Checkpoint"/>, it never changes.
/// </summary>
public sealed class ClusterCheckpoint
{
    internal ClusterCheckpoint(ClusterMap map, IReadOnlyList<Checkpoint> shards) => (Map, Shards) = (map, shards);

    /// <summary>The keys that it holds, in all shards.</summary>
    public int KeyCount => Shards.Sum(shard => shard.KeyCount);

    internal ClusterMap Map { get; }

    internal IReadOnlyList<Checkpoint> Shards { get; }
}
