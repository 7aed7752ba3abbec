using System.Runtime.CompilerServices;

namespace RespLru.Values.Streams;

/// <summary>An item of a <see cref="RowTree"/>: a key of two numbers, and up to four more numbers.</summary>
[InlineArray(Columns)]
internal struct Row
{
    public const int Columns = 6;

    private ulong _column;

    public Row(StreamId key, ulong first = 0, ulong second = 0, ulong third = 0, ulong fourth = 0)
    {
        this[0] = key.Milliseconds;
        this[1] = key.Sequence;
        this[2] = first;
        this[3] = second;
        this[4] = third;
        this[5] = fourth;
    }

    public readonly StreamId Key => new(this[0], this[1]);

    public readonly ulong Value(int index) => this[2 + index];
}
