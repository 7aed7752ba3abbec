using System.Diagnostics.CodeAnalysis;

namespace RespLru.Cluster;

/// <summary>The one map that the nodes of a cluster share, in place of a cluster bus. Any thread may use it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore never makes a wait handle.")]
internal sealed class SlotTable(ClusterMap initial, IReadOnlyList<ClusterMember> members)
{
    private readonly Lock _changing = new();
    private volatile ClusterMap _map = initial;

    public ClusterMap Map => _map;

    /// <summary>In the order of the map's nodes.</summary>
    public IReadOnlyList<ClusterMember> Members => members;

    /// <summary>Held through each operation that spans nodes, so that no two nodes ever wait for each other.</summary>
    public SemaphoreSlim Operation { get; } = new(1);

    public ClusterMember MemberOf(ClusterNode node) => members[Map.IndexOf(node)];

    /// <summary>Every node routes by the new map at once. The task ends when each has also taken up its role.</summary>
    public Task Change(Func<ClusterMap, ClusterMap> change)
    {
        lock (_changing)
        {
            _map = change(_map);
        }

        return Task.WhenAll(members.Select(member => member.ConformAsync()));
    }
}
