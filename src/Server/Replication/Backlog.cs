using RespLru.Protocol;

namespace RespLru.Replication;

/// <summary>The recent part of the stream to replicas. An offset counts the bytes since the stream began.</summary>
/// <remarks>
/// Every replica is fed from this one copy, so a slow one costs no copying. It only keeps old chunks from being freed.
/// </remarks>
internal sealed class Backlog(BufferPool buffers)
{
    private const int ChunkBytes = 64 * 1024;

    private readonly Dictionary<long, ByteBuffer> _chunks = [];

    /// <summary>The offset of the first byte that is held.</summary>
    public long Start { get; private set; }

    /// <summary>The offset of the next byte to come.</summary>
    public long End { get; private set; }

    public long MemoryUsage => (long)_chunks.Count * ChunkBytes;

    public void Append(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            (long number, long used) = Math.DivRem(End, ChunkBytes);
            if (!_chunks.TryGetValue(number, out ByteBuffer chunk))
            {
                _chunks.Add(number, chunk = buffers.Take(ChunkBytes));
            }

            int count = Math.Min(bytes.Length, ChunkBytes - (int)used);
            bytes[..count].CopyTo(chunk.Span[(int)used..]);
            bytes = bytes[count..];
            End += count;
        }
    }

    /// <summary>Some of the bytes from an offset on: at least one, for an offset that is held.</summary>
    public ReadOnlySpan<byte> Read(long offset)
    {
        (long number, long start) = Math.DivRem(offset, ChunkBytes);
        return _chunks[number].Span.Slice((int)start, (int)Math.Min(ChunkBytes - start, End - offset));
    }

    public void DropBefore(long offset)
    {
        for (long number = Start / ChunkBytes; number < offset / ChunkBytes; number++)
        {
            _chunks.Remove(number, out ByteBuffer chunk);
            buffers.Return(chunk);
        }

        Start = Math.Max(Start, offset);
    }

    /// <summary>Drops everything, and goes on from an offset.</summary>
    public void Restart(long offset)
    {
        foreach (ByteBuffer chunk in _chunks.Values)
        {
            buffers.Return(chunk);
        }

        _chunks.Clear();
        Start = End = offset;
    }
}
