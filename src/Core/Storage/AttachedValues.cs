using System.Runtime.InteropServices;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>The collections too large to live inside their records, and the bytes that each was last charged.</summary>
internal sealed class AttachedValues
{
    /// <summary>The payload of a record with an attached value: its number in this table.</summary>
    public const int PayloadBytes = sizeof(int);

    private const int SlotBytes = 16;

    private readonly List<(Value? Value, long Charged)> _slots = [];
    private readonly Stack<int> _unused = new();

    public long MemoryUsage { get; private set; }

    public static long Charge(Value value) => value.MemoryUsage + SlotBytes;

    public Value? Of(Record record) => IsManaged(record) ? _slots[Number(record)].Value : null;

    public long ChargeOf(Record record) => IsManaged(record) ? _slots[Number(record)].Charged : 0;

    public void Attach(Record record, Value value)
    {
        if (!_unused.TryPop(out int number))
        {
            number = _slots.Count;
            _slots.Add(default);
        }

        MemoryMarshal.Write(record.Payload, number);
        _slots[number] = (value, 0);
        value.IsAttached = true;
        Recharge(record);
    }

    /// <summary>Brings the total up to date after the record's value grew or shrank.</summary>
    public void Recharge(Record record)
    {
        ref (Value? Value, long Charged) slot = ref CollectionsMarshal.AsSpan(_slots)[Number(record)];
        long charge = Charge(slot.Value!);
        MemoryUsage += charge - slot.Charged;
        slot.Charged = charge;
    }

    /// <summary>
    /// Lets go of the record's value, if it has one. However large, that is all: the collector does the rest.
    /// </summary>
    public void Detach(Record record)
    {
        if (Of(record) is { } value)
        {
            int number = Number(record);
            MemoryUsage -= _slots[number].Charged;
            _slots[number] = default;
            _unused.Push(number);
            value.IsAttached = false;
        }
    }

    private static bool IsManaged(Record record) => record.Has(RecordBits.Attached) && !record.Has(RecordBits.InBlocks);

    private static int Number(Record record) => MemoryMarshal.Read<int>(record.Payload);
}
