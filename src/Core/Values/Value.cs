using System.Runtime.CompilerServices;
using RespLru.Storage;

namespace RespLru.Values;

/// <summary>A command's view of a collection.</summary>
/// <remarks>
/// A collection has no object between commands. A small one is packed bytes inside its key's record, which are copied
/// into a pooled instance and back. A large one is <see cref="Blocks"/>, which are changed in place, and then the
/// instance must keep no state of its own. Nothing may hold a value past the command that looked it up.
/// </remarks>
internal abstract class Value
{
    /// <summary>The deadline of something that never expires.</summary>
    public const long Never = long.MaxValue;

    public abstract ValueKind Kind { get; }

    /// <summary>True when the key should go, as it does with a collection's last element.</summary>
    public abstract bool IsEmpty { get; }

    /// <summary>The bytes that the collection takes when stored, besides its record's header and key. O(1).</summary>
    public long MemoryUsage =>
        !Blocks.Exists && TryGetPacked(out ReadOnlySpan<byte> packed) ? packed.Length : Blocks.Bytes;

    /// <summary>The most that one word of a request costs here beyond its own bytes.</summary>
    public virtual int BytesPerWord => 4;

    /// <summary>The name that OBJECT ENCODING gives.</summary>
    public abstract string EncodingName { get; }

    /// <summary>When the first member with a deadline of its own expires, in Unix milliseconds.</summary>
    public virtual long NextMemberExpiry => Never;

    /// <summary>The collection's memory, or none while it is packed.</summary>
    public ValueBlocks Blocks { get; private set; }

    /// <summary>Where its blocks come from. <see cref="ValueKinds.Create"/> sets it.</summary>
    public BlockStore Store { get; init; } = null!;

    /// <summary>The latest deadline that <see cref="HideDueMembers"/> has hidden from this view, if any.</summary>
    protected long? HiddenThrough { get; set; }

    /// <summary>Becomes a view of the blocks if there are any, and otherwise a copy of the packed bytes.</summary>
    public void Open(ReadOnlySpan<byte> packed, ValueBlocks blocks)
    {
        Blocks = blocks;
        HiddenThrough = null;
        if (!blocks.Exists)
        {
            LoadPacked(packed);
        }
    }

    /// <summary>Becomes a copy of another value of its kind.</summary>
    public void CopyFrom(Value other)
    {
        other.TryGetPacked(out ReadOnlySpan<byte> packed);
        Open(packed, other.Blocks.Exists ? other.Blocks.Copy() : default);
    }

    /// <summary>Forgets the blocks, so that a use after the command cannot reach freed memory.</summary>
    public void Close() => Blocks = default;

    /// <summary>The whole value as bytes that <see cref="LoadPacked"/> takes, while it has no blocks. O(1).</summary>
    public virtual bool TryGetPacked(out ReadOnlySpan<byte> packed)
    {
        packed = default;
        return false;
    }

    /// <summary>
    /// Replaces all state with a copy of <paramref name="packed"/>, reusing the instance's buffer. No bytes mean a new,
    /// empty value; a type that is never packed gets only that, and calls <see cref="MoveIntoBlocks"/>.
    /// </summary>
    public virtual void LoadPacked(ReadOnlySpan<byte> packed)
    {
    }

    /// <summary>For the audit: adds every block but the root, found by following the type's own links.</summary>
    public virtual void ListBlocks(List<BlockId> found)
    {
    }

    /// <summary>
    /// Removes up to <paramref name="limit"/> members due at <paramref name="now"/>, and counts them. Their names are
    /// added to <paramref name="names"/>, if that is given.
    /// </summary>
    public virtual int ExpireMembers(long now, int limit, List<byte[]>? names = null) => 0;

    /// <summary>
    /// Makes the members due at <paramref name="now"/> look missing in this view, which must then only be read. They
    /// stay stored. False means that none is left to see.
    /// </summary>
    public virtual bool HideDueMembers(long now) => true;

    /// <summary>Gives the value new <see cref="Blocks"/> that hold only a zeroed root, and returns that.</summary>
    protected ref TRoot MoveIntoBlocks<TRoot>()
        where TRoot : unmanaged
    {
        ValueBlocks blocks = Store.Create();
        BlockId root = blocks.Allocate(Unsafe.SizeOf<TRoot>());
        Blocks = blocks;
        return ref blocks.Edit<TRoot>(root);
    }

    /// <summary>Makes the value packed again. The blocks stay readable until the command ends, and then go.</summary>
    protected void LeaveBlocks() => Blocks = default;
}
