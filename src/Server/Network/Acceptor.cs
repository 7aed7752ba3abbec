using System.Net;
using System.Net.Sockets;
using System.Text;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Network.Tls;

namespace RespLru.Network;

/// <summary>Owns the listening sockets, and admits or refuses each new connection.</summary>
internal sealed class Acceptor : IDisposable
{
    private const int MaxAcceptsPerTurn = 64;
    private const int PauseMilliseconds = 100;
    private const string TooManyClients = "-ERR max number of clients reached\r\n";

    private const string Denied =
        "-DENIED Redis is running in protected mode because protected mode is enabled and no password is set for the "
        + "default user. In this mode connections are only accepted from the loopback interface. Set a password with "
        + "requirepass, or turn the protection off with 'protected-mode no' if this network is trusted.\r\n";

    private readonly Poller _poller;
    private readonly ConnectionServices _services;
    private readonly TlsServices _tls;
    private readonly ClientList _clients;
    private readonly ServerClock _clock;
    private readonly SocketTuning _tuning;
    private List<Listener> _listeners = [];
    private bool _isFailing;

    public Acceptor(
        Poller poller, ConnectionServices services, TlsServices tls, ClientList clients, ServerClock clock,
        ServerEvents events)
    {
        (_poller, _services, _tls, _clients, _clock) = (poller, services, tls, clients, clock);
        _tuning = new SocketTuning(services.Log);
        events.SettingsProposed += Move;
    }

    public string PollerName => _poller.Name;

    public IEnumerable<EndPoint> EndPoints => _listeners.Select(listener => listener.Socket.LocalEndPoint!);

    /// <summary>While true, each new connection is reset. The listeners stay open, so the port stays ours.</summary>
    public bool IsOffline { get; set; }

    /// <summary>Takes the configured addresses, in place of any held before, for <see cref="Listen"/>.</summary>
    /// <exception cref="IOException">An address cannot be had.</exception>
    public void Bind(bool pickFreePort = false)
    {
        Dispose();
        ServerSettings settings = _services.Settings;
        bool isTlsFirst = settings.Tls.IsSelfServed;
        Hold(SocketBinder.Bind(settings, pickFreePort && !isTlsFirst), isTls: false);
        if (settings.TlsPort != 0 || (pickFreePort && isTlsFirst))
        {
            List<Socket> sockets = SocketBinder.BindTcp(settings.Bind, settings.TlsPort);
            settings.TlsPort = sockets is [{ LocalEndPoint: IPEndPoint bound }, ..] ? bound.Port : settings.TlsPort;
            Hold(sockets, isTls: true);
        }

        if (_listeners.Count == 0)
        {
            throw new IOException("Configured to not listen anywhere.");
        }

        void Hold(List<Socket> sockets, bool isTls) => _listeners.InsertRange(
            isTlsFirst ? 0 : _listeners.Count, sockets.Select(socket => new Listener(socket, isTls, Accept)));
    }

    public void Listen()
    {
        foreach (Listener listener in _listeners)
        {
            try
            {
                listener.Socket.Listen(_services.Settings.TcpBacklog);
            }
            catch (SocketException error)
            {
                throw new IOException($"Cannot listen on {listener.Socket.LocalEndPoint}: {error.Message}", error);
            }

            _poller.Watch(listener, Readiness.Read);
        }
    }

    public void Dispose()
    {
        foreach (Listener listener in _listeners)
        {
            _poller.Watch(listener, Readiness.None);
            listener.Close();
        }

        _listeners = [];
    }

    private static void Refuse(Socket socket, string reply)
    {
        using (socket)
        {
            socket.Blocking = false;
            socket.Send(Encoding.ASCII.GetBytes(reply), SocketFlags.None, out _);
        }
    }

    // macOS reports a call on a connection that has been reset as an invalid argument.
    private static bool MeansClientLeft(SocketException error) => error.SocketErrorCode
        is SocketError.WouldBlock or SocketError.Interrupted or SocketError.ConnectionAborted
        or SocketError.ConnectionReset or SocketError.NotConnected or SocketError.InvalidArgument;

    private void Move(ServerSettings wanted)
    {
        ServerSettings old = _services.Settings.Clone();
        if (wanted.Port == old.Port && wanted.TlsPort == old.TlsPort && wanted.Bind.SequenceEqual(old.Bind))
        {
            return;
        }

        try
        {
            ListenOn(wanted);
        }
        catch (IOException)
        {
            string directive = wanted.Port != old.Port ? "port" : wanted.TlsPort != old.TlsPort ? "tls-port" : "bind";
            string cause =
                directive == "bind" ? "Failed to bind to specified addresses." : "Unable to listen on this port";
            try
            {
                ListenOn(old);
            }
            catch (IOException error)
            {
                _services.Log.StoppedListening(error.Message);
                cause = $"{cause.TrimEnd('.')}, and the old address has been lost too. {error.Message}";
            }

            throw new SettingRefusedException(directive, cause);
        }
    }

    private void ListenOn(ServerSettings source)
    {
        ServerSettings settings = _services.Settings;
        (settings.Port, settings.TlsPort, settings.Bind) = (source.Port, source.TlsPort, source.Bind);
        Bind();
        Listen();
    }

    // Asking first whether another client waits is far cheaper than the exception that an empty accept throws.
    private void Accept(Listener listener)
    {
        int accepted = 0;
        do
        {
            try
            {
                Admit(listener.Socket.Accept(), listener.IsTls);
                _isFailing = false;
            }
            catch (SocketException error) when (MeansClientLeft(error))
            {
                _services.Log.LeftBeforeAccept(error.Message);
                return;
            }
            catch (SocketException error)
            {
                Pause(listener, error);
                return;
            }
        }
        while (++accepted < MaxAcceptsPerTurn && listener.Socket.Poll(0, SelectMode.SelectRead));
    }

    // Most likely something other than clients has used up the descriptors. The listener stays ready, so watching it
    // would spin.
    private void Pause(Listener listener, SocketException error)
    {
        if (!_isFailing)
        {
            _isFailing = true;
            _services.Log.AcceptFailed(error.Message);
        }

        _poller.Watch(listener, Readiness.None);
        _services.Timers.Add(_clock.UnixMilliseconds + PauseMilliseconds, () => Resume(listener));
    }

    private void Resume(Listener listener)
    {
        if (_listeners.Contains(listener))
        {
            _poller.Watch(listener, Readiness.Read);
        }
    }

    private void Admit(Socket socket, bool isTls)
    {
        ServerSettings settings = _services.Settings;
        try
        {
            if (IsOffline)
            {
                socket.LingerState = new LingerOption(true, 0);
                socket.Dispose();
                return;
            }

            bool isFull = _clients.Count >= settings.MaxClients || DescriptorLimit.IsTooNear(socket);
            string? refusal = isFull ? TooManyClients
                : ProtectedMode.Refuses(settings, _clients.DefaultUser, socket.RemoteEndPoint) ? Denied
                : null;
            _ = refusal is null ? _services.Stats.ConnectionsReceived++ : _services.Stats.RejectedConnections++;

            // Over TLS a reason can be given only after a handshake, for which a full server has no room.
            if (refusal is not null && (isFull || !isTls))
            {
                Refuse(socket, isTls ? "" : refusal);
                return;
            }

            socket.Blocking = false;
            _tuning.Apply(socket, settings.TcpKeepAliveSeconds);
            var connection = new Connection(_services,
                isTls ? _tls.Accept(socket) : new PlainTransport(_poller, socket));
            if (refusal is not null)
            {
                connection.Client.Reply.Output.Write(Encoding.ASCII.GetBytes(refusal));
                connection.Client.CloseAfterReply();
            }
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }
}
