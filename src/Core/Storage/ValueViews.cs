using RespLru.Values;

namespace RespLru.Storage;

/// <summary>
/// Opens collections for work that runs both inside commands and between them, and so cannot borrow from the
/// <see cref="ValueLender"/>. It has one object of each kind, so a collection is valid until the next of its kind.
/// </summary>
internal sealed class ValueViews(RecordStore store)
{
    private readonly Value?[] _values = new Value?[ValueKinds.Count];

    public Value Of(Record record)
    {
        Value value = _values[(int)record.Kind] ??= ValueKinds.Create(record.Kind, store.Blocks);
        value.Open(record.Payload, store.BlocksOf(record));
        return value;
    }
}
