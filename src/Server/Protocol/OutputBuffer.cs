using System.Runtime.CompilerServices;

namespace RespLru.Protocol;

/// <summary>
/// The bytes that wait to be sent to one client, in one pooled buffer that is given back when they are gone.
/// </summary>
internal sealed class OutputBuffer(BufferPool pool)
{
    private const int FirstBufferBytes = 1024;
    private const int MaxRememberedBytes = 64 * 1024;

    private ByteBuffer _buffer;
    private int _start;
    private int _end;

    // Starting at the size last needed saves a pipelining client from growing its buffer on every turn.
    private int _usualBytes = FirstBufferBytes;

    /// <summary>
    /// The bytes waiting. It also serves as a mark for <see cref="Rewind"/>, until something is sent.
    /// </summary>
    public int Length => _end - _start;

    public BufferPool Pool => pool;

    public int Capacity => _buffer.Length;

    public ReadOnlySpan<byte> Pending => _buffer.Span.Slice(_start, Length);

    /// <summary>True once more than 2 GB was waiting. Bytes have been lost, so the client must be closed.</summary>
    public bool HasOverflowed { get; private set; }

    /// <summary>At least <paramref name="length"/> bytes to write into. <see cref="Advance"/> follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> GetSpan(int length)
    {
        Span<byte> room = _buffer.Span[_end..];
        return length <= room.Length ? room : MakeRoom(length);
    }

    public void Advance(int count) => _end += count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(GetSpan(bytes.Length));
        _end += bytes.Length;
    }

    /// <summary>Puts bytes in at an earlier mark.</summary>
    public void Insert(int mark, ReadOnlySpan<byte> bytes)
    {
        Write(bytes);
        if (!HasOverflowed)
        {
            Span<byte> moved = _buffer.Span[(_start + mark).._end];
            moved[..^bytes.Length].CopyTo(moved[bytes.Length..]);
            bytes.CopyTo(moved);
        }
    }

    /// <summary>Takes back everything written since a mark.</summary>
    public void Rewind(int mark) => _end = Math.Min(_end, _start + mark);

    /// <summary>Drops bytes that have been sent.</summary>
    public void Consume(int count)
    {
        _start += count;
        if (_start == _end)
        {
            _usualBytes = Math.Clamp(_end, FirstBufferBytes, MaxRememberedBytes);
            pool.Return(_buffer);
            _buffer = default;
            _start = 0;
            _end = 0;
        }
    }

    /// <summary>Drops everything, and forgets an overflow.</summary>
    public void Clear()
    {
        Consume(Length);
        HasOverflowed = false;
    }

    private Span<byte> MakeRoom(int length)
    {
        if ((long)Length + length > Array.MaxLength)
        {
            HasOverflowed = true;
            _start = _end;
        }

        int pending = Length;
        long wanted = Math.Max(_usualBytes, Math.Max(2L * pending, (long)pending + length));
        _buffer = pool.Grow(_buffer, _start.._end, (int)Math.Min(wanted, Array.MaxLength));
        _start = 0;
        _end = pending;
        return _buffer.Span[_end..];
    }
}
