using System.Net.Security;
using System.Runtime.InteropServices;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using RespLru.Configuration;
using RespLru.Configuration.Directives;
using RespLru.Engine;

namespace RespLru.Network.Tls;

/// <summary>The certificates and choices that the TLS directives gave when they were read. It never changes.</summary>
internal sealed class TlsCredentials
{
    private static readonly string[] OpenSslNames = ["libssl.so.3", "libssl.so.1.1", "libssl.so.1.0.0", "libssl.so.10"];

    private readonly TlsSettings _settings;
    private readonly SslProtocols _protocols;
    private readonly X509Certificate2Collection _authorities = [];
    private readonly SslStreamCertificateContext? _server;
    private readonly SslStreamCertificateContext? _client;

    /// <param name="settings">The directives.</param>
    /// <param name="previous">What is being replaced. A certificate that it made for itself is kept.</param>
    /// <exception cref="SettingRefusedException">It names the directive at fault.</exception>
    public TlsCredentials(ServerSettings settings, TlsCredentials? previous)
    {
        TlsSettings tls = _settings = settings.Tls;
        bool listens = settings.TlsPort != 0 || tls.IsSelfServed;
        RequireLibrary(listens ? "tls-port" : "tls-replication");
        _protocols = ParseProtocols(tls.Protocols);
        if (tls.IsSelfServed && tls.CertificateFile.Length == 0)
        {
            _server = previous is { _settings.CertificateFile: "" } ? previous._server : OwnCertificate.Create();
        }
        else if (listens || tls.CertificateFile.Length > 0)
        {
            _server = PemFiles.ReadIdentity(
                File("tls-cert-file", tls.CertificateFile), File("tls-key-file", tls.KeyFile), tls.KeyPassword);
        }

        _client = tls.ClientCertificateFile.Length == 0 ? _server : PemFiles.ReadIdentity(
            File("tls-client-cert-file", tls.ClientCertificateFile), File("tls-client-key-file", tls.ClientKeyFile),
            tls.ClientKeyPassword);
        if (tls.AuthorityFile.Length > 0)
        {
            _authorities.AddRange(PemFiles.ReadCertificates(File("tls-ca-cert-file", tls.AuthorityFile)));
        }

        if (tls.AuthorityFolder.Length > 0)
        {
            _authorities.AddRange(PemFiles.ReadFolder(File("tls-ca-cert-dir", tls.AuthorityFolder)));
        }

        if (_authorities.Count == 0 && (tls.ForOutgoing || tls.ClientCertificates != ClientCertificates.No))
        {
            throw new SettingRefusedException("tls-ca-cert-file", "it or tls-ca-cert-dir is needed to check "
                + (tls.ForOutgoing ? "other servers' certificates" : "clients, unless tls-auth-clients is no"));
        }

        NamedFile File(string directive, string path) => path.Length > 0
            ? new NamedFile(directive, Path.GetFullPath(path, settings.Dir))
            : throw new SettingRefusedException(directive, "no file is given, and TLS needs one");
    }

    /// <summary>The server's certificate in DER, without its key.</summary>
    public byte[]? PublicCertificate => _server?.TargetCertificate.RawData;

    public SslServerAuthenticationOptions ServerOptions() => new()
    {
        ServerCertificateContext = _server,
        EnabledSslProtocols = _protocols,
        AllowRenegotiation = false,
        AllowTlsResume = _settings.ResumesSessions,
        ClientCertificateRequired = _settings.ClientCertificates != ClientCertificates.No,
        CertificateChainPolicy = ChainPolicy(),
        RemoteCertificateValidationCallback = (_, certificate, _, errors) => certificate is null
            ? _settings.ClientCertificates != ClientCertificates.Yes
            : errors == SslPolicyErrors.None,
    };

    /// <summary>
    /// As in Redis, the other server's certificate must come from one of the authorities, but need not name the host,
    /// since replicas and Sentinel know servers by address.
    /// </summary>
    public SslClientAuthenticationOptions ClientOptions(string host) => new()
    {
        TargetHost = host,
        ClientCertificateContext = _client,
        EnabledSslProtocols = _protocols,
        AllowRenegotiation = false,
        AllowTlsResume = false,
        CertificateChainPolicy = ChainPolicy(),
        RemoteCertificateValidationCallback = static (_, _, _, errors) =>
            (errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) == SslPolicyErrors.None,
    };

    // Without OpenSSL, .NET ends the whole process at the first use of a certificate.
    private static void RequireLibrary(string directive)
    {
        if (OperatingSystem.IsLinux() && !Array.Exists(OpenSslNames, name => NativeLibrary.TryLoad(name, out _)))
        {
            throw new SettingRefusedException(
                directive, "TLS needs OpenSSL, and libssl.so.3 cannot be loaded; install the libssl3 package");
        }
    }

#pragma warning disable SYSLIB0039, CA5397, CA5398 // The versions are the operator's choice.
    private static SslProtocols ParseProtocols(string text) =>
        Syntax.Words(text) is { Length: > 0 } words
            ? words.Aggregate(SslProtocols.None, (all, word) => all | word.ToUpperInvariant() switch
            {
                "TLSV1" => SslProtocols.Tls,
                "TLSV1.1" => SslProtocols.Tls11,
                "TLSV1.2" => SslProtocols.Tls12,
                "TLSV1.3" => SslProtocols.Tls13,
                _ => throw new SettingRefusedException(
                    "tls-protocols", "the versions are TLSv1, TLSv1.1, TLSv1.2 and TLSv1.3"),
            })
            : SslProtocols.Tls12 | SslProtocols.Tls13;
#pragma warning restore SYSLIB0039, CA5397, CA5398

    // Nothing is fetched: a peer's certificate must not make the server call an address, or wait for one.
    private X509ChainPolicy ChainPolicy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(_authorities);
        return policy;
    }
}
