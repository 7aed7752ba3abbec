using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RespLru.Storage;

/// <summary>A list in a value's blocks that grows and shrinks at its end, a chunk of about 4 KB at a time.</summary>
/// <remarks>
/// The struct itself lives in a block, usually the root, so reach it through <c>Edit</c> to add or remove. Zeroed
/// memory is an empty list.
/// </remarks>
internal struct BlockList<T>
    where T : unmanaged
{
    private const int ChunkBytes = 4096;
    private const int MinCapacity = 4;

    // The numbers of the chunks. Only the first chunk may be short, and only while it is alone.
    private BlockId _directory;
    private int _capacity;

    public int Count { get; private set; }

    private static int ChunkShift => BitOperations.Log2((uint)(ChunkBytes / Unsafe.SizeOf<T>()));

    private static int ChunkLength => 1 << ChunkShift;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ref readonly T Read(ValueBlocks blocks, int index) =>
        ref MemoryMarshal.Cast<byte, T>(blocks.Read(ChunkOf(blocks, index)))[index & (ChunkLength - 1)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ref T Edit(ValueBlocks blocks, int index) =>
        ref MemoryMarshal.Cast<byte, T>(blocks.Edit(ChunkOf(blocks, index)))[index & (ChunkLength - 1)];

    public void Add(ValueBlocks blocks, T item)
    {
        if (Count == _capacity)
        {
            Grow(blocks);
        }

        Edit(blocks, Count++) = item;
    }

    public T RemoveLast(ValueBlocks blocks)
    {
        T item = Read(blocks, Count - 1);
        Count--;

        // Both cases leave slack, so that a count that hovers at an edge does not allocate at every step.
        if (_capacity - Count >= ChunkLength * 3 / 2)
        {
            _capacity -= ChunkLength;
            blocks.Free(ChunkOf(blocks, _capacity));
            blocks.Resize(_directory, (_capacity >> ChunkShift) * sizeof(BlockId));
        }
        else if (_capacity > MinCapacity && _capacity <= ChunkLength && Count <= _capacity / 4)
        {
            ResizeFirstChunk(blocks, _capacity / 2);
        }

        return item;
    }

    /// <summary>Frees every block, and leaves an empty list.</summary>
    public void Clear(ValueBlocks blocks)
    {
        if (_directory != BlockId.None)
        {
            foreach (BlockId chunk in Chunks(blocks))
            {
                blocks.Free(chunk);
            }

            blocks.Free(_directory);
        }

        this = default;
    }

    public readonly void ListBlocks(ValueBlocks blocks, List<BlockId> found)
    {
        found.Add(_directory);
        found.AddRange(Chunks(blocks));
    }

    private readonly ReadOnlySpan<BlockId> Chunks(ValueBlocks blocks) =>
        MemoryMarshal.Cast<byte, BlockId>(blocks.Read(_directory));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly BlockId ChunkOf(ValueBlocks blocks, int index) => Chunks(blocks)[index >> ChunkShift];

    private void Grow(ValueBlocks blocks)
    {
        if (_capacity > 0 && _capacity < ChunkLength)
        {
            ResizeFirstChunk(blocks, 2 * _capacity);
            return;
        }

        int length = _capacity == 0 ? Math.Min(MinCapacity, ChunkLength) : ChunkLength;
        BlockId chunk = blocks.Allocate(length * Unsafe.SizeOf<T>());
        _directory = _directory == BlockId.None ? blocks.Allocate(0) : _directory;
        Span<byte> directory = blocks.Resize(_directory, blocks.Read(_directory).Length + sizeof(BlockId));
        MemoryMarshal.Cast<byte, BlockId>(directory)[^1] = chunk;
        _capacity = checked(_capacity + length);
    }

    private void ResizeFirstChunk(ValueBlocks blocks, int capacity)
    {
        blocks.Resize(ChunkOf(blocks, 0), capacity * Unsafe.SizeOf<T>());
        _capacity = capacity;
    }
}
