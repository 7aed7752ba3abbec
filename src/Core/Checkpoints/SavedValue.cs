using RespLru.Storage;

namespace RespLru.Checkpoints;

/// <summary>
/// A frozen copy of what a key holds. It is made from <see cref="Storage.Contents"/>, so any kind of value takes part.
/// </summary>
/// <param name="contents">What to copy.</param>
/// <param name="expiresAt">The key's expiry, less the image's <see cref="KeyspaceImage.ExpiryShift"/>.</param>
/// <param name="earlier">What the key held before, with which unchanged blocks are shared.</param>
internal sealed class SavedValue(Contents contents, long expiresAt, SavedValue? earlier)
{
    private const int ObjectBytes = 56;

    private readonly RecordBits _form = contents.Form;
    private readonly byte[] _bytes = contents.Bytes.ToArray();
    private readonly SavedBlocks? _blocks = contents.Blocks.Exists ? new(contents.Blocks, earlier?._blocks) : null;
    private readonly long _nextMemberExpiry = contents.NextMemberExpiry;

    public long ExpiresAt => expiresAt;

    public long MemoryUsage => ObjectBytes + (_blocks?.MemoryUsage ?? HeapSize.OfArray(_bytes.Length));

    /// <summary>The memory of the parts that are not yet in <paramref name="counted"/>, which it adds.</summary>
    public long CountUncounted(HashSet<object> counted) =>
        !counted.Add(this) ? 0 : _blocks is null ? MemoryUsage : ObjectBytes + _blocks.CountUncounted(counted);

    /// <summary>Contents that a keyspace may own and change.</summary>
    public Contents Thaw(BlockStore store) =>
        new(_form, _bytes, _blocks is null ? default : store.Build(_blocks), _nextMemberExpiry);

    /// <summary>True when a record holds these very bytes. Blocks are never compared.</summary>
    public bool Matches(Contents other, long otherExpiresAt) =>
        _blocks is null && _form == other.Form && expiresAt == otherExpiresAt && other.Bytes.SequenceEqual(_bytes);
}
