using RespLru.Storage;

namespace RespLru.Checkpoints;

/// <summary>A copy of a value's blocks on the managed heap, where it can outlive its server unchanged.</summary>
internal sealed class SavedBlocks : IBlockSource
{
    private readonly byte[]?[] _blocks;

    /// <param name="blocks">What to copy.</param>
    /// <param name="earlier">An earlier copy of the value, with which unchanged blocks are shared.</param>
    public SavedBlocks(ValueBlocks blocks, SavedBlocks? earlier)
    {
        FormatLevel = blocks.FormatLevel;
        _blocks = new byte[]?[blocks.IdLimit];
        for (int id = 0; id < _blocks.Length; id++)
        {
            if (blocks.IsAllocated((BlockId)id))
            {
                ReadOnlySpan<byte> block = blocks.Read((BlockId)id);
                byte[]? old = id < earlier?._blocks.Length ? earlier._blocks[id] : null;
                _blocks[id] = old is not null && block.SequenceEqual(old) ? old : block.ToArray();
            }
        }
    }

    public int IdLimit => _blocks.Length;

    public int FormatLevel { get; }

    public long MemoryUsage => Count(_ => true);

    /// <inheritdoc cref="SavedValue.CountUncounted"/>
    public long CountUncounted(HashSet<object> counted) => Count(counted.Add);

    public bool TryRead(BlockId id, out ReadOnlySpan<byte> block)
    {
        block = _blocks[(uint)id];
        return _blocks[(uint)id] is not null;
    }

    private long Count(Func<byte[], bool> counts) => HeapSize.OfArray((long)_blocks.Length * IntPtr.Size)
        + _blocks.Sum(block => block is not null && counts(block) ? HeapSize.OfArray(block.Length) : 0);
}
