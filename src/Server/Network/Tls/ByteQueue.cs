using System.Buffers;

namespace RespLru.Network.Tls;

/// <summary>Bytes in order of arrival, in an array that is borrowed only while there are any.</summary>
/// <remarks>It borrows from the shared pool rather than the server's, because handshakes use it off the loop.</remarks>
internal sealed class ByteQueue
{
    private byte[] _bytes = [];
    private int _start;

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Pending => _bytes.AsSpan(_start, Length);

    /// <summary>Room for at least so many more bytes. <see cref="Advance"/> must follow, even with none.</summary>
    public Memory<byte> GetRoom(int count)
    {
        if (_bytes.Length - _start - Length < count)
        {
            byte[] old = _bytes;
            byte[] next = Length + count <= old.Length ? old : ArrayPool<byte>.Shared.Rent(Length + count);
            Pending.CopyTo(next);
            (_bytes, _start) = (next, 0);
            if (next != old)
            {
                ArrayPool<byte>.Shared.Return(old);
            }
        }

        return _bytes.AsMemory(_start + Length);
    }

    public void Advance(int count)
    {
        Length += count;
        Consume(0);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(GetRoom(bytes.Length).Span);
        Advance(bytes.Length);
    }

    /// <summary>Moves out as many bytes as fit, and counts them.</summary>
    public int Read(Span<byte> destination)
    {
        int count = Math.Min(Length, destination.Length);
        Pending[..count].CopyTo(destination);
        Consume(count);
        return count;
    }

    public void Consume(int count)
    {
        _start += count;
        Length -= count;
        if (Length == 0 && _bytes.Length > 0)
        {
            ArrayPool<byte>.Shared.Return(_bytes);
            (_bytes, _start) = ([], 0);
        }
    }
}
