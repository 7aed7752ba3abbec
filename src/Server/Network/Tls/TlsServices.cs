using System.Net.Security;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Engine;

namespace RespLru.Network.Tls;

/// <summary>
/// Makes TLS transports from the credentials in force, and reloads those when the directives are set.
/// </summary>
/// <remarks>
/// A server that is not asked for TLS reads no file, starts no thread, and never loads a TLS library.
/// </remarks>
internal sealed class TlsServices : IDisposable
{
    private readonly ServerSettings _settings;
    private HandshakeThread? _handshakes;
    private TlsCredentials? _proposed;

    public TlsServices(
        ServerSettings settings, Poller poller, EventLoop loop, TimerQueue timers, ServerClock clock,
        ServerEvents events, ILogger log)
    {
        (_settings, Poller, Loop, Timers, Clock, Log) = (settings, poller, loop, timers, clock, log);
        events.SettingsProposed += Propose;
        events.SettingsChanged += () => (Credentials, _proposed) = (_proposed ?? Credentials, null);
    }

    public Poller Poller { get; }

    public EventLoop Loop { get; }

    public TimerQueue Timers { get; }

    public ServerClock Clock { get; }

    public ILogger Log { get; }

    public HandshakeThread Handshakes => _handshakes ??= new HandshakeThread();

    /// <summary>Null until <c>tls-port</c> or <c>tls-replication</c> is set.</summary>
    public TlsCredentials? Credentials { get; private set; }

    /// <exception cref="ConfigurationException">TLS is asked for, and cannot be had.</exception>
    public void Start()
    {
        try
        {
            Credentials = IsUsed(_settings) ? new TlsCredentials(_settings, null) : null;
        }
        catch (SettingRefusedException refusal)
        {
            throw new ConfigurationException($"{refusal.Directive}: {refusal.Message}", refusal);
        }
    }

    /// <summary>For a socket that came in at the TLS port.</summary>
    public Transport Accept(Socket socket)
    {
        SslServerAuthenticationOptions options = Credentials!.ServerOptions();
        var session = new TlsSession(ssl => ssl.AuthenticateAsServerAsync(options));
        return new TlsTransport(this, socket, session, isOutgoing: false);
    }

    /// <summary>
    /// For a socket that has connected to another server and does not block: TLS if <c>tls-replication</c> says so,
    /// or else plain. Give it to a <see cref="Connection"/> at once. If the handshake fails, that is logged and the
    /// connection's client is closed.
    /// </summary>
    public Transport Connect(Socket socket, string host)
    {
        if (OutgoingOptions(host) is not { } options)
        {
            return new PlainTransport(Poller, socket);
        }

        var session = new TlsSession(ssl => ssl.AuthenticateAsClientAsync(options));
        return new TlsTransport(this, socket, session, isOutgoing: true);
    }

    /// <summary>How to begin TLS with another server, or null if <c>tls-replication</c> is off.</summary>
    public SslClientAuthenticationOptions? OutgoingOptions(string host) =>
        _settings.Tls.ForOutgoing ? Credentials!.ClientOptions(host) : null;

    public void Dispose() => _handshakes?.Dispose();

    private static bool IsUsed(ServerSettings settings) =>
        settings.TlsPort != 0 || settings.Tls.ForOutgoing || settings.Tls.IsSelfServed;

    // They come into force only once every other part has accepted the settings too. Open connections keep the old.
    private void Propose(ServerSettings wanted)
    {
        _proposed = null;
        if (IsUsed(wanted) && (!ReferenceEquals(wanted.Tls, _settings.Tls) || wanted.TlsPort != _settings.TlsPort))
        {
            _proposed = new TlsCredentials(wanted, Credentials);
        }
    }
}
