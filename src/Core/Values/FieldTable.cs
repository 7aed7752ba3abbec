namespace RespLru.Values;

/// <summary>A large hash: a table of fields with their values attached, and a binary min-heap of deadlines.</summary>
/// <remarks>
/// A heap node holds its field's index, and the field's payload holds the node's slot, so either finds the other
/// in O(1). Both move, and whatever moves one mends the other. Slots count from 1; 0 means no deadline.
/// </remarks>
internal sealed class FieldTable
{
    private const int NoSlot = 0;
    private const int RootSlot = 1;
    private const int FieldBytes = 24;

    private readonly MemberTable<int> _fields;
    private ChunkedList<Node> _heap;

    public FieldTable() => _fields = new();

    private FieldTable(FieldTable source) => (_fields, _heap) = (source._fields.Clone(), source._heap.Clone());

    public int Count => _fields.Count;

    public long MemoryUsage => HeapSize.OfObject(FieldBytes) + _fields.MemoryUsage + _heap.MemoryUsage;

    public long NextDeadline => _heap.Count == 0 ? Value.Never : NodeAt(RootSlot).Deadline;

    public int IndexOf(ReadOnlySpan<byte> field) => _fields.IndexOf(field);

    public HashEntry EntryAt(int index)
    {
        int slot = _fields.PayloadAt(index);
        long deadline = slot == NoSlot ? Value.Never : NodeAt(slot).Deadline;
        return new(_fields.MemberAt(index), _fields.AttachmentAt(index), deadline);
    }

    /// <summary>Adds or overwrites a field, leaves its deadline as it is, and returns its index.</summary>
    public int Set(ReadOnlySpan<byte> field, ReadOnlySpan<byte> value, out bool added)
    {
        int index = _fields.GetOrAdd(field, value, out added);
        if (!added)
        {
            _fields.SetAttachment(index, value);
        }

        return index;
    }

    public void SetDeadline(int index, long deadline)
    {
        int slot = _fields.PayloadAt(index);
        if (deadline != Value.Never)
        {
            if (slot == NoSlot)
            {
                _heap.Add(default);
                slot = _heap.Count;
            }

            Settle(slot, new(deadline, index));
        }
        else if (slot != NoSlot)
        {
            _fields.PayloadAt(index) = NoSlot;
            Node last = NodeAt(_heap.Count);
            _heap.RemoveLast();
            if (slot <= _heap.Count)
            {
                Settle(slot, last);
            }
        }
    }

    public void RemoveAt(int index)
    {
        SetDeadline(index, Value.Never);
        _fields.RemoveAt(index);
        if (index < Count && _fields.PayloadAt(index) is int slot and not NoSlot)
        {
            Place(slot, NodeAt(slot) with { Index = index });
        }
    }

    /// <summary>Removes up to <paramref name="limit"/> fields that are due, and counts them.</summary>
    public int Expire(long now, int limit, List<byte[]>? names)
    {
        int removed = 0;
        for (; removed < limit && NextDeadline <= now; removed++)
        {
            names?.Add(EntryAt(NodeAt(RootSlot).Index).Field.ToArray());
            RemoveAt(NodeAt(RootSlot).Index);
        }

        return removed;
    }

    public ulong Scan(ulong cursor, long count, List<int> found) => _fields.Scan(cursor, count, found);

    public FieldTable Clone() => new(this);

    private ref Node NodeAt(int slot) => ref _heap[slot - 1];

    // Fills a vacant slot with a node, and sifts it up or down to where it belongs.
    private void Settle(int slot, Node node)
    {
        for (; slot > RootSlot && NodeAt(slot / 2).Deadline > node.Deadline; slot /= 2)
        {
            Place(slot, NodeAt(slot / 2));
        }

        while (slot <= _heap.Count / 2)
        {
            int child = 2 * slot;
            if (child < _heap.Count && NodeAt(child + 1).Deadline < NodeAt(child).Deadline)
            {
                child++;
            }

            if (NodeAt(child).Deadline >= node.Deadline)
            {
                break;
            }

            Place(slot, NodeAt(child));
            slot = child;
        }

        Place(slot, node);
    }

    private void Place(int slot, Node node)
    {
        NodeAt(slot) = node;
        _fields.PayloadAt(node.Index) = slot;
    }

    private readonly record struct Node(long Deadline, int Index);
}
