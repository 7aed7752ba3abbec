using RespLru.Cluster;
using RespLru.Commands.Operations;
using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Protocol;
using static RespLru.Commands.Cluster.ClusterArguments;
using static RespLru.Engine.CommandTraits;

namespace RespLru.Commands.Cluster;

/// <summary>What clients ask of a cluster. A standalone server refuses all of it, which is how they tell.</summary>
internal sealed class ClusterQueryCommands(ClusterMember member, SlotRouter router)
{
    public CommandFamily Family => new(Group, AclCategories.None,
    [
        Declare("asking", "3.0.0", 1, Fast, "", "Lets the next command use a slot that this node is importing.",
            Ask, AclCategories.Connection),
        Declare("readonly", "3.0.0", 1, AnyState | Fast, "", "Lets the connection read from a replica.",
            context => AllowReads(context, true), AclCategories.Connection),
        Declare("readwrite", "3.0.0", 1, AnyState | Fast, "", "Undoes READONLY.",
            context => AllowReads(context, false), AclCategories.Connection),
        Command.Container("cluster", "3.0.0", "Describes and changes a cluster."),
        Declare("cluster|help", "5.0.0", 2, AnyState, "", "Lists the subcommands.", CommandTable.Help),
        Declare("cluster|info", "3.0.0", 2, Stale, "", "Gives the cluster's state and size.", Info),
        Declare("cluster|myid", "3.0.0", 2, Stale, "", "Gives this node's ID.",
            context => context.Reply.Bulk(member.Self.Id)),
        Declare("cluster|myshardid", "7.2.0", 2, Stale, "", "Gives the ID of this node's shard.",
            context => context.Reply.Bulk(member.Table.Map.Nodes.First(node => node.Shard == member.Self.Shard).Id)),
        Declare("cluster|nodes", "3.0.0", 2, Stale, "", "Describes the nodes, one a line.", Nodes),
        Declare("cluster|slots", "3.0.0", 2, AnyState, "", "Gives each range of slots with its nodes.", Slots),
        Declare("cluster|shards", "7.0.0", 2, AnyState, "", "Gives each shard with its slots and nodes.", Shards),
        Declare("cluster|replicas", "5.0.0", 3, Admin | Stale, "node-id", "Describes a primary's replicas.", Replicas),
        Declare("cluster|slaves", "3.0.0", 3, Admin | Stale, "node-id", "An older name for REPLICAS.", Replicas),
        Declare("cluster|links", "7.0.0", 2, Stale, "", "Gives an empty list, since there is no cluster bus.",
            context => context.Reply.Array(0)),
        Declare("cluster|count-failure-reports", "3.0.0", 3, Admin | Stale, "node-id",
            "Gives 0, since no node reports on another.", CountFailureReports),
        Declare("cluster|keyslot", "3.0.0", 3, Stale, "key", "Gives a key's slot.",
            context => context.Reply.Integer(HashSlot.Of(context[2]))),
        Declare("cluster|countkeysinslot", "3.0.0", 3, Stale, "slot", "Counts this node's keys in a slot.", CountKeys),
        Declare("cluster|getkeysinslot", "3.0.0", 4, Stale, "slot count", "Lists this node's keys in a slot.", GetKeys),
    ]);

    private static void Ask(CommandContext context)
    {
        context.Client.AskingAt = context.Client.RequestCount;
        context.Reply.Ok();
    }

    private static void AllowReads(CommandContext context, bool isAllowed)
    {
        context.Client.Options &= ~ClientOptions.ReadsReplica;
        context.Client.Options |= isAllowed ? ClientOptions.ReadsReplica : 0;
        context.Reply.Ok();
    }

    private void Info(CommandContext context)
    {
        ClusterMap map = member.Table.Map;
        (int First, int Last, int Shard)[] ranges = [.. map.Ranges()];
        int assigned = ranges.Sum(range => range.Last - range.First + 1);
        int failed = ranges.Where(range => map.PrimaryOf(range.Shard).IsDown).Sum(range =>
            range.Last - range.First + 1);
        var info = new InfoText();
        info.Add("cluster_state", router.IsUp(map) ? "ok" : "fail");
        info.Add("cluster_slots_assigned", assigned);
        info.Add("cluster_slots_ok", assigned - failed);
        info.Add("cluster_slots_pfail", 0);
        info.Add("cluster_slots_fail", failed);
        info.Add("cluster_known_nodes", map.Nodes.Length);
        info.Add("cluster_size", ranges.DistinctBy(range => range.Shard).Count());
        info.Add("cluster_current_epoch", map.Epoch);
        info.Add("cluster_my_epoch", map.PrimaryOf(member.In(map).Shard).Epoch);
        info.Add("cluster_stats_messages_sent", 0);
        info.Add("cluster_stats_messages_received", 0);
        info.Add("total_cluster_links_buffer_limit_exceeded", 0);
        context.Reply.Verbatim(info.ToUtf8());
    }

    private void Nodes(CommandContext context)
    {
        ClusterMap map = member.Table.Map;
        context.Reply.Verbatim(string.Concat(map.Nodes.Select(node => Line(context, map, node) + "\n")));
    }

    private void Replicas(CommandContext context)
    {
        ClusterMap map = member.Table.Map;
        ClusterNode primary = NodeAt(context, 2, map);
        context.Reply.ArrayOf(primary.IsPrimary
            ? map.NodesOf(primary.Shard).Skip(1).Select(node => Line(context, map, node))
            : throw new CommandException("ERR The specified node is not a master"));
    }

    private string Line(CommandContext context, ClusterMap map, ClusterNode node) =>
        NodeLines.Of(map, node, node == member.In(map), router.HostOf(node, context.Client), router.PortOf(node));

    private void Slots(CommandContext context)
    {
        ClusterMap map = member.Table.Map;
        ReplyWriter reply = context.Reply;
        reply.ArrayOf(map.Ranges(), range =>
        {
            ClusterNode[] nodes = [.. map.NodesOf(range.Shard).Where(node => node.IsPrimary || !node.IsDown)];
            reply.Array(2 + nodes.Length);
            reply.Integer(range.First);
            reply.Integer(range.Last);
            foreach (ClusterNode node in nodes)
            {
                reply.Array(4);
                reply.Bulk(router.HostOf(node, context.Client));
                reply.Integer(router.PortOf(node));
                reply.Bulk(node.Id);
                reply.Map(0);
            }
        });
    }

    private void Shards(CommandContext context)
    {
        ClusterMap map = member.Table.Map;
        ReplyWriter reply = context.Reply;
        reply.ArrayOf(Enumerable.Range(0, map.ShardCount), shard =>
        {
            reply.Map(2);
            reply.Bulk("slots");
            reply.ArrayOf(
                map.Ranges().Where(range => range.Shard == shard).SelectMany(range => (long[])[range.First,
                    range.Last]),
                reply.Integer);
            reply.Bulk("nodes");
            reply.ArrayOf(map.NodesOf(shard), node => DescribeInShard(context, node));
        });
    }

    private void DescribeInShard(CommandContext context, ClusterNode node)
    {
        ReplyWriter reply = context.Reply;
        string host = router.HostOf(node, context.Client);
        reply.Map(7);
        reply.Field("id", node.Id);
        reply.Field("port", router.PortOf(node));
        reply.Field("ip", host);
        reply.Field("endpoint", host);
        reply.Field("role", node.IsPrimary ? "master" : "replica");

        // One number that another thread writes. It may be a moment old, as it is in Redis.
        reply.Field("replication-offset", member.Table.MemberOf(node).Replication.Stream.Backlog.End);
        reply.Field("health", node.IsDown ? "fail" : "online");
    }

    private void CountFailureReports(CommandContext context)
    {
        _ = NodeAt(context, 2, member.Table.Map);
        context.Reply.Integer(0);
    }

    private void CountKeys(CommandContext context) =>
        context.Reply.Integer(context.Integer(2) is >= 0 and < HashSlot.Count and long slot
            ? member.Keys.In((int)slot).Count
            : throw new CommandException("ERR Invalid slot"));

    private void GetKeys(CommandContext context)
    {
        (long slot, long count) = (context.Integer(2), context.Integer(3));
        List<byte[]> keys = slot is >= 0 and < HashSlot.Count && count >= 0
            ? member.Keys.In((int)slot, count)
            : throw new CommandException("ERR Invalid slot or number of keys");
        context.Reply.ArrayOf(keys, key => context.Reply.Bulk(key));
    }
}
