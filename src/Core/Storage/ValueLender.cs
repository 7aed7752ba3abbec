using System.Numerics;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>Lends a command the objects through which it works on collections.</summary>
internal sealed class ValueLender(RecordStore store)
{
    private const int MaxKeptPerKind = 4;

    // An object stays in its place while it is lent, so that a loan stores no reference.
    private readonly Shelf[] _shelves = new Shelf[ValueKinds.Count];

    // A bit for each kind.
    private uint _kindsLent;

    public bool HasLoans => _kindsLent != 0;

    /// <summary>A collection loaded from packed bytes, or an empty one from none.</summary>
    public Value Lend(ValueKind kind, ReadOnlySpan<byte> packed) => Lend(kind, packed, default, writtenRecord: 0);

    public Value Lend(Record record) => Lend(record.Kind, record.Payload, store.BlocksOf(record), writtenRecord: 0);

    /// <summary>A key opened twice for writing, as when an element moves within one list, gives one object.</summary>
    public Value LendForWriting(Record record, uint hash)
    {
        ulong identity = ((ulong)hash << 32) | record.Handle;
        ref Shelf shelf = ref _shelves[(int)record.Kind];
        for (int i = 0; i < shelf.Lent; i++)
        {
            if (shelf.Loans![i].WrittenRecord == identity)
            {
                return shelf.Loans[i].Value!;
            }
        }

        return Lend(record.Kind, record.Payload, store.BlocksOf(record), identity);
    }

    public void TakeBack()
    {
        for (; _kindsLent != 0; _kindsLent &= _kindsLent - 1)
        {
            ref Shelf shelf = ref _shelves[BitOperations.TrailingZeroCount(_kindsLent)];
            while (shelf.Lent > 0)
            {
                shelf.Loans![--shelf.Lent].Value!.Close();
            }

            if (shelf.Loans!.Length > MaxKeptPerKind)
            {
                Array.Resize(ref shelf.Loans, MaxKeptPerKind);
            }
        }
    }

    private Value Lend(ValueKind kind, ReadOnlySpan<byte> packed, ValueBlocks blocks, ulong writtenRecord)
    {
        ref Shelf shelf = ref _shelves[(int)kind];
        if (shelf.Loans is null || shelf.Lent == shelf.Loans.Length)
        {
            Array.Resize(ref shelf.Loans, Math.Max(MaxKeptPerKind, 2 * shelf.Lent));
        }

        ref Loan loan = ref shelf.Loans[shelf.Lent];
        Value value = loan.Value ??= ValueKinds.Create(kind, store.Blocks);
        value.Open(packed, blocks);
        loan.WrittenRecord = writtenRecord;
        shelf.Lent++;
        _kindsLent |= 1u << (int)kind;
        return value;
    }

    private struct Shelf
    {
        public Loan[]? Loans;
        public int Lent;
    }

    private struct Loan
    {
        public Value? Value;

        /// <summary>The hash and the handle of the record that it was lent to write, or 0.</summary>
        public ulong WrittenRecord;
    }
}
