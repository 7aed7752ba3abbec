using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Values.Tables;

/// <summary>The root of a large hash: fields with their values attached, and a binary min-heap of deadlines.</summary>
/// <remarks>
/// A heap node holds its field's index, and a list holds each field's slot in the heap, so either finds the other in
/// O(1). Both move, and whatever moves one mends the other. Slots count from 1; 0 means no deadline. The list reaches
/// only as far as a field has had a deadline, so a hash with none pays nothing.
/// </remarks>
internal struct FieldTable
{
    private const int NoSlot = 0;
    private const int RootSlot = 1;

    /// <summary>Remove a field through <see cref="RemoveAt"/>, which mends the heap.</summary>
    public MemberTable Fields;

    private BlockList<int> _slots;
    private BlockList<Node> _heap;

    public readonly long NextDeadline(ValueBlocks blocks) =>
        _heap.Count == 0 ? Value.Never : NodeAt(blocks, RootSlot).Deadline;

    public readonly HashEntry EntryAt(ValueBlocks blocks, int index)
    {
        int slot = SlotOf(blocks, index);
        ReadOnlySpan<byte> field = Fields.Read(blocks, index, out ReadOnlySpan<byte> value);
        return new(field, value, slot == NoSlot ? Value.Never : NodeAt(blocks, slot).Deadline);
    }

    /// <summary>Adds or overwrites a field, leaves its deadline as it is, and returns its index.</summary>
    public int Set(ValueBlocks blocks, ReadOnlySpan<byte> field, ReadOnlySpan<byte> value, out bool added)
    {
        int index = Fields.GetOrAdd(blocks, field, value, out added);
        if (!added)
        {
            Fields.SetAttachment(blocks, index, field, value);
        }

        return index;
    }

    public void SetDeadline(ValueBlocks blocks, int index, long deadline)
    {
        int slot = SlotOf(blocks, index);
        if (deadline != Value.Never)
        {
            if (slot == NoSlot)
            {
                ExtendSlots(blocks, index);
                _heap.Add(blocks, default);
                slot = _heap.Count;
            }

            Settle(blocks, slot, new(deadline, index));
        }
        else if (slot != NoSlot)
        {
            _slots.Edit(blocks, index) = NoSlot;
            Node last = _heap.RemoveLast(blocks);
            if (slot <= _heap.Count)
            {
                Settle(blocks, slot, last);
            }
        }
    }

    public void RemoveAt(ValueBlocks blocks, int index)
    {
        SetDeadline(blocks, index, Value.Never);
        Fields.RemoveAt(blocks, index);
        if (_slots.Count > Fields.Count && _slots.RemoveLast(blocks) is not NoSlot and int slot)
        {
            Place(blocks, slot, NodeAt(blocks, slot) with { Index = index });
        }
    }

    /// <summary>Removes up to <paramref name="limit"/> fields that are due, and counts them.</summary>
    public int Expire(ValueBlocks blocks, long now, int limit, List<byte[]>? names)
    {
        int removed = 0;
        for (; removed < limit && NextDeadline(blocks) <= now; removed++)
        {
            int index = NodeAt(blocks, RootSlot).Index;
            names?.Add(Fields.MemberAt(blocks, index).ToArray());
            RemoveAt(blocks, index);
        }

        return removed;
    }

    /// <summary>The indexes of the fields that are due, in order. It costs only as much as there are of them.</summary>
    public readonly List<int> ListDue(ValueBlocks blocks, long now)
    {
        List<int> due = [];
        for (var slots = new Stack<int>([RootSlot]); slots.TryPop(out int slot);)
        {
            if (slot <= _heap.Count && NodeAt(blocks, slot) is var node && node.Deadline <= now)
            {
                due.Add(node.Index);
                slots.Push(2 * slot);
                slots.Push((2 * slot) + 1);
            }
        }

        due.Sort();
        return due;
    }

    /// <summary>Whether any field is not yet due. The latest deadlines are near the end of the heap.</summary>
    public readonly bool OutlivesInPart(ValueBlocks blocks, long now)
    {
        int slot = _heap.Count;
        while (_heap.Count == Fields.Count && slot >= RootSlot && NodeAt(blocks, slot).Deadline <= now)
        {
            slot--;
        }

        return _heap.Count < Fields.Count || slot >= RootSlot;
    }

    public readonly void ListBlocks(ValueBlocks blocks, List<BlockId> found)
    {
        Fields.ListBlocks(blocks, found);
        _slots.ListBlocks(blocks, found);
        _heap.ListBlocks(blocks, found);
    }

    private readonly int SlotOf(ValueBlocks blocks, int index) =>
        index < _slots.Count ? _slots.Read(blocks, index) : NoSlot;

    private readonly Node NodeAt(ValueBlocks blocks, int slot) => _heap.Read(blocks, slot - 1);

    private void ExtendSlots(ValueBlocks blocks, int index)
    {
        if (index >= _slots.Count)
        {
            blocks.Reserve(2L * sizeof(int) * (index - _slots.Count));
            while (index >= _slots.Count)
            {
                _slots.Add(blocks, NoSlot);
            }
        }
    }

    // Fills a vacant slot with a node, and sifts it up or down to where it belongs.
    private readonly void Settle(ValueBlocks blocks, int slot, Node node)
    {
        for (; slot > RootSlot && NodeAt(blocks, slot / 2).Deadline > node.Deadline; slot /= 2)
        {
            Place(blocks, slot, NodeAt(blocks, slot / 2));
        }

        while (slot <= _heap.Count / 2)
        {
            int child = 2 * slot;
            if (child < _heap.Count && NodeAt(blocks, child + 1).Deadline < NodeAt(blocks, child).Deadline)
            {
                child++;
            }

            if (NodeAt(blocks, child).Deadline >= node.Deadline)
            {
                break;
            }

            Place(blocks, slot, NodeAt(blocks, child));
            slot = child;
        }

        Place(blocks, slot, node);
    }

    private readonly void Place(ValueBlocks blocks, int slot, Node node)
    {
        _heap.Edit(blocks, slot - 1) = node;
        _slots.Edit(blocks, node.Index) = slot;
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Node(long Deadline, int Index);
}
