using System.Collections.Immutable;
using RespLru.Configuration;

namespace RespLru.Cluster;

/// <summary>One node, as every node sees it.</summary>
/// <param name="Id">Forty hexadecimal digits.</param>
/// <param name="Address">Where the other nodes reach it.</param>
/// <param name="Shard">The number of its shard, which is a primary and that primary's replicas.</param>
/// <param name="IsPrimary">Exactly one node of each shard is.</param>
internal sealed record ClusterNode(string Id, ServerAddress Address, int Shard, bool IsPrimary)
{
    /// <summary>True if it listens on every address, so that a client is told the one by which it came.</summary>
    public bool HasAnyHost { get; init; }

    public bool IsDown { get; init; }

    /// <summary>The cluster's epoch when it last became a primary or gained a slot.</summary>
    public long Epoch { get; init; }
}

/// <summary>The shape of a cluster at one moment. It never changes, so any thread may read it.</summary>
/// <param name="Nodes">In a fixed order.</param>
/// <param name="ShardOfSlot">Who owns each slot, or <see cref="NoShard"/>.</param>
internal sealed record ClusterMap(ImmutableArray<ClusterNode> Nodes, ImmutableArray<short> ShardOfSlot)
{
    public const short NoShard = -1;

    public static ImmutableArray<short> NoSlots => [.. Enumerable.Repeat(NoShard, HashSlot.Count)];

    /// <summary>For each slot that its owner is giving away, the shard that it goes to.</summary>
    public ImmutableSortedDictionary<int, int> Migrating { get; init; } = ImmutableSortedDictionary<int, int>.Empty;

    /// <summary>For each slot that a shard is taking in, that shard.</summary>
    public ImmutableSortedDictionary<int, int> Importing { get; init; } = ImmutableSortedDictionary<int, int>.Empty;

    public long Epoch => Nodes.Max(node => node.Epoch);

    public int ShardCount => Nodes.Count(node => node.IsPrimary);

    /// <summary>Gives each shard a run of slots of about the same length.</summary>
    public static ImmutableArray<short> Spread(int shards)
    {
        short[] owners = new short[HashSlot.Count];
        for (int shard = 1; shard < shards; shard++)
        {
            owners.AsSpan((int)Math.Round((double)shard * HashSlot.Count / shards)).Fill((short)shard);
        }

        return [.. owners];
    }

    public ClusterNode PrimaryOf(int shard) => Nodes.First(node => node.Shard == shard && node.IsPrimary);

    /// <summary>The primary first.</summary>
    public IEnumerable<ClusterNode> NodesOf(int shard) =>
        Nodes.Where(node => node.Shard == shard).OrderBy(node => !node.IsPrimary);

    public int IndexOf(ClusterNode node) => Nodes.IndexOf(Nodes.First(other => other.Id == node.Id));

    /// <summary>The runs of neighbouring slots that have one owner, in order.</summary>
    public IEnumerable<(int First, int Last, int Shard)> Ranges()
    {
        for (int first = 0, last; first < HashSlot.Count; first = last + 1)
        {
            int length = ShardOfSlot.AsSpan()[first..].IndexOfAnyExcept(ShardOfSlot[first]);
            last = length < 0 ? HashSlot.Count - 1 : first + length - 1;
            if (ShardOfSlot[first] != NoShard)
            {
                yield return (first, last, ShardOfSlot[first]);
            }
        }
    }

    public ClusterMap With(ClusterNode node) => this with { Nodes = Nodes.SetItem(IndexOf(node), node) };

    /// <summary>Gives slots to a shard, or to none, and ends any move of theirs.</summary>
    public ClusterMap Assign(IReadOnlyCollection<int> slots, int shard)
    {
        short[] owners = [.. ShardOfSlot];
        foreach (int slot in slots)
        {
            owners[slot] = (short)shard;
        }

        return this with
        {
            ShardOfSlot = [.. owners],
            Migrating = Migrating.RemoveRange(slots),
            Importing = Importing.RemoveRange(slots),
        };
    }

    /// <summary>Makes a node its shard's primary, in a new epoch.</summary>
    public ClusterMap Promote(ClusterNode node) =>
        With(PrimaryOf(node.Shard) with { IsPrimary = false })
            .With(Nodes[IndexOf(node)] with { IsPrimary = true, Epoch = Epoch + 1 });
}
