using System.Buffers.Binary;

namespace RespLru.Network.Tls;

/// <summary>
/// What <c>SslStream</c> takes for the network: two queues in memory, so that it never waits on a socket.
/// </summary>
/// <remarks>
/// It is given whole TLS records, one at a time. So it never keeps back input of its own, which no poller would
/// report. When it asks for a record that has not come, its read stays open until <see cref="Feed"/>, which resumes it
/// on the caller's thread.
/// </remarks>
internal sealed class RecordStream : Stream
{
    /// <summary>The most plain text that one record holds.</summary>
    public const int MaxPlainBytes = 16 * 1024;

    private const int HeaderBytes = 5;
    private const int MaxBodyBytes = MaxPlainBytes + 2048;
    private const byte FirstRecordType = 20;
    private const byte LastRecordType = 23;

    private TaskCompletionSource<int>? _openRead;
    private Memory<byte> _openReadBuffer;
    private int _restOfRecord;

    public ByteQueue Received { get; } = new();

    public ByteQueue ToSend { get; } = new();

    public bool HasRecord =>
        _restOfRecord > 0 || (Received.Length >= HeaderBytes && Received.Length >= HeaderBytes + NextBodyBytes);

    /// <summary>True when the next bytes cannot begin a record, as when a client speaks plain RESP.</summary>
    public bool HasGarbage => _restOfRecord == 0 && Received.Length > 0
        && (Received.Pending[0] is < FirstRecordType or > LastRecordType
            || (Received.Length >= HeaderBytes && NextBodyBytes > MaxBodyBytes));

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    private int NextBodyBytes => BinaryPrimitives.ReadUInt16BigEndian(Received.Pending[3..]);

    /// <summary>
    /// Ends an open read if a record has come. The reader has gone as far as it can when this returns.
    /// </summary>
    public void Feed()
    {
        if (_openRead is { } read && HasRecord)
        {
            _openRead = null;
            read.SetResult(Take(_openReadBuffer.Span));
        }
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (HasRecord)
        {
            return new ValueTask<int>(Take(buffer.Span));
        }

        (_openRead, _openReadBuffer) = (new TaskCompletionSource<int>(), buffer);
        return new ValueTask<int>(_openRead.Task);
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        ToSend.Write(buffer.Span);
        return default;
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override void Write(ReadOnlySpan<byte> buffer) => ToSend.Write(buffer);

    public override void Write(byte[] buffer, int offset, int count) => ToSend.Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    // Stream's own would move to the thread pool.
    public override Task FlushAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private int Take(Span<byte> buffer)
    {
        _restOfRecord = _restOfRecord > 0 ? _restOfRecord : HeaderBytes + NextBodyBytes;
        int count = Received.Read(buffer[..Math.Min(buffer.Length, _restOfRecord)]);
        _restOfRecord -= count;
        return count;
    }
}
