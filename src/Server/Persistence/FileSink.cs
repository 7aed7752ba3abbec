using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using RespLru.Persistence.Format;
using RespLru.Platform;

namespace RespLru.Persistence;

/// <summary>
/// Writes a snapshot aside on a thread of its own, and renames it into place only when it is whole on disk.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The queue never makes a wait handle, so has nothing to free.")]
internal sealed class FileSink : ISnapshotSink
{
    /// <summary>4 MB, at which the walk rests.</summary>
    private const int BacklogChunks = 64;

    /// <summary>32 MB, at which even a write that cannot be put off waits for the disk.</summary>
    private const int MaxQueuedChunks = 512;

    /// <summary>Flushing as it goes keeps the system from holding the whole file in dirty pages.</summary>
    private const int BytesPerFlush = 64 << 20;

    private readonly BlockingCollection<Chunk> _chunks = new(MaxQueuedChunks);
    private readonly ConcurrentQueue<Chunk> _spareChunks = new();
    private readonly bool _hasChecksum;
    private readonly Thread _thread;
    private Exception? _failure;

    /// <param name="path">The snapshot's place.</param>
    /// <param name="hasChecksum">False writes zero for the checksum.</param>
    /// <param name="ended">Called on the sink's thread when <see cref="Wait"/> is about to return.</param>
    public FileSink(string path, bool hasChecksum, Action<FileSink>? ended)
    {
        Path = path;
        _hasChecksum = hasChecksum;
        _thread = new Thread(() => Run(ended)) { IsBackground = true, Name = "resplru snapshot" };
        _thread.UnsafeStart();
    }

    public string Path { get; }

    public bool IsBacklogged => _chunks.Count >= BacklogChunks;

    public bool IsBroken => Volatile.Read(ref _failure) is not null;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (!IsBroken)
        {
            Chunk chunk = _spareChunks.TryDequeue(out Chunk? spare) ? spare : new Chunk();
            chunk.Fill(bytes);
            _chunks.Add(chunk);
        }
    }

    public void Complete() => _chunks.CompleteAdding();

    public void Abandon(Exception cause)
    {
        Interlocked.CompareExchange(ref _failure, cause, null);
        _chunks.CompleteAdding();
    }

    /// <summary>
    /// Waits for a sink that is complete or broken. Returns the failure, or null if the file is in place.
    /// </summary>
    public Exception? Wait()
    {
        _thread.Join();
        return _failure;
    }

    private void Run(Action<FileSink>? ended)
    {
        try
        {
            WriteAndRename();
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref _failure, error, null);
        }

        if (IsBroken)
        {
            // Frees a writer that is waiting for room. It adds no more once it sees the failure.
            while (_chunks.TryTake(out _))
            {
            }
        }

        ended?.Invoke(this);
    }

    private void WriteAndRename()
    {
        using var replacement = new ReplacementFile(Path);
        FileStream file = replacement.Stream;
        ulong checksum = 0;
        long flushed = 0;
        foreach (Chunk chunk in _chunks.GetConsumingEnumerable().TakeWhile(_ => !IsBroken))
        {
            checksum = _hasChecksum ? Crc64.Append(checksum, chunk.Bytes) : 0;
            file.Write(chunk.Bytes);
            _spareChunks.Enqueue(chunk);
            if (file.Position - flushed >= BytesPerFlush)
            {
                Disk.Sync(file.SafeFileHandle);
                flushed = file.Position;
            }
        }

        if (!IsBroken)
        {
            Span<byte> footer = stackalloc byte[sizeof(ulong)];
            BinaryPrimitives.WriteUInt64LittleEndian(footer, checksum);
            file.Write(footer);
            replacement.Commit();
        }
    }

    // A class, because queues of a struct are not precompiled, and clients would wait for that at the first save.
    private sealed class Chunk
    {
        private readonly byte[] _buffer = GC.AllocateUninitializedArray<byte>(RdbOutput.MaxChunkBytes);
        private int _length;

        public ReadOnlySpan<byte> Bytes => _buffer.AsSpan(0, _length);

        public void Fill(ReadOnlySpan<byte> bytes)
        {
            bytes.CopyTo(_buffer);
            _length = bytes.Length;
        }
    }
}
