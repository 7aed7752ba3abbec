using System.Text;

namespace RespLru.Cluster;

/// <summary>The lines of CLUSTER NODES, which are also those of a node's file.</summary>
internal static class NodeLines
{
    /// <summary>
    /// There is no cluster bus, but the format has a place for its port, which by custom is this much higher.
    /// </summary>
    private const int BusPortOffset = 10_000;

    public static string Of(ClusterMap map, ClusterNode node, bool isSelf, string host, int port)
    {
        ClusterNode primary = map.PrimaryOf(node.Shard);
        string flags = (isSelf ? "myself," : "") + (node.IsPrimary ? "master" : "slave") + (node.IsDown ? ",fail" : "");
        var line = new StringBuilder(
            $"{node.Id} {host}:{port}@{port + BusPortOffset} {flags} {(node.IsPrimary ? "-" : primary.Id)} 0 0 "
            + $"{primary.Epoch} {(node.IsDown ? "disconnected" : "connected")}");
        if (!node.IsPrimary)
        {
            return line.ToString();
        }

        foreach ((int first, int last, _) in map.Ranges().Where(range => range.Shard == node.Shard))
        {
            line.Append(' ').Append(first).Append(first == last ? "" : $"-{last}");
        }

        // As in Redis, only a node itself shows the moves that it is part of.
        IEnumerable<string> moves =
        [
            .. from move in map.Migrating
               where map.ShardOfSlot[move.Key] == node.Shard
               select $" [{move.Key}->-{map.PrimaryOf(move.Value).Id}]",
            .. from move in map.Importing
               where move.Value == node.Shard && map.ShardOfSlot[move.Key] != ClusterMap.NoShard
               select $" [{move.Key}-<-{map.PrimaryOf(map.ShardOfSlot[move.Key]).Id}]",
        ];
        return line.AppendJoin("", isSelf ? moves : []).ToString();
    }
}
