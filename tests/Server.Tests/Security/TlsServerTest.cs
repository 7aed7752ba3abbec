using System.Net;
using System.Net.Security;
using System.Security.Authentication;
using RespLru.Tests.Support;

namespace RespLru.Tests.Security;

/// <summary>Gives a test an authority, a server certificate from it, and a way to open a TLS port with them.</summary>
public abstract class TlsServerTest : ServerTest
{
    protected TlsServerTest()
    {
        Authority = new TestAuthority(Folder, "ca");
        Authority.Issue("server").Dispose();
    }

    protected TemporaryFolder Folder { get; } = new();

    protected TestAuthority Authority { get; }

    protected IPEndPoint TlsEndPoint { get; private set; } = null!;

    protected override string[] Directives =>
    [
        $"dir {Folder.Path}", "tls-cert-file server.crt", "tls-key-file server.key", "tls-ca-cert-file ca.crt",
        "tls-auth-clients no",
    ];

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void OpenTlsPort(string furtherDirectives = "")
    {
        TlsEndPoint = new IPEndPoint(IPAddress.Loopback, ServerProcess.FreePort());
        Client.Run($"CONFIG SET tls-port {TlsEndPoint.Port} {furtherDirectives}");
    }

    protected RespClient ConnectWithTls(SslClientAuthenticationOptions? options = null) =>
        new(TlsEndPoint, options ?? Authority.ClientOptions());

    /// <summary>Under TLS 1.3 a client learns that it was refused only when it first reads.</summary>
    protected bool IsServed(SslClientAuthenticationOptions options)
    {
        try
        {
            using RespClient client = ConnectWithTls(options);
            client.Send("PING");
            return client.ReadRaw("+PONG\r\n".Length).AsSpan().SequenceEqual("+PONG\r\n"u8);
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            return false;
        }
    }
}
