using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Walks;

/// <summary>
/// A large key as it was when a walk began, to read across commands. Compaction moves its bytes, so no span of them
/// may be kept from one command to the next.
/// </summary>
internal sealed class FrozenKey : IDisposable
{
    private readonly FrozenBlocks _frozen;

    public FrozenKey(RecordStore store, Record record, KeyFacts facts)
    {
        Name = record.Key.ToArray();
        Facts = facts;
        _frozen = store.Blocks.Freeze(store.BlocksOf(record).Handle);
        Collection = record.Kind == ValueKind.String ? null : ValueKinds.Create(record.Kind, store.Blocks);
        Collection?.Open(default, _frozen.Blocks);
    }

    public byte[] Name { get; }

    public KeyFacts Facts { get; }

    /// <summary>Null for a string.</summary>
    public Value? Collection { get; }

    /// <summary>The value of a string.</summary>
    public ReadOnlySpan<byte> Text => _frozen.Blocks.Read(BlockId.Root);

    public void Dispose()
    {
        Collection?.Close();
        _frozen.Dispose();
    }
}
