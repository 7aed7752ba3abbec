using RespLru.Values;

namespace RespLru.Storage;

/// <summary>What a key holds, in the form in which it is stored: bytes for its record, or blocks.</summary>
internal readonly ref struct Contents(
    RecordBits form, ReadOnlySpan<byte> bytes, ValueBlocks blocks = default, long nextMemberExpiry = Value.Never)
{
    /// <summary>
    /// A longer string is kept in a root block of its own, so that it can change keys or be frozen without a copy.
    /// </summary>
    public const int MaxInlineStringBytes = 32 * 1024;

    /// <summary>The payload of a record whose value is in blocks.</summary>
    public const int HandleBytes = sizeof(uint);

    public RecordBits Form { get; } = form;

    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    public ValueBlocks Blocks { get; } = blocks;

    public long NextMemberExpiry { get; } = nextMemberExpiry;

    public ValueKind Kind => (ValueKind)(Form & RecordBits.KindMask);

    public int PayloadLength => Blocks.Exists ? HandleBytes : Bytes.Length;

    /// <summary>True for a string that must be given blocks when it is stored.</summary>
    public bool IsLongString => Bytes.Length > MaxInlineStringBytes && Kind == ValueKind.String;

    public static Contents OfString(ReadOnlySpan<byte> text) => new((RecordBits)ValueKind.String, text);

    public static Contents OfBlocks(ValueKind kind, ValueBlocks blocks, long nextMemberExpiry = Value.Never) =>
        new((RecordBits)kind | RecordBits.InBlocks, default, blocks, nextMemberExpiry);

    public static Contents Of(Value value) =>
        value.Blocks.Exists ? OfBlocks(value.Kind, value.Blocks, value.NextMemberExpiry)
        : value.TryGetPacked(out ReadOnlySpan<byte> packed)
            ? new((RecordBits)value.Kind, packed, default, value.NextMemberExpiry)
            : throw new InvalidOperationException("A value must be packed or have blocks.");

    /// <summary>The same contents with blocks of their own, fit to store under a second key.</summary>
    public Contents Clone() => new(Form, Bytes, Blocks.Exists ? Blocks.Copy() : default, NextMemberExpiry);
}
