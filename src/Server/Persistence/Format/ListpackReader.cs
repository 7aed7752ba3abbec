using System.Runtime.CompilerServices;
using RespLru.Text;

namespace RespLru.Persistence.Format;

/// <summary>Reads a listpack: its size, its count, and entries that each have a tag, data and their size.</summary>
internal ref struct ListpackReader
{
    private const byte Terminator = 0xFF;

    private readonly ReadOnlySpan<byte> _bytes;
    private readonly long _statedCount;
    private PackedCursor _cursor;

    public ListpackReader(ReadOnlySpan<byte> bytes)
    {
        _bytes = bytes;
        _cursor = new PackedCursor(bytes, "a listpack is damaged");
        _cursor.Require(_cursor.Unsigned(4) == bytes.Length);
        _statedCount = _cursor.Unsigned(2);
    }

    /// <summary>How many elements have been read.</summary>
    public int Count { get; private set; }

    /// <summary>The offset of the next element.</summary>
    public readonly int Position => _cursor.Position;

    public readonly bool HasMore => _cursor.Position < _bytes.Length && _bytes[_cursor.Position] != Terminator;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long ReadInteger()
    {
        // Most are flags and small counts.
        if (_bytes[_cursor.Position..] is [< 0x80 and var small, 1, ..])
        {
            _cursor.Skip(2);
            Count++;
            return small;
        }

        return ReadAnyInteger();
    }

    /// <summary>Returns the next element if it is stored as a number, and otherwise gives its text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long? Read(out ReadOnlySpan<byte> text)
    {
        // Most are short text: a tag that holds the length, the text, and the size of the two.
        ReadOnlySpan<byte> rest = _bytes[_cursor.Position..];
        if (rest is [>= 0x80 and < 0xC0 and var tag, ..] && (tag & 0x3F) + 1 is var size
            && size < rest.Length && rest[size] == size)
        {
            _cursor.Skip(size + 1);
            text = rest[1..size];
            Count++;
            return null;
        }

        return ReadAny(out text);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadInto(ElementList elements)
    {
        if (Read(out ReadOnlySpan<byte> text) is { } number)
        {
            elements.Add(number);
        }
        else
        {
            elements.Add(text);
        }
    }

    /// <summary>Checks that every element has been read, and that they are as many as the header says.</summary>
    public void Finish() => _cursor.Require(
        !_cursor.TryStartEntry(out _) && (_statedCount == Count || _statedCount == Containers.UnknownCount));

    private long ReadAnyInteger() =>
        ReadAny(out ReadOnlySpan<byte> text) ?? (IntegerText.TryParse(text, out long number)
            ? number
            : throw new RdbException("a packed value has text where a number belongs"));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long? ReadAny(out ReadOnlySpan<byte> text)
    {
        int start = _cursor.Position;
        byte tag = _cursor.Byte();
        _cursor.Require(tag <= 0xF4);
        long? number = tag switch
        {
            < 0x80 => tag,
            >= 0xC0 and < 0xE0 => ((tag << 8) | _cursor.Byte()) << (32 - 13) >> (32 - 13),
            > 0xF0 => _cursor.Signed(tag == 0xF4 ? 8 : tag - 0xF1 + 2),
            _ => null,
        };
        text = number is not null ? default : _cursor.Take(tag switch
        {
            < 0xC0 => tag & 0x3F,
            < 0xF0 => ((tag & 0x0F) << 8) | _cursor.Byte(),
            _ => _cursor.Unsigned(4),
        });

        int size = _cursor.Position - start;
        _cursor.Require(size < 0x80 ? _cursor.Byte() == size : TakeLongBackLength(size));
        Count++;
        return number;
    }

    private bool TakeLongBackLength(int size)
    {
        Span<byte> expected = stackalloc byte[ListpackBuilder.MaxBackLengthBytes];
        int width = ListpackBuilder.FormatBackLength(size, expected);

        // Where Redis 7 takes the longer form one size early, that starts with a zero. Redis 8.8 leaves it out.
        int first = expected[0] == 0 && _bytes[_cursor.Position..] is [not 0, ..] ? 1 : 0;
        expected[first] &= 0x7F;
        return _cursor.Take(width - first).SequenceEqual(expected[first..width]);
    }
}
