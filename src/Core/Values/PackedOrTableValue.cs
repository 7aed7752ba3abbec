namespace RespLru.Values;

/// <summary>A collection that is packed while it is small, and then becomes a table for good.</summary>
internal abstract class PackedOrTableValue<TTable> : Value
    where TTable : class
{
    /// <summary>The fields of the whole object, since subclasses add none.</summary>
    protected const int FieldBytes = 32;

    /// <summary>Empty once there is a table. A field, because the struct is changed in place.</summary>
    protected PackedEntries Packed;

    /// <summary>Null while the collection is packed.</summary>
    protected TTable? Table;

    public sealed override bool TryGetPacked(out ReadOnlySpan<byte> packed)
    {
        packed = Packed.Bytes;
        return Table is null;
    }

    public sealed override void LoadPacked(ReadOnlySpan<byte> packed)
    {
        Table = null;
        Packed.Load(packed);
    }
}
