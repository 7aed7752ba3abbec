using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Checkpoints;

/// <summary>
/// A frozen copy of what a key holds. It is made from <see cref="Storage.Contents"/>, so any kind of value takes part.
/// </summary>
/// <param name="contents">What to copy.</param>
/// <param name="expiresAt">The key's expiry.</param>
/// <param name="earlier">What the key held before, with which unchanged blocks are shared.</param>
internal sealed class SavedValue(Contents contents, long expiresAt, SavedValue? earlier)
{
    private const int ObjectBytes = 64;

    private readonly RecordBits _form = contents.Form;
    private readonly byte[] _bytes = contents.Bytes.ToArray();
    private readonly Value? _attached = contents.Attached?.Clone();
    private readonly SavedBlocks? _blocks = contents.Blocks.Exists ? new(contents.Blocks, earlier?._blocks) : null;
    private readonly long _nextMemberExpiry = contents.NextMemberExpiry;

    public long ExpiresAt => expiresAt;

    public long MemoryUsage =>
        ObjectBytes + (_attached?.MemoryUsage ?? _blocks?.MemoryUsage ?? HeapSize.OfArray(_bytes.Length));

    /// <summary>Contents that a keyspace may own and change.</summary>
    public Contents Thaw(BlockStore store) =>
        new(_form, _bytes, _attached?.Clone(), _nextMemberExpiry, _blocks is null ? default : store.Build(_blocks));

    /// <summary>True when a record holds these very bytes. A value outside its record is never compared.</summary>
    public bool Matches(Contents other, long otherExpiresAt) =>
        (_form & RecordBits.Attached) == 0 && _form == other.Form && expiresAt == otherExpiresAt
        && other.Bytes.SequenceEqual(_bytes);
}
