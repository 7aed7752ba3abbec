using System.Globalization;
using System.Text;
using RespLru.Platform;
using RespLru.Replication;

namespace RespLru.Cluster;

/// <summary>The file in which a lone node keeps its ID and its slots, in the format of Redis's nodes.conf.</summary>
internal sealed class NodeFile(string path)
{
    private const int EpochField = 6;
    private const int FirstSlotField = 8;

    /// <summary>The map of a new node, changed to what the file says, if there is one.</summary>
    /// <exception cref="IOException">The file cannot be read, or is that of a cluster of several nodes.</exception>
    public ClusterMap Load(ClusterMap fresh)
    {
        string[][] nodes = !File.Exists(path) ? [] :
        [
            .. File.ReadLines(path).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Where(fields => fields is not ([] or ["vars", ..])),
        ];
        try
        {
            return nodes switch
            {
                [] => fresh,
                [{ Length: >= FirstSlotField } fields] when ReplicationStream.IsId(fields[0]) => fresh
                    .Assign([.. fields.Skip(FirstSlotField).SelectMany(Slots)], shard: 0) with
                {
                    Nodes = [fresh.Nodes[0] with { Id = fields[0], Epoch = Number(fields[EpochField], long.MaxValue) }],
                },
                [_] => throw new FormatException("its line does not describe a node"),
                _ => throw new FormatException("it names other nodes, and there is no cluster bus to reach them by"),
            };
        }
        catch (FormatException error)
        {
            throw new IOException($"Cannot load {path}: {error.Message}", error);
        }
    }

    public void Save(ClusterMap map)
    {
        ClusterNode node = map.Nodes[0];
        using var file = new ReplacementFile(path);
        file.Stream.Write(Encoding.UTF8.GetBytes(
            $"{NodeLines.Of(map, node, isSelf: true, node.Address.Host, node.Address.Port)}\n"
            + $"vars currentEpoch {map.Epoch} lastVoteEpoch 0\n"));
        file.Commit();
    }

    private static IEnumerable<int> Slots(string range)
    {
        string[] ends = range.Split('-', 2);
        (int first, int last) = ((int)Number(ends[0], HashSlot.Count - 1), (int)Number(ends[^1], HashSlot.Count - 1));
        return first <= last
            ? Enumerable.Range(first, last - first + 1)
            : throw new FormatException($"the slots {first}-{last} run backwards");
    }

    private static long Number(string text, long max) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number) && number <= max
            ? number
            : throw new FormatException("a slot or an epoch is not a number in range");
}
