using RespLru.Values;

namespace RespLru.Storage;

/// <summary>Lends a command the objects through which it works on collections.</summary>
internal sealed class ValueLender(RecordStore store)
{
    private const int MaxSparePerKind = 4;

    private readonly List<Value> _lent = [];
    private readonly List<(Value Value, uint Handle, uint Hash)> _lentForWriting = [];
    private readonly Stack<Value>?[] _spare = new Stack<Value>?[ValueKinds.Count];

    public bool HasLoans => _lent.Count > 0;

    /// <summary>A collection loaded from packed bytes, or an empty one from none.</summary>
    public Value Lend(ValueKind kind, ReadOnlySpan<byte> packed) => Lend(kind, packed, default);

    public Value Lend(Record record) => Lend(record.Kind, record.Payload, store.BlocksOf(record));

    /// <summary>A key opened twice for writing, as when an element moves within one list, gives one object.</summary>
    public Value LendForWriting(Record record, uint hash)
    {
        foreach ((Value lent, uint handle, uint lentHash) in _lentForWriting)
        {
            if (handle == record.Handle && lentHash == hash)
            {
                return lent;
            }
        }

        Value value = Lend(record);
        _lentForWriting.Add((value, record.Handle, hash));
        return value;
    }

    public void TakeBack()
    {
        foreach (Value value in _lent)
        {
            value.Close();
            Stack<Value> spare = _spare[(int)value.Kind] ??= new Stack<Value>(MaxSparePerKind);
            if (spare.Count < MaxSparePerKind)
            {
                spare.Push(value);
            }
        }

        _lent.Clear();
        _lentForWriting.Clear();
    }

    private Value Lend(ValueKind kind, ReadOnlySpan<byte> packed, ValueBlocks blocks)
    {
        Value? value = null;
        _spare[(int)kind]?.TryPop(out value);
        value ??= ValueKinds.Create(kind, store.Blocks);
        value.Open(packed, blocks);
        _lent.Add(value);
        return value;
    }
}
