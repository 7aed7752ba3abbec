using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using RespLru.Text;

namespace RespLru.Values.Streams;

/// <summary>A view of one entry, valid until its stream changes. Enumerate it for the fields.</summary>
internal readonly ref struct StreamEntry
{
    private readonly ReadOnlySpan<byte> _names;
    private readonly ReadOnlySpan<byte> _values;

    /// <summary>Both spans start with <paramref name="fieldCount"/> items in <see cref="BlockCoding"/>.</summary>
    public StreamEntry(StreamId id, int fieldCount, ReadOnlySpan<byte> names, ReadOnlySpan<byte> values)
    {
        Id = id;
        FieldCount = fieldCount;
        _names = names;
        _values = values;
    }

    public StreamId Id { get; }

    /// <summary>The number of name and value pairs.</summary>
    public int FieldCount { get; }

    public Enumerator GetEnumerator() => new(this);

    internal readonly ref struct Field(ReadOnlySpan<byte> name, ReadOnlySpan<byte> value)
    {
        public ReadOnlySpan<byte> Name { get; } = name;

        public ReadOnlySpan<byte> Value { get; } = value;
    }

    internal ref struct Enumerator
    {
        private ReadOnlySpan<byte> _names;
        private ReadOnlySpan<byte> _values;
        private ReadOnlySpan<byte> _name;
        private ReadOnlySpan<byte> _text;
        private Digits _digits;
        private int _digitCount;
        private int _remaining;

        public Enumerator(StreamEntry entry)
        {
            _names = entry._names;
            _values = entry._values;
            _remaining = entry.FieldCount;
        }

        /// <summary>It lasts until the next step, since a number is spelled out in the enumerator itself.</summary>
        [UnscopedRef]
        public readonly Field Current => new(_name, _digitCount > 0 ? _digits[.._digitCount] : _text);

        public bool MoveNext()
        {
            if (_remaining == 0)
            {
                return false;
            }

            _remaining--;
            _name = BlockCoding.TakeString(ref _names);
            _digitCount = BlockCoding.TakeValue(ref _values, out _text) is { } number
                ? IntegerText.Format(number, _digits).Length
                : 0;
            return true;
        }
    }

    [InlineArray(IntegerText.MaxLength)]
    private struct Digits
    {
        private byte _digit;
    }
}
