using System.Net;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Network;

/// <summary>A client's link: reads and runs commands when it is ready, and sends once a turn.</summary>
internal sealed class Connection : IConnection
{
    private const int MaxInputBytesBeforeAuth = 1 << 20;

    /// <summary>
    /// This much is sent without waiting for the turn's end, while it is still in the processor's cache.
    /// </summary>
    private const int PromptSendBytes = 16 * 1024;

    private readonly ConnectionServices _services;
    private readonly IConnectionInput _input;
    private readonly ConnectionOutput _output;
    private readonly IPEndPoint? _remoteEnd;
    private readonly IPEndPoint? _localEnd;
    private bool _inputEnded;

    /// <summary>Adds a client to the server, and starts to wait for its commands.</summary>
    public Connection(
        ConnectionServices services, Transport transport, ClientRole role = ClientRole.Connection,
        IConnectionInput? input = null)
    {
        _services = services;
        Transport = transport;
        _remoteEnd = transport.Socket.RemoteEndPoint as IPEndPoint;
        _localEnd = transport.Socket.LocalEndPoint as IPEndPoint;
        transport.Connection = this;
        transport.Await(Readiness.Read);
        Client = services.Clients.Create(role, this);
        _input = input ?? new ConnectionInput(services, Client);
        _output = new ConnectionOutput(services, this);
    }

    public Client Client { get; }

    public Transport Transport { get; }

    public bool IsLocal => ProtectedMode.IsLocal(_remoteEnd);

    public string? SocketPath => _remoteEnd is null ? ReplyText.FromUnicode(_services.Settings.UnixSocket) : null;

    public string RemoteAddress => _remoteEnd?.ToString() ?? SocketPath + ":0";

    public string LocalAddress => _localEnd?.ToString() ?? SocketPath + ":0";

    public nint Descriptor => Transport.Descriptor;

    public long InputBytes => _input.HeldBytes;

    public long BytesReceived { get; private set; }

    public long BytesSent => _output.SentBytes;

    public bool WaitsToSend => (Transport.Interest & Readiness.Write) != 0;

    /// <summary>True while the connection is in the loop's list of those to send on.</summary>
    public bool IsQueuedToSend { get; set; }

    public bool IsRunning { get; private set; }

    public void QueueSend() => _services.Loop.QueueSend(this);

    public void QueueResume() => _services.Loop.QueueResume(this);

    public void ReplyUncopied(ReadOnlySpan<byte> value) => _output.ReplyUncopied(value);

    public IDisposable HoldOutput() => _output.Hold();

    public void EnforceOutputLimit() => _output.EnforceLimit();

    public void OnReady(Readiness readiness)
    {
        if (IsRunning || Client.IsClosed)
        {
            return;
        }

        if ((readiness & Readiness.Write) != 0)
        {
            QueueSend();
        }

        // The rest of a large word has usually come already. Taking it now keeps one buffer warm, not one a client.
        if ((readiness & Readiness.Read) != 0 && Receive() && _input.AwaitsLargeWord && !Client.IsClosing)
        {
            Receive();
        }
    }

    /// <summary>Runs the commands that have been received.</summary>
    public void RunCommands()
    {
        IsRunning = true;
        try
        {
            _services.Dispatcher.BeginInput(Client);
            _input.RunCommands();
        }
        catch (ProtocolException error)
        {
            Client.Reply.Error(error.Message);
            Client.CloseAfterReply();
        }
        finally
        {
            IsRunning = false;
        }

        if (Client.Reply.Output.Length >= PromptSendBytes)
        {
            _services.Loop.SendNow(this);
        }
        else
        {
            QueueSend();
        }
    }

    /// <summary>Runs a command that a check held back. Its client is shielded as it is for any other.</summary>
    public void RunHeld(Request request, Command command)
    {
        IsRunning = true;
        try
        {
            _services.Dispatcher.BeginInput(Client);
            _services.Dispatcher.Dispatch(Client, request, command);
        }
        finally
        {
            IsRunning = false;
        }
    }

    public void Send()
    {
        bool isWhole = _output.Send();
        Client.OutputSource?.Refill();
        if (!isWhole || (Client.Reply.Output.Length == 0 && (Client.IsClosing || _inputEnded)))
        {
            Client.Close();
        }
        else
        {
            Transport.Await((_inputEnded ? 0 : Readiness.Read) | (_output.SendableBytes > 0 ? Readiness.Write : 0));
        }
    }

    public void Release()
    {
        Transport.Close();
        _input.Release();
        _output.Release();
    }

    private bool Receive()
    {
        int count = _input.Receive(Transport);
        if (count > 0)
        {
            BytesReceived += count;
            _services.Stats.CountRead(count);
            RunCommands();
            EnforceInputLimit();
        }
        else if (count == 0 && Client.Suspension is null)
        {
            // A client may close its sending half and still read its replies.
            _inputEnded = true;
            QueueSend();
        }
        else if (count != Poller.WouldBlock)
        {
            Client.Close();
        }

        return count > 0;
    }

    private void EnforceInputLimit()
    {
        long limit = Client.NeedsAuth ? MaxInputBytesBeforeAuth : _services.Settings.ClientQueryBufferLimit;
        if (_input.HeldBytes + (Client.Transaction?.QueuedBytes ?? 0) > limit
            && Client is { IsClosed: false, IsReplay: false })
        {
            _services.Stats.InputLimitDisconnections++;
            _services.Log.ClientPassedLimit(Client.Id, "client-query-buffer-limit");
            Client.Close();
        }
    }
}
