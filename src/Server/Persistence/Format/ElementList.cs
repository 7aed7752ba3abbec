using System.Runtime.CompilerServices;
using RespLru.Text;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format;

/// <summary>The elements of one packed container as text, so that all of Redis's containers read alike.</summary>
internal sealed class ElementList
{
    private byte[] _text = new byte[256];

    // Where each element starts, and then where the last one ends.
    private int[] _starts = new int[16];

    public int Count { get; private set; }

    public int TextBytes => _starts[Count];

    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Require(index < Count, "a packed value lacks elements");
            int start = _starts[index];
            return new ReadOnlySpan<byte>(_text, start, _starts[index + 1] - start);
        }
    }

    public long IntegerAt(int index) => IntegerText.TryParse(this[index], out long value)
        ? value
        : throw new RdbException("a packed value has text where a number belongs");

    public void Clear() => Count = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<byte> element)
    {
        int start = TextBytes;
        if (element.Length > _text.Length - start)
        {
            Require(element.Length <= Array.MaxLength - start, "a value is too large to hold");
            Array.Resize(ref _text, (int)Math.Min(Array.MaxLength, (2L * start) + element.Length));
        }

        if (Count + 1 == _starts.Length)
        {
            Array.Resize(ref _starts, 2 * _starts.Length);
        }

        element.CopyTo(_text.AsSpan(start));
        _starts[++Count] = start + element.Length;
    }

    public void Add(long element) => Add(IntegerText.Format(element, stackalloc byte[IntegerText.MaxLength]));
}
