using System.Net;
using System.Net.Sockets;
using RespLru.Commands;
using RespLru.Protocol;
using RespLru.Runtime;

namespace RespLru.Network;

/// <summary>A client's socket: reads and runs commands when it is ready, and sends once a turn.</summary>
internal sealed class Connection : Pollable
{
    private const int MaxInputBytesBeforeAuth = 1 << 20;

    /// <summary>
    /// This much is sent without waiting for the turn's end, while it is still in the processor's cache.
    /// </summary>
    private const int PromptSendBytes = 16 * 1024;

    private readonly ServerState _server;
    private readonly Poller _poller;
    private readonly ConnectionInput _input;
    private bool _inputEnded;

    public Connection(ServerState server, Poller poller, Socket socket, bool isLocal)
        : base(socket)
    {
        _server = server;
        _poller = poller;
        IsLocal = isLocal;
        RemoteEndPoint = socket.RemoteEndPoint as IPEndPoint;
        LocalEndPoint = socket.LocalEndPoint as IPEndPoint;
        Client = new Client(server, server.Clients.NextId(), this);
        _input = new ConnectionInput(server, Client);
        Output = new ConnectionOutput(server, poller, this);
        poller.Watch(this, Readiness.Read);
    }

    public Client Client { get; }

    public ConnectionOutput Output { get; }

    /// <summary>True for loopback and Unix sockets.</summary>
    public bool IsLocal { get; }

    /// <summary>Null for a Unix socket.</summary>
    public IPEndPoint? RemoteEndPoint { get; }

    /// <summary>Null for a Unix socket.</summary>
    public IPEndPoint? LocalEndPoint { get; }

    public long InputBytes => _input.HeldBytes;

    /// <summary>True while the connection is in the loop's list of those to send on.</summary>
    public bool IsQueuedToSend { get; set; }

    /// <summary>True while its commands are on the stack, where a busy script may turn the loop again.</summary>
    public bool IsRunning { get; private set; }

    public override void OnReady(Readiness readiness)
    {
        if (IsRunning || Client.IsClosed)
        {
            return;
        }

        if ((readiness & Readiness.Write) != 0)
        {
            _server.Loop.QueueSend(this);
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
            _server.Dispatcher.BeginInput(Client);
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
            _server.Loop.SendNow(this);
        }
        else
        {
            _server.Loop.QueueSend(this);
        }
    }

    /// <summary>Runs a command that a gate held back. Its client is shielded as it is for any other.</summary>
    public void RunHeld(Request request, Command command)
    {
        IsRunning = true;
        try
        {
            _server.Dispatcher.BeginInput(Client);
            _server.Dispatcher.Dispatch(Client, request, command);
        }
        finally
        {
            IsRunning = false;
        }
    }

    public void Send()
    {
        if (!Output.Send() || (Client.Reply.Output.Length == 0 && (Client.IsClosing || _inputEnded)))
        {
            Client.Close();
        }
        else
        {
            _poller.Watch(this, (_inputEnded ? 0 : Readiness.Read) | (Output.SendableBytes > 0 ? Readiness.Write : 0));
        }
    }

    /// <summary>Frees the socket and the buffers of a closed client.</summary>
    public void Release()
    {
        _poller.Watch(this, Readiness.None);
        Socket.Dispose();
        _input.Release();
        Output.Release();
    }

    private bool Receive()
    {
        int count = _input.Receive(_poller, this);
        if (count > 0)
        {
            _server.Stats.CountRead(count);
            RunCommands();
            EnforceInputLimit();
        }
        else if (count == 0 && Client.Suspension is null)
        {
            // A client may close its sending half and still read its replies.
            _inputEnded = true;
            _server.Loop.QueueSend(this);
        }
        else if (count != Poller.WouldBlock)
        {
            Client.Close();
        }

        return count > 0;
    }

    private void EnforceInputLimit()
    {
        long limit = Client.NeedsAuth ? MaxInputBytesBeforeAuth : _server.Settings.ClientQueryBufferLimit;
        if (_input.HeldBytes + (Client.Transaction?.QueuedBytes ?? 0) > limit && !Client.IsClosed)
        {
            _server.Stats.InputLimitDisconnections++;
            _server.Log.ClientPassedLimit(Client.Id, "client-query-buffer-limit");
            Client.Close();
        }
    }
}
