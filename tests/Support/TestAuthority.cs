using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace RespLru.Tests.Support;

/// <summary>A certificate authority for one test, which writes what it signs as PEM files.</summary>
public sealed class TestAuthority
{
    private readonly TemporaryFolder _folder;
    private readonly X509Certificate2 _certificate;

    // What follows a certificate in its file: the authorities between it and the root.
    private readonly string _chain;

    /// <summary>Writes <c>name.crt</c>. With a parent, it is an intermediate authority.</summary>
    public TestAuthority(TemporaryFolder folder, string name, TestAuthority? parent = null)
    {
        SkipUnlessKeysCanBeMade();
        _folder = folder;
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name} {Guid.NewGuid():N}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        DateTimeOffset now = DateTimeOffset.UtcNow;
        _certificate = parent?.Sign(request, now.AddDays(2)).CopyWithPrivateKey(key)
            ?? request.CreateSelfSigned(now.AddDays(-3), now.AddDays(3));
        _chain = parent is null ? "" : $"{_certificate.ExportCertificatePem()}\n{parent._chain}";
        File = folder.Write(name + ".crt", _certificate.ExportCertificatePem() + "\n");
    }

    public string File { get; }

    /// <summary>Wine's cryptography cannot make an ECDSA key, and every TLS test needs one.</summary>
    public static void SkipUnlessKeysCanBeMade()
    {
        try
        {
            ECDsa.Create(ECCurve.NamedCurves.nistP256).Dispose();
        }
        catch (CryptographicException error) when (OperatingSystem.IsWindows())
        {
            Assert.Skip($"This system cannot make an ECDSA key: {error.Message}");
        }
    }

    /// <summary>Writes <c>name.crt</c> and <c>name.key</c> for 127.0.0.1, and gives the two together.</summary>
    public X509Certificate2 Issue(string name, bool isExpired = false)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 signed = Sign(request, DateTimeOffset.UtcNow.AddDays(isExpired ? -1 : 1));
        _folder.Write(name + ".crt", $"{signed.ExportCertificatePem()}\n{_chain}");
        _folder.Write(name + ".key", key.ExportPkcs8PrivateKeyPem() + "\n");

        // Windows cannot use a key for TLS until it has been through its own store.
        using X509Certificate2 inMemory = signed.CopyWithPrivateKey(key);
        return X509CertificateLoader.LoadPkcs12(inMemory.Export(X509ContentType.Pkcs12), null);
    }

    /// <summary>For a client that trusts this authority alone, and shows a certificate if it is given one.</summary>
    public SslClientAuthenticationOptions ClientOptions(X509Certificate2? shown = null) => new()
    {
        TargetHost = "127.0.0.1",
        AllowTlsResume = false,
        ClientCertificateContext = shown is null ? null : SslStreamCertificateContext.Create(shown, null,
            offline: true),
        CertificateChainPolicy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
            CustomTrustStore = { X509CertificateLoader.LoadCertificate(_certificate.RawData) },
        },
    };

    private X509Certificate2 Sign(CertificateRequest request, DateTimeOffset until) =>
        request.Create(_certificate, _certificate.NotBefore, until, [1, .. Guid.NewGuid().ToByteArray()]);
}
