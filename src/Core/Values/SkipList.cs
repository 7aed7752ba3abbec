using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Hashing;

namespace RespLru.Values;

/// <summary>Scored members in order, found by value or by rank in O(log n).</summary>
/// <remarks>
/// <para>
/// This is Pugh's skip list with ranks ("A Skip List Cookbook", 1990), unrolled: a node holds up to 64 entries in one
/// array. So links cost about two bytes an entry, the upper levels of a big list fit in the cache, and a range is read
/// from consecutive memory. Each link counts the entries that it passes over, and a search adds those up to a rank.
/// </para>
/// <para>
/// A search ends in the node that covers its target. The last node visited on each level is its path, and the links
/// of the path are exactly those whose counts change when that node does. A full node is split in two, and a sparse
/// one is merged with a neighbour. The head is an ordinary node of full height, and is empty only when the list is.
/// </para>
/// </remarks>
internal sealed class SkipList
{
    // One node in four reaches the next level, so this serves 4^12 nodes.
    private const int MaxHeight = 12;
    private const int SparseEntries = SkipListNode.MaxEntries * 3 / 8;
    private const int FieldBytes = 32;

    private readonly SkipListNode _head = new(MaxHeight, capacity: 2);
    private int _height = 1;
    private long _nodesMade;
    private long _laterNodeMemory;

    public int Count { get; private set; }

    /// <summary>The list without its members' arrays.</summary>
    public long MemoryUsage => HeapSize.OfObject(FieldBytes) + _head.MemoryUsage + _laterNodeMemory;

    public int CountBefore(scoped in SortedSetCut cut)
    {
        Path path = default;
        Descend(cut, ref path);
        return path[0].Rank + path[0].Node.CountBefore(cut);
    }

    /// <summary>The node that holds a rank, and the rank's index there.</summary>
    public SkipListNode NodeAt(int rank, out int index)
    {
        Path path = default;
        Descend(rank, ref path);
        index = rank - path[0].Rank;
        return path[0].Node;
    }

    /// <summary>Adds a member that is not in the list, and keeps its array.</summary>
    public void Add(double score, byte[] member)
    {
        var cut = SortedSetCut.After(score, member);
        Path path = default;
        Descend(cut, ref path);
        int index = path[0].Node.CountBefore(cut);
        Insert(ref path, index, new(score, member));
    }

    /// <summary>Removes a member that is in the list with this score.</summary>
    public void Remove(double score, ReadOnlySpan<byte> member)
    {
        var cut = SortedSetCut.After(score, member);
        Path path = default;
        Descend(cut, ref path);
        Remove(ref path, path[0].Node.CountBefore(cut) - 1, 1);
    }

    public void RemoveRange(int rank, int count)
    {
        Path path = default;
        while (count > 0)
        {
            Descend(rank, ref path);
            int index = rank - path[0].Rank;
            int inNode = Math.Min(count, path[0].Node.Count - index);
            Remove(ref path, index, inNode);
            count -= inNode;
        }
    }

    /// <summary>A copy that shares the members' arrays.</summary>
    public SkipList Clone()
    {
        var copy = new SkipList();
        Path path = default;
        copy.Descend(0, ref path);
        for (SkipListNode? node = _head; node is not null; node = node.Next)
        {
            foreach (SortedSetEntry entry in node.Entries)
            {
                copy.Insert(ref path, path[0].Node.Count, entry);
            }
        }

        return copy;
    }

    private void Descend(scoped in SortedSetCut cut, ref Path path)
    {
        SkipListNode node = _head;
        int rank = 0;
        for (int level = _height - 1; level >= 0; level--)
        {
            while (node.Links[level] is { Next: { } next } link && cut.IsAfter(in next.First))
            {
                rank += link.Span;
                node = next;
            }

            path[level] = new(node, rank);
        }
    }

    private void Descend(int target, ref Path path)
    {
        SkipListNode node = _head;
        int rank = 0;
        for (int level = _height - 1; level >= 0; level--)
        {
            while (node.Links[level] is { Next: { } next } link && rank + link.Span <= target)
            {
                rank += link.Span;
                node = next;
            }

            path[level] = new(node, rank);
        }
    }

    /// <summary>Leaves the path leading to the node that took the entry.</summary>
    private void Insert(ref Path path, int index, SortedSetEntry entry)
    {
        if (path[0].Node.Count == SkipListNode.MaxEntries)
        {
            // Rising scores, such as timestamps, would leave every node half empty if the last were cut in the middle.
            int keep = path[0].Rank + index == Count ? SkipListNode.MaxEntries - 1 : SkipListNode.MaxEntries / 2;
            Split(ref path, keep);
            if (index > keep)
            {
                Descend(path[0].Rank + keep, ref path);
                index -= keep;
            }
        }

        path[0].Node.Insert(index, new(in entry));
        AddToSpans(ref path, 1);
    }

    private void Remove(ref Path path, int index, int count)
    {
        (SkipListNode node, int rank) = path[0];
        node.Remove(index, count);
        AddToSpans(ref path, -count);
        if (node.Count > SparseEntries)
        {
            return;
        }

        if (ShouldMerge(node, node.Previous))
        {
            MergeIntoPrevious(rank, ref path);
        }
        else if (ShouldMerge(node, node.Next))
        {
            MergeIntoPrevious(rank + node.Count, ref path);
        }
    }

    private static bool ShouldMerge(SkipListNode node, SkipListNode? neighbour) =>
        neighbour is not null && (node.Count == 0 || node.Count + neighbour.Count <= 2 * SparseEntries);

    private void AddToSpans(ref Path path, int change)
    {
        Count += change;
        for (int level = 0; level < _height; level++)
        {
            path[level].Node.Links[level].Span += change;
        }
    }

    private void Split(ref Path path, int keep)
    {
        SkipListNode node = path[0].Node;
        int rank = path[0].Rank + keep;
        var added = new SkipListNode(NextHeight(), SkipListNode.MaxEntries) { Previous = node };
        added.Insert(0, node.Entries[keep..]);
        node.Remove(keep, node.Count - keep);
        node.Next?.Previous = added;
        _laterNodeMemory += added.MemoryUsage;

        for (; _height < added.Links.Length; _height++)
        {
            _head.Links[_height].Span = Count;
            path[_height] = new(_head, 0);
        }

        for (int level = 0; level < added.Links.Length; level++)
        {
            ref SkipListNode.Link link = ref path[level].Node.Links[level];
            int before = rank - path[level].Rank;
            added.Links[level] = new() { Next = link.Next, Span = link.Span - before };
            link = new() { Next = added, Span = before };
        }
    }

    /// <summary>Dissolves the node, other than the head, that starts at <paramref name="rank"/>.</summary>
    private void MergeIntoPrevious(int rank, ref Path path)
    {
        Descend(rank - 1, ref path);
        SkipListNode previous = path[0].Node;
        SkipListNode node = previous.Next!;
        previous.Insert(previous.Count, node.Entries);
        node.Next?.Previous = previous;
        _laterNodeMemory -= node.MemoryUsage;

        for (int level = 0; level < node.Links.Length; level++)
        {
            ref SkipListNode.Link link = ref path[level].Node.Links[level];
            link = new() { Next = node.Links[level].Next, Span = link.Span + node.Links[level].Span };
        }

        while (_height > 1 && _head.Links[_height - 1].Next is null)
        {
            _height--;
        }
    }

    /// <summary>A keyed hash of a counter stands in for coin flips that clients cannot foresee.</summary>
    private int NextHeight()
    {
        _nodesMade++;
        ulong flips = SipHash.Shared.Hash(MemoryMarshal.AsBytes(new ReadOnlySpan<long>(in _nodesMade)));
        return Math.Min(1 + (BitOperations.TrailingZeroCount(flips) / 2), MaxHeight);
    }

    /// <summary>A node, and the rank of its first entry.</summary>
    private readonly record struct Step(SkipListNode Node, int Rank);

    [InlineArray(MaxHeight)]
    private struct Path
    {
        private Step _step;
    }
}
