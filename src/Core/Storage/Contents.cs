using RespLru.Values;

namespace RespLru.Storage;

/// <summary>What a key holds, in the form in which it is stored: bytes for its record, or blocks.</summary>
internal readonly ref struct Contents
{
    public Contents(
        RecordBits form,
        ReadOnlySpan<byte> bytes,
        Value? attached,
        long nextMemberExpiry = Value.Never,
        ValueBlocks blocks = default)
    {
        Form = form;
        Bytes = bytes;
        Attached = attached;
        NextMemberExpiry = nextMemberExpiry;
        Blocks = blocks;
    }

    public RecordBits Form { get; }

    public ReadOnlySpan<byte> Bytes { get; }

    public Value? Attached { get; }

    public ValueBlocks Blocks { get; }

    public long NextMemberExpiry { get; }

    public ValueKind Kind => (ValueKind)(Form & RecordBits.KindMask);

    public int PayloadLength => (Form & RecordBits.Attached) == 0 ? Bytes.Length : AttachedValues.PayloadBytes;

    /// <summary>The memory that it takes outside its record.</summary>
    public long OutsideBytes => Attached?.MemoryUsage ?? Blocks.Bytes;

    public static Contents OfString(ReadOnlySpan<byte> text) => new((RecordBits)ValueKind.String, text, null);

    public static Contents Of(Value value)
    {
        var form = (RecordBits)value.Kind;
        return value.Blocks.Exists
            ? new(form | RecordBits.Attached | RecordBits.InBlocks, default, null, value.NextMemberExpiry, value.Blocks)
            : value.TryGetPacked(out ReadOnlySpan<byte> packed)
                ? new(form, packed, null, value.NextMemberExpiry)
                : new(form | RecordBits.Attached, default, value, value.NextMemberExpiry);
    }

    /// <summary>The same contents with blocks of their own, fit to store under a second key.</summary>
    public Contents Clone() =>
        new(Form, Bytes, Attached?.Clone(), NextMemberExpiry, Blocks.Exists ? Blocks.Copy() : default);
}
