using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using RespLru.Engine;

namespace RespLru.Network.Tls;

/// <summary>
/// Carries a connection over TLS, as either end. To the connection, the handshake is just a long wait.
/// </summary>
/// <remarks>
/// The loop does all the reading and writing. Each step of the handshake lends the session to the
/// <see cref="HandshakeThread"/>, and the loop leaves it alone until it is given back.
/// </remarks>
internal sealed class TlsTransport : Transport
{
    public const int HandshakeMilliseconds = 10_000;

    private const int ReceiveBytes = 32 * 1024;

    /// <summary>
    /// Encrypted at a time, so that little waits here for a slow reader, unseen by the output limits.
    /// </summary>
    private const int SendBytes = 64 * 1024;

    private readonly TlsServices _services;
    private readonly TlsSession _session;
    private readonly bool _isOutgoing;
    private readonly Lock _lending = new();
    private readonly ServerTimer _deadline;
    private Readiness _wanted;
    private bool _isHandshaking = true;
    private bool _isLent;
    private bool _isStepRunning;
    private bool _isAnnounced;
    private bool _isClosed;

    // Bytes that are encrypted but not yet in the socket. The connection keeps them, and offers them again.
    private int _unconfirmedBytes;

    public TlsTransport(TlsServices services, Socket socket, TlsSession session, bool isOutgoing)
        : base(socket)
    {
        (_services, _session, _isOutgoing) = (services, session, isOutgoing);
        _deadline = services.Timers.Add(
            services.Clock.UnixMilliseconds + HandshakeMilliseconds, () => GiveUp("it took too long"));
        if (isOutgoing)
        {
            Lend();
        }
    }

    private Poller Poller => _services.Poller;

    public override void Await(Readiness interest)
    {
        _wanted = interest;
        Watch();
    }

    public override void OnReady(Readiness readiness)
    {
        _isAnnounced = false;
        if (_isClosed || Connection.Client.IsClosed)
        {
            return;
        }

        if (_isHandshaking)
        {
            Shake();
        }
        else
        {
            if ((readiness & Readiness.Write) != 0)
            {
                Flush();
            }

            Connection.OnReady(readiness & _wanted);
        }

        Watch();
    }

    public override int Receive(Span<byte> buffer)
    {
        if (_isHandshaking)
        {
            return Poller.WouldBlock;
        }

        int count = _session.Read(buffer);
        int received = ReceiveBytes;
        while (count < buffer.Length && received == ReceiveBytes && !_session.HasInput)
        {
            received = Fill();
            count += _session.Read(buffer[count..]);
        }

        return count > 0 ? count
            : _session.Failure is not null ? Poller.Broken
            : _session.HasEnded ? 0
            : received > 0 ? Poller.WouldBlock
            : received;
    }

    // Bytes count as sent only once they are in the socket. Otherwise a connection could close with some still here.
    public override int Send(ReadOnlySpan<byte> bytes)
    {
        int sent = 0;
        while (!_isHandshaking && Flush())
        {
            sent += _unconfirmedBytes;
            _unconfirmedBytes = Math.Min(bytes.Length - sent, SendBytes);
            if (_unconfirmedBytes == 0)
            {
                return sent;
            }

            _session.Write(bytes.Slice(sent, _unconfirmedBytes));
        }

        return !_isHandshaking && _session.Failure is not null ? Poller.Broken : sent > 0 ? sent : Poller.WouldBlock;
    }

    public override void Close()
    {
        bool isStepRunning;
        lock (_lending)
        {
            (_isClosed, isStepRunning) = (true, _isStepRunning);
        }

        _deadline.Cancel();
        if (!_isHandshaking && Flush())
        {
            _session.SayGoodbye();
            Flush();
        }

        Poller.Watch(this, Readiness.None);
        Socket.Dispose();
        if (!isStepRunning)
        {
            _session.Dispose();
        }
    }

    private void Watch()
    {
        if (_isClosed)
        {
            return;
        }

        Readiness interest = _isHandshaking ? Readiness.Read : _wanted;
        Poller.Watch(this, _isLent ? Readiness.None : interest | (_session.ToSend.Length > 0 ? Readiness.Write : 0));

        // Input that has left the socket already would never be reported by the poller.
        if (!_isHandshaking && !_isAnnounced && (_wanted & Readiness.Read) != 0 && _session.HasInput)
        {
            _isAnnounced = true;
            _services.Loop.Announce(this);
        }
    }

    private void Shake()
    {
        lock (_lending)
        {
            if (_isStepRunning)
            {
                return;
            }
        }

        // A failed handshake has left an alert to send, which tells the peer why.
        _isLent = false;
        Flush();
        if (_session.Failure is { } failure)
        {
            GiveUp(failure);
        }
        else if (_session.IsEstablished)
        {
            _isHandshaking = false;
            _deadline.Cancel();
        }
        else if (!_session.HasInput && Fill() is 0 or Poller.Broken)
        {
            GiveUp("the peer closed the connection");
        }
        else if (_session.HasInput)
        {
            Lend();
        }
    }

    private void Lend()
    {
        _isLent = _isStepRunning = true;
        _services.Handshakes.Run(Step);
    }

    /// <summary>Runs on the handshake thread.</summary>
    private void Step()
    {
        if (!Volatile.Read(ref _isClosed))
        {
            _session.Shake();
        }

        lock (_lending)
        {
            _isStepRunning = false;
            if (_isClosed)
            {
                _session.Dispose();
                return;
            }
        }

        _services.Loop.Announce(this);
    }

    private void GiveUp(string cause)
    {
        // Anyone can fail at our port, so that is no cause for alarm. A failure to reach another server is.
        _services.Log.HandshakeFailed(_isOutgoing ? LogLevel.Warning : LogLevel.Debug, Connection.RemoteAddress, cause);
        Connection.Client.Close();
    }

    private int Fill()
    {
        int count = Poller.Receive(this, _session.Received.GetRoom(ReceiveBytes).Span[..ReceiveBytes]);
        _session.Received.Advance(Math.Max(0, count));
        return count;
    }

    /// <summary>Sends what is encrypted. True when all of it has gone, and the session is sound.</summary>
    private bool Flush()
    {
        ByteQueue queue = _session.ToSend;
        int sent = queue.Length == 0 ? 0 : Poller.Send(this, queue.Pending);
        if (sent == Poller.Broken)
        {
            _session.Failure ??= "the connection broke";
        }

        queue.Consume(sent == Poller.Broken ? queue.Length : Math.Max(0, sent));
        return queue.Length == 0 && _session.Failure is null;
    }
}
