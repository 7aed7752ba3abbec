using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Network;

/// <summary>A connection's way out: reply buffer to transport, within the output limits.</summary>
internal sealed class ConnectionOutput(ConnectionServices services, Connection connection)
{
    /// <summary>Windows takes all that it is offered, which would hide a slow reader from the output limits.</summary>
    private const int MaxSendBytes = 4 << 20;

    /// <summary>Otherwise anyone could fill memory with NOAUTH errors, by sending commands and never reading.</summary>
    private const int MaxUnsentBytesBeforeAuth = 256 << 10;

    private const int LineEndBytes = 2;

    private readonly Client _client = connection.Client;
    private readonly OutputBuffer _buffer = connection.Client.Reply.Output;
    private ServerTimer? _softLimitTimer;
    private List<OutputHold>? _holds;
    private long _sentBytes;

    // The bytes at the buffer's start that have gone already. They stay until Send, so that marks stay valid.
    private int _sentEarly;

    /// <summary>The bytes that wait for nothing but room in the socket.</summary>
    public int SendableBytes => _holds is [var hold, ..] ? (int)(hold.Position - _sentBytes) : _buffer.Length;

    public long SentBytes => _sentBytes;

    private OutputBufferLimit Limit =>
        _client.IsReplica ? services.Settings.Replication.CoveringBacklog(services.Settings.ReplicaOutputLimit)
        : _client.IsSubscriber ? services.Settings.PubSubOutputLimit
        : services.Settings.NormalOutputLimit;

    /// <summary>
    /// Ends a command with a bulk reply that is sent straight from the value, if nothing comes before it and nothing
    /// can take it back. Only the part that the socket does not accept is copied.
    /// </summary>
    public void ReplyUncopied(ReadOnlySpan<byte> value)
    {
        bool goesNow = _buffer.Length == 0 && _holds is null or [] && !_client.DropsReply && Limit.HardBytes == 0
            && !services.Loop.HoldsReplies;
        Span<byte> body = _client.Reply.ReserveBulk(value.Length);
        int gone = 0;
        if (goesNow)
        {
            ReadOnlySpan<byte> head = _buffer.Pending[..^(value.Length + LineEndBytes)];
            services.Loop.PrepareToSend();
            _sentEarly = connection.Transport.SendGathered(head, value, _buffer.Pending[^LineEndBytes..]);
            gone = Math.Clamp(_sentEarly - head.Length, 0, value.Length);
        }

        value[gone..].CopyTo(body[gone..]);
    }

    /// <summary>Sends what the socket will take. False means that the connection is broken.</summary>
    public bool Send()
    {
        CountSent(_sentEarly);
        _sentEarly = 0;
        int wanted = Math.Min(SendableBytes, MaxSendBytes);
        int sent = wanted == 0 ? 0 : connection.Transport.Send(_buffer.Pending[..wanted]);
        CountSent(sent);
        if (_buffer.Length > MaxUnsentBytesBeforeAuth && _client.NeedsAuth)
        {
            CloseForLimit();
        }
        else if (_softLimitTimer is not null)
        {
            EnforceLimit();
        }

        return sent != Poller.Broken;
    }

    /// <summary>Sends nothing written from now on, until the result is disposed.</summary>
    public IDisposable Hold()
    {
        (_holds ??= []).Add(new OutputHold(this, _sentBytes + _buffer.Length));
        return _holds[^1];
    }

    /// <summary>Closes the client if too much waits to be sent to it, or has waited for too long.</summary>
    public void EnforceLimit()
    {
        OutputBufferLimit limit = Limit;
        long pending = _client.OutputSource?.OwedBytes ?? _client.OutputBytes;
        if (_buffer.HasOverflowed || (limit.HardBytes > 0 && pending >= limit.HardBytes))
        {
            CloseForLimit();
        }
        else if (limit.SoftBytes > 0 && pending >= limit.SoftBytes)
        {
            long milliseconds = (Math.Min(limit.SoftSeconds, int.MaxValue) + 1) * 1000;
            _softLimitTimer ??= services.Timers.Add(_client.Context.Now + milliseconds, CloseForLimit);
        }
        else
        {
            CancelSoftLimit();
        }
    }

    /// <summary>Drops whatever is unsent.</summary>
    public void Release()
    {
        CancelSoftLimit();
        _buffer.Clear();
    }

    private void CountSent(int count)
    {
        if (count <= 0)
        {
            return;
        }

        bool wasHeldBack = _buffer.Length >= Client.BackPressureBytes;
        _sentBytes += count;
        _buffer.Consume(count);
        services.Stats.CountWrite(count);
        _client.LastActive = _client.Context.Now;
        if (wasHeldBack && _buffer.Length < Client.BackPressureBytes)
        {
            services.Loop.QueueResume(connection);
        }
    }

    private void CancelSoftLimit()
    {
        _softLimitTimer?.Cancel();
        _softLimitTimer = null;
    }

    private void CloseForLimit()
    {
        if (!_client.IsClosed)
        {
            services.Stats.OutputLimitDisconnections++;
            services.Log.ClientPassedLimit(_client.Id, "client-output-buffer-limit");
            _client.Close();
        }
    }

    private void Lift(OutputHold hold)
    {
        _holds!.Remove(hold);
        services.Loop.QueueSend(connection);
    }

    private sealed class OutputHold(ConnectionOutput output, long position) : IDisposable
    {
        public long Position => position;

        public void Dispose() => output.Lift(this);
    }
}
