using System.Runtime.InteropServices;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>
/// The records that can expire, soonest first, in a four-way min-heap. Each knows its position, so it can be moved or
/// removed. An exact order lets an idle server sleep until the next deadline, and a test clock expire all that is due.
/// </summary>
internal sealed unsafe class ExpiryHeap(Arena arena) : IDisposable
{
    private const int Arity = 4;
    private const int MinCapacity = 16;

    private Node* _nodes;
    private int _capacity;

    public int Count { get; private set; }

    /// <summary>Capacity beyond the count is not counted: the system backs it only once it is written.</summary>
    public long MemoryUsage => Count * (long)sizeof(Node);

    /// <summary>How many records have ever been added.</summary>
    public long AddedCount { get; private set; }

    public long FirstDue => Count == 0 ? Value.Never : _nodes[0].Due;

    public Record First => new(arena, _nodes[0].Handle);

    /// <summary>
    /// A deadline moved by some milliseconds. One that is millions of years off stays, so that none can overflow.
    /// </summary>
    public static long Shifted(long deadline, long milliseconds) =>
        deadline >= long.MaxValue / 2 ? deadline : deadline + milliseconds;

    public long DueOf(Record record) => _nodes[record.Trailer.HeapPosition].Due;

    public uint HandleAt(int position) => _nodes[position].Handle;

    /// <summary>Makes sure that the next <see cref="Add"/> needs no memory.</summary>
    public void MakeRoom()
    {
        if (Count == _capacity && !TryResize(Math.Max(MinCapacity, 2 * _capacity)))
        {
            throw new NoRoomException();
        }
    }

    public void Add(Record record, long due)
    {
        MakeRoom();
        AddedCount++;
        Settle(Count++, new Node(due, record.Handle));
    }

    public void Update(Record record, long due) => Settle(record.Trailer.HeapPosition, new Node(due, record.Handle));

    /// <summary>Moves every deadline alike, which keeps their order.</summary>
    public void Shift(long milliseconds)
    {
        for (int i = 0; i < Count; i++)
        {
            _nodes[i].Due = Shifted(_nodes[i].Due, milliseconds);
        }
    }

    /// <summary>Follows a record to its new handle.</summary>
    public void Move(Record record) => _nodes[record.Trailer.HeapPosition].Handle = record.Handle;

    public void Remove(Record record)
    {
        int position = record.Trailer.HeapPosition;
        if (position != --Count)
        {
            Settle(position, _nodes[Count]);
        }

        if (Count < _capacity / 4 && _capacity > MinCapacity)
        {
            TryResize(_capacity / 2);
        }
    }

    /// <summary>Forgets every record and frees all memory. The heap can be used again.</summary>
    public void Dispose()
    {
        NativeMemory.Free(_nodes);
        _nodes = null;
        _capacity = 0;
        Count = 0;
    }

    private void Settle(int position, Node node)
    {
        while (position > 0 && _nodes[(position - 1) / Arity].Due > node.Due)
        {
            int parent = (position - 1) / Arity;
            Place(position, _nodes[parent]);
            position = parent;
        }

        for (long first = (position * (long)Arity) + 1; first < Count; first = (position * (long)Arity) + 1)
        {
            long soonest = first;
            for (long child = first + 1; child < Math.Min(first + Arity, Count); child++)
            {
                soonest = _nodes[child].Due < _nodes[soonest].Due ? child : soonest;
            }

            if (_nodes[soonest].Due >= node.Due)
            {
                break;
            }

            Place(position, _nodes[soonest]);
            position = (int)soonest;
        }

        Place(position, node);
    }

    private void Place(int position, Node node)
    {
        _nodes[position] = node;
        new Record(arena, node.Handle).Trailer.HeapPosition = position;
    }

    private bool TryResize(int capacity)
    {
        try
        {
            _nodes = (Node*)NativeMemory.Realloc(_nodes, (nuint)capacity * (nuint)sizeof(Node));
            _capacity = capacity;
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private record struct Node(long Due, uint Handle);
}
