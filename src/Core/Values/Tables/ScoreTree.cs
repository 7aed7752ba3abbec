using System.Runtime.CompilerServices;
using RespLru.Storage;

namespace RespLru.Values.Tables;

/// <summary>The order of a large sorted set, searched by value or by rank in O(log n).</summary>
/// <remarks>
/// <para>
/// A B+ tree that counts. Leaves hold scores with the members' indexes, and are linked both ways. For each child, a
/// branch holds a copy of its first entry and the number of entries under it, which a search adds up to a rank.
/// </para>
/// <para>
/// A search leaves a path, and a change works along it. A full node is split in two. An empty one is removed, and a
/// sparse one is merged with a neighbour when the two leave room to spare. Zeroed memory is an empty tree.
/// </para>
/// </remarks>
internal struct ScoreTree
{
    private const int MaxHeight = 10;
    private const int SparseEntries = ScoreNode.Capacity * 3 / 8;

    private BlockId _top;

    // The levels of branches. A path has its leaf at level 0, and the top at this level.
    private int _height;

    public readonly int CountBefore(ValueBlocks blocks, in MemberTable table, scoped in SortedSetCut cut)
    {
        if (_top == BlockId.None)
        {
            return 0;
        }

        Path path = default;
        Descend(blocks, table, cut, ref path);
        int rank = path[0].Place;
        for (int level = 1; level <= _height; level++)
        {
            rank += Sum(blocks.Read<Branch>(path[level].Node).Sizes[..path[level].Place]);
        }

        return rank;
    }

    /// <summary>The leaf that holds a rank, and its place there. One past the last rank gives the end.</summary>
    public readonly BlockId LeafAt(ValueBlocks blocks, int rank, out int place)
    {
        Path path = default;
        Descend(blocks, rank, ref path);
        place = path[0].Place;
        return path[0].Node;
    }

    /// <summary>Adds the table's entry of this index, which belongs at the cut.</summary>
    public void Add(ValueBlocks blocks, in MemberTable table, scoped in SortedSetCut cut, int index)
    {
        _top = _top == BlockId.None ? blocks.Allocate(Unsafe.SizeOf<ScoreNode>()) : _top;
        Path path = default;
        Descend(blocks, table, cut, ref path);
        while (IsFull(blocks, path[0].Node))
        {
            SplitOne(blocks, ref path);
            Descend(blocks, table, cut, ref path);
        }

        (BlockId node, int place) = path[0];
        ref ScoreNode leaf = ref blocks.Edit<ScoreNode>(node);
        OpenGap(blocks, node, level: 0, place);
        leaf.Scores[place] = cut.Score;
        leaf.Members[place] = index;
        AddToSizes(blocks, path, 1);
        CopyFirstUp(blocks, path, level: 0);
    }

    /// <summary>Removes the entry just before the cut.</summary>
    public void Remove(ValueBlocks blocks, in MemberTable table, scoped in SortedSetCut cut)
    {
        Path path = default;
        Descend(blocks, table, cut, ref path);
        path[0].Place--;
        RemoveEntry(blocks, ref path);
    }

    /// <summary>Removes the entry of a rank, and returns its index in the table.</summary>
    public int RemoveAt(ValueBlocks blocks, int rank)
    {
        Path path = default;
        Descend(blocks, rank, ref path);
        int index = blocks.Read<ScoreNode>(path[0].Node).Members[path[0].Place];
        RemoveEntry(blocks, ref path);
        return index;
    }

    /// <summary>Gives the entry just before the cut another index in the table.</summary>
    public readonly void Renumber(ValueBlocks blocks, in MemberTable table, scoped in SortedSetCut cut, int index)
    {
        Path path = default;
        Descend(blocks, table, cut, ref path);
        blocks.Edit<ScoreNode>(path[0].Node).Members[--path[0].Place] = index;
        CopyFirstUp(blocks, path, level: 0);
    }

    public readonly void ListBlocks(ValueBlocks blocks, List<BlockId> found) =>
        ListBlocks(blocks, _top, _height, found);

    private static void ListBlocks(ValueBlocks blocks, BlockId node, int level, List<BlockId> found)
    {
        found.Add(node);
        for (int i = 0; level > 0 && i < CountOf(blocks, node); i++)
        {
            ListBlocks(blocks, blocks.Read<Branch>(node).Children[i], level - 1, found);
        }
    }

    private static int CountOf(ValueBlocks blocks, BlockId node) => blocks.Read<ScoreNode>(node).Count;

    private static bool IsFull(ValueBlocks blocks, BlockId node) => CountOf(blocks, node) == ScoreNode.Capacity;

    private static int SizeOf(ValueBlocks blocks, BlockId node, int level) =>
        level == 0 ? CountOf(blocks, node) : Sum(blocks.Read<Branch>(node).Sizes[..CountOf(blocks, node)]);

    private static int Sum(ReadOnlySpan<int> sizes)
    {
        int sum = 0;
        foreach (int size in sizes)
        {
            sum += size;
        }

        return sum;
    }

    /// <summary>Copies entries between two nodes of a level, or within one, and leaves the counts alone.</summary>
    private static void Copy(ValueBlocks blocks, int level, BlockId from, int start, BlockId to, int place, int count)
    {
        ref readonly ScoreNode source = ref blocks.Read<ScoreNode>(from);
        ref ScoreNode target = ref blocks.Edit<ScoreNode>(to);
        source.Scores[start..(start + count)].CopyTo(target.Scores[place..]);
        source.Members[start..(start + count)].CopyTo(target.Members[place..]);
        if (level > 0)
        {
            ref readonly Branch branch = ref blocks.Read<Branch>(from);
            branch.Children[start..(start + count)].CopyTo(blocks.Edit<Branch>(to).Children[place..]);
            branch.Sizes[start..(start + count)].CopyTo(blocks.Edit<Branch>(to).Sizes[place..]);
        }
    }

    private static void OpenGap(ValueBlocks blocks, BlockId node, int level, int place) =>
        Copy(blocks, level, node, place, node, place + 1, blocks.Edit<ScoreNode>(node).Count++ - place);

    private static void CloseGap(ValueBlocks blocks, BlockId node, int level, int place) =>
        Copy(blocks, level, node, place + 1, node, place, --blocks.Edit<ScoreNode>(node).Count - place);

    private static void SetChild(ValueBlocks blocks, BlockId parent, int place, BlockId child, int childLevel)
    {
        ref Branch branch = ref blocks.Edit<Branch>(parent);
        branch.Keys.Scores[place] = blocks.Read<ScoreNode>(child).Scores[0];
        branch.Keys.Members[place] = blocks.Read<ScoreNode>(child).Members[0];
        branch.Children[place] = child;
        branch.Sizes[place] = SizeOf(blocks, child, childLevel);
    }

    // A branch has no neighbours, so this does nothing for one.
    private static void Join(ValueBlocks blocks, BlockId previous, BlockId next)
    {
        if (previous != BlockId.None)
        {
            blocks.Edit<ScoreNode>(previous).Next = next;
        }

        if (next != BlockId.None)
        {
            blocks.Edit<ScoreNode>(next).Previous = previous;
        }
    }

    private static void Free(ValueBlocks blocks, BlockId node)
    {
        Join(blocks, blocks.Read<ScoreNode>(node).Previous, blocks.Read<ScoreNode>(node).Next);
        blocks.Free(node);
    }

    /// <summary>Merges the child at a place with the one after it, if that leaves room to spare.</summary>
    private static bool TryMerge(ValueBlocks blocks, BlockId parent, int place, int childLevel)
    {
        ref Branch branch = ref blocks.Edit<Branch>(parent);
        if (place < 0 || place + 1 >= branch.Keys.Count)
        {
            return false;
        }

        (BlockId left, BlockId right) = (branch.Children[place], branch.Children[place + 1]);
        int count = CountOf(blocks, left) + CountOf(blocks, right);
        if (count > 2 * SparseEntries)
        {
            return false;
        }

        Copy(blocks, childLevel, right, 0, left, CountOf(blocks, left), CountOf(blocks, right));
        blocks.Edit<ScoreNode>(left).Count = count;
        branch.Sizes[place] += branch.Sizes[place + 1];
        CloseGap(blocks, parent, childLevel + 1, place + 1);
        Free(blocks, right);
        return true;
    }

    private readonly void Descend(ValueBlocks blocks, in MemberTable table, scoped in SortedSetCut cut, ref Path path)
    {
        BlockId node = _top;
        for (int level = _height; level > 0; level--)
        {
            ref readonly Branch branch = ref blocks.Read<Branch>(node);
            int place = Math.Max(0, branch.Keys.CountBefore(blocks, table, cut) - 1);
            path[level] = new(node, place);
            node = branch.Children[place];
        }

        // The leaf is the likely cache miss, so all its lines are asked for together.
        blocks.PrefetchAll(node);
        path[0] = new(node, blocks.Read<ScoreNode>(node).CountBefore(blocks, table, cut));
    }

    private readonly void Descend(ValueBlocks blocks, int rank, ref Path path)
    {
        BlockId node = _top;
        for (int level = _height; level > 0; level--)
        {
            ref readonly Branch branch = ref blocks.Read<Branch>(node);
            int place = 0;
            for (; place < branch.Keys.Count - 1 && rank >= branch.Sizes[place]; place++)
            {
                rank -= branch.Sizes[place];
            }

            path[level] = new(node, place);
            node = branch.Children[place];
        }

        path[0] = new(node, rank);
    }

    private readonly void AddToSizes(ValueBlocks blocks, in Path path, int change)
    {
        for (int level = 1; level <= _height; level++)
        {
            blocks.Edit<Branch>(path[level].Node).Sizes[path[level].Place] += change;
        }
    }

    /// <summary>After a change at the path's place on a level, mends the copies of that node's first entry.</summary>
    private readonly void CopyFirstUp(ValueBlocks blocks, in Path path, int level)
    {
        for (; level < _height && path[level].Place == 0; level++)
        {
            ref readonly ScoreNode child = ref blocks.Read<ScoreNode>(path[level].Node);
            ref ScoreNode keys = ref blocks.Edit<ScoreNode>(path[level + 1].Node);
            keys.Scores[path[level + 1].Place] = child.Scores[0];
            keys.Members[path[level + 1].Place] = child.Members[0];
        }
    }

    /// <summary>Splits the lowest node of a path to a full leaf whose parent has room. The path is then void.</summary>
    private void SplitOne(ValueBlocks blocks, ref Path path)
    {
        int level = 0;
        while (level < _height && IsFull(blocks, path[level + 1].Node))
        {
            level++;
        }

        // Scores that only rise or only fall, such as timestamps, would leave every node half empty.
        ref readonly ScoreNode leaf = ref blocks.Read<ScoreNode>(path[0].Node);
        int keep = leaf.Next == BlockId.None && path[0].Place == leaf.Count ? ScoreNode.Capacity - 1
            : path[0].Place == 0 ? 1
            : ScoreNode.Capacity / 2;
        BlockId node = path[level].Node;
        BlockId added = blocks.Allocate(blocks.Read(node).Length);
        if (level == _height)
        {
            _top = blocks.Allocate(Unsafe.SizeOf<Branch>());
            blocks.Edit<ScoreNode>(_top).Count = 1;
            path[++_height] = new(_top, 0);
        }

        Copy(blocks, level, node, keep, added, 0, ScoreNode.Capacity - keep);
        blocks.Edit<ScoreNode>(node).Count = keep;
        blocks.Edit<ScoreNode>(added).Count = ScoreNode.Capacity - keep;
        if (level == 0)
        {
            Join(blocks, added, leaf.Next);
            Join(blocks, node, added);
        }

        (BlockId parent, int place) = path[level + 1];
        OpenGap(blocks, parent, level + 1, place + 1);
        SetChild(blocks, parent, place, node, level);
        SetChild(blocks, parent, place + 1, added, level);
    }

    private void RemoveEntry(ValueBlocks blocks, ref Path path)
    {
        AddToSizes(blocks, path, -1);
        int level = 0;
        for (; level < _height && CountOf(blocks, path[level].Node) == 1; level++)
        {
            Free(blocks, path[level].Node);
        }

        CloseGap(blocks, path[level].Node, level, path[level].Place);
        CopyFirstUp(blocks, path, level);
        for (; level < _height && CountOf(blocks, path[level].Node) <= SparseEntries; level++)
        {
            (BlockId parent, int place) = path[level + 1];
            if (!TryMerge(blocks, parent, place - 1, level) && !TryMerge(blocks, parent, place, level))
            {
                break;
            }
        }

        for (; _height > 0 && CountOf(blocks, _top) == 1; _height--)
        {
            BlockId only = blocks.Read<Branch>(_top).Children[0];
            blocks.Free(_top);
            _top = only;
        }
    }

    private struct Branch
    {
        /// <summary>First, so that a branch's block also reads as a node.</summary>
        public ScoreNode Keys;
        public ScoreNode.Row<BlockId> Children;
        public ScoreNode.Row<int> Sizes;
    }

    private record struct Step(BlockId Node, int Place);

    [InlineArray(MaxHeight)]
    private struct Path
    {
        private Step _step;
    }
}
