using System.Buffers;
using System.Numerics;
using RespLru.Storage;

namespace RespLru.Protocol;

/// <summary>The loop thread's byte buffers, in powers of two.</summary>
/// <remarks>
/// Connections hold one only while they have bytes in it, so idle ones cost nothing and busy ones share a few that stay
/// in the processor's cache. Those few are arrays. Large buffers, and middling ones when many are needed at once, are
/// mapped from the system instead. They then count against no limit of the managed heap, and leave the process without
/// waiting for the collector.
/// </remarks>
internal sealed class BufferPool : MemoryPool<byte>
{
    public const int MillisecondsToTrim = 1000;

    private const int MinSizeLog2 = 10;
    private const int MaxSizeLog2 = 30;

    /// <summary>A smaller buffer is always an array, as mapping it would cost more than it saves.</summary>
    private const int MinMappedBytes = 16 << 10;

    private const int MaxArrayBytes = 512 << 10;

    /// <summary>So much of each size is kept for good. Of a size that can be mapped, no more arrays are made.</summary>
    private const int ArrayBytesPerSize = 2 << 20;

    /// <summary>Reusing a mapping spares a run of large values the faults of fresh pages.</summary>
    private const long MaxSpareMappedBytes = 64 << 20;

    /// <summary>Unmapping so many buffers takes about a millisecond.</summary>
    private const int MaxFreesPerTrim = 64;

    private readonly Shelf[] _shelves = Array.ConvertAll(new Shelf[MaxSizeLog2 + 1], _ => new Shelf());
    private readonly Stack<Lease> _leases = new();
    private long _spareMappedBytes;
    private bool _awaitsTrim;
    private bool _isDisposed;

    /// <summary>Asks for one call of <see cref="Trim"/> after so many milliseconds.</summary>
    public event Action<int>? TrimWanted;

    public override int MaxBufferSize => 1 << MaxSizeLog2;

    /// <summary>The mapped memory that is lent out or spare.</summary>
    public long MappedBytes { get; private set; }

    public ByteBuffer Take(int minimumLength)
    {
        int log2 = Math.Max(MinSizeLog2, BitOperations.Log2((uint)Math.Max(1, minimumLength - 1)) + 1);
        return log2 > MaxSizeLog2 ? Map(minimumLength)
            : _shelves[log2].Arrays.TryPop(out byte[]? array) ? array
            : TakeSpareOrNew(_shelves[log2], 1 << log2);
    }

    /// <summary>No span of the buffer may be used afterwards.</summary>
    public void Return(ByteBuffer buffer)
    {
        int length = buffer.Length;
        if (length == 0)
        {
            return;
        }

        Shelf shelf = _shelves[BitOperations.Log2((uint)length)];
        if (buffer.Array is { } array && (shelf.Arrays.Count + 1) * length <= ArrayBytesPerSize)
        {
            shelf.Arrays.Push(array);
        }
        else if (_isDisposed || (length > MaxArrayBytes && _spareMappedBytes + length > MaxSpareMappedBytes))
        {
            // Smaller ones can come back by the thousand, as a replica's backlog does, and are left to Trim.
            Free(buffer);
        }
        else
        {
            shelf.Spares.Add(buffer);
            _spareMappedBytes += buffer.Mapped?.Length ?? 0;
            WantTrim(MillisecondsToTrim);
        }
    }

    /// <summary>Swaps a buffer for a larger one that starts with the given part of it.</summary>
    public ByteBuffer Grow(ByteBuffer buffer, Range keep, int minimumLength)
    {
        ByteBuffer larger = Take(minimumLength);
        buffer.Span[keep].CopyTo(larger.Span);
        Return(buffer);
        return larger;
    }

    /// <summary>Frees the spare buffers that nobody has needed for a while, a slice in each call.</summary>
    public void Trim()
    {
        _awaitsTrim = false;
        int allowed = MaxFreesPerTrim;
        foreach (Shelf shelf in _shelves)
        {
            int count = Math.Min(allowed, shelf.FewestSpares);
            foreach (ByteBuffer unused in shelf.Spares[..count])
            {
                _spareMappedBytes -= unused.Mapped?.Length ?? 0;
                Free(unused);
            }

            shelf.Spares.RemoveRange(0, count);
            shelf.FewestSpares -= count;
            allowed -= count;
            if (shelf.FewestSpares > 0)
            {
                WantTrim(milliseconds: 1);
                return;
            }
        }

        foreach (Shelf shelf in _shelves)
        {
            shelf.FewestSpares = shelf.Spares.Count;
            if (shelf.Spares.Count > 0)
            {
                WantTrim(MillisecondsToTrim);
            }
        }
    }

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1)
    {
        ByteBuffer buffer = Take(minBufferSize);
        Lease lease = _leases.TryPop(out Lease? idle) ? idle : new Lease(this);
        lease.Buffer = buffer;
        return lease;
    }

    protected override void Dispose(bool disposing)
    {
        _isDisposed = true;
        foreach (Shelf shelf in _shelves)
        {
            shelf.Spares.ForEach(Free);
            shelf.Spares.Clear();
        }
    }

    private ByteBuffer TakeSpareOrNew(Shelf shelf, int length)
    {
        if (shelf.Spares is [.., var spare])
        {
            shelf.Spares.RemoveAt(shelf.Spares.Count - 1);
            shelf.FewestSpares = Math.Min(shelf.FewestSpares, shelf.Spares.Count);
            _spareMappedBytes -= spare.Mapped?.Length ?? 0;
            return spare;
        }

        bool isArray = length < MinMappedBytes
            || (length <= MaxArrayBytes && shelf.ArraysMade++ < ArrayBytesPerSize / length);
        return isArray ? GC.AllocateUninitializedArray<byte>(length) : Map(length);
    }

    private ByteBuffer Map(int length)
    {
        var buffer = new ByteBuffer(null, new MappedBytes(length));
        MappedBytes += length;
        return buffer;
    }

    private void Free(ByteBuffer buffer)
    {
        MappedBytes -= buffer.Mapped?.Length ?? 0;
        buffer.Mapped?.Dispose();
    }

    private void WantTrim(int milliseconds)
    {
        if (!_awaitsTrim)
        {
            _awaitsTrim = true;
            TrimWanted?.Invoke(milliseconds);
        }
    }

    /// <summary>The free buffers of one size.</summary>
    private sealed class Shelf
    {
        public Stack<byte[]> Arrays { get; } = new();

        /// <summary>The rest, with the last returned at the end.</summary>
        public List<ByteBuffer> Spares { get; } = [];

        /// <summary>The fewest spares at any time since the last trim. So many at the start have lain unused.</summary>
        public int FewestSpares { get; set; }

        public long ArraysMade { get; set; }
    }

    /// <summary>A buffer as a pipe takes it.</summary>
    private sealed class Lease(BufferPool pool) : MemoryManager<byte>
    {
        private const int MaxIdle = 256;

        public ByteBuffer Buffer { get; set; }

        public override Memory<byte> Memory => Buffer.Array ?? base.Memory;

        public override Span<byte> GetSpan() => Buffer.Span;

        public override MemoryHandle Pin(int elementIndex = 0) => throw new NotSupportedException();

        public override void Unpin() => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            pool.Return(Buffer);
            Buffer = default;
            if (pool._leases.Count < MaxIdle)
            {
                pool._leases.Push(this);
            }
        }
    }
}
