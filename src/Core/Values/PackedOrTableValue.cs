using RespLru.Storage;
using RespLru.Values.Tables;

namespace RespLru.Values;

/// <summary>A collection that is packed while it is small, and then becomes a table in blocks for good.</summary>
/// <typeparam name="TTable">What its root block holds.</typeparam>
internal abstract class PackedOrTableValue<TTable> : Value
    where TTable : unmanaged
{
    /// <summary>Means nothing once there is a table. A field, because the struct is changed in place.</summary>
    protected PackedEntries Packed;

    public sealed override int BytesPerWord => MemberTable.MostBytesPerWord;

    protected bool IsPacked => !Blocks.Exists;

    protected ref readonly TTable Table => ref Blocks.Read<TTable>(BlockId.Root);

    protected ref TTable EditedTable => ref Blocks.Edit<TTable>(BlockId.Root);

    public sealed override bool TryGetPacked(out ReadOnlySpan<byte> packed)
    {
        packed = Packed.Bytes;
        return IsPacked;
    }

    public sealed override void LoadPacked(ReadOnlySpan<byte> packed) => Packed.Load(packed);
}
