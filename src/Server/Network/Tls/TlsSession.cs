using System.Net.Security;

namespace RespLru.Network.Tls;

/// <summary>One connection's TLS, from bytes to bytes. It knows no socket, and no call waits.</summary>
/// <remarks>
/// One thread at a time may use it. An error of any kind ends it, and is kept in <see cref="Failure"/>.
/// </remarks>
internal sealed class TlsSession : IDisposable
{
    private readonly RecordStream _records = new();
    private readonly ByteQueue _plain = new();
    private readonly SslStream _ssl;
    private readonly Func<SslStream, Task> _authenticate;
    private Task? _handshake;

    // A read that met a record with no data in it, such as a session ticket, and waits for the next.
    private Task<int>? _openRead;

    /// <param name="authenticate">Begins the handshake, as a server or as a client.</param>
    public TlsSession(Func<SslStream, Task> authenticate) =>
        (_ssl, _authenticate) = (new SslStream(_records), authenticate);

    /// <summary>From the peer, still encrypted.</summary>
    public ByteQueue Received => _records.Received;

    /// <summary>For the peer, encrypted.</summary>
    public ByteQueue ToSend => _records.ToSend;

    public bool IsEstablished { get; private set; }

    /// <summary>True once the peer has said that it will send no more.</summary>
    public bool HasEnded { get; private set; }

    public string? Failure { get; set; }

    /// <summary>True when there is something to act on, without more from the peer.</summary>
    public bool HasInput =>
        _plain.Length > 0 || _records.HasRecord || _records.HasGarbage || HasEnded || Failure is not null;

    /// <summary>Takes the handshake as far as the records received allow. It may compute for milliseconds.</summary>
    public void Shake()
    {
        try
        {
            if (!FailsOnGarbage())
            {
                _handshake ??= _authenticate(_ssl);
                _records.Feed();
                if (_handshake.IsCompleted)
                {
                    _handshake.GetAwaiter().GetResult();
                    IsEstablished = true;
                }
            }
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    /// <summary>Decrypts what has been received, as far as it fits, and counts the bytes.</summary>
    public int Read(Span<byte> buffer)
    {
        int count = 0;
        while (count < buffer.Length && (_plain.Length > 0 || DecryptRecord()))
        {
            count += _plain.Read(buffer[count..]);
        }

        return count;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _ssl.Write(bytes);
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    /// <summary>Adds the record that tells the peer that nothing was cut off.</summary>
    public void SayGoodbye()
    {
        try
        {
            _ssl.ShutdownAsync().GetAwaiter().GetResult();
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    public void Dispose()
    {
        _ssl.Dispose();
        _records.Dispose();
        foreach (ByteQueue queue in (ReadOnlySpan<ByteQueue>)[Received, ToSend, _plain])
        {
            queue.Consume(queue.Length);
        }
    }

    private bool DecryptRecord()
    {
        if (HasEnded || Failure is not null || FailsOnGarbage() || !_records.HasRecord)
        {
            return false;
        }

        try
        {
            if (!TryReadRecord(out int count))
            {
                return false;
            }

            _plain.Advance(count);
            HasEnded = count == 0;
            return count > 0;
        }
        catch (Exception error)
        {
            Fail(error);
            return false;
        }
    }

    private bool TryReadRecord(out int count)
    {
        if (_openRead is null)
        {
            ValueTask<int> read = _ssl.ReadAsync(_plain.GetRoom(RecordStream.MaxPlainBytes));
            if (read.IsCompleted)
            {
                count = read.Result;
                return true;
            }

            _openRead = read.AsTask();
        }

        _records.Feed();
        if (!_openRead.IsCompleted)
        {
            count = 0;
            return false;
        }

        count = _openRead.GetAwaiter().GetResult();
        _openRead = null;
        return true;
    }

    private bool FailsOnGarbage()
    {
        Failure ??= _records.HasGarbage ? "the peer does not speak TLS" : null;
        return Failure is not null;
    }

    private void Fail(Exception error) => Failure ??= error.GetBaseException().Message;
}
