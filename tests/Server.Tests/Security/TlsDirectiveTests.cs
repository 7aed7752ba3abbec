using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Tests.Security;

/// <summary>Certificates, protocols and ports, at the start and through CONFIG SET.</summary>
public sealed class TlsDirectiveTests : TlsServerTest
{
    [Theory]
    [InlineData("yes", false)]
    [InlineData("optional", true)]
    public void A_certificate_that_a_client_shows_must_be_good(string mode, bool servesWithout)
    {
        OpenTlsPort($"tls-auth-clients {mode}");

        Assert.True(IsServed(Authority.ClientOptions(Authority.Issue("client"))));
        Assert.Equal(servesWithout, IsServed(Authority.ClientOptions()));
        Assert.False(IsServed(Authority.ClientOptions(Authority.Issue("old", isExpired: true))));
        Assert.False(IsServed(Authority.ClientOptions(new TestAuthority(Folder, "stranger").Issue("client"))));
    }

    [Fact]
    public void Authorities_can_come_from_a_folder_and_a_chain_from_the_certificates_file()
    {
        new TestAuthority(Folder, "middle", Authority).Issue("server").Dispose();

        OpenTlsPort("tls-auth-clients yes tls-ca-cert-file '' tls-ca-cert-dir .");

        Assert.True(IsServed(Authority.ClientOptions(Authority.Issue("client"))));
    }

    [Fact]
    public void Only_the_listed_protocols_are_spoken()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Other systems have TLS 1.3 only in some versions.");
        OpenTlsPort("tls-protocols TLSv1.2");
        Assert.Equal((true, false), (IsServed(Speaking(SslProtocols.Tls12)), IsServed(Speaking(SslProtocols.Tls13))));

        Client.Run("CONFIG SET tls-protocols tlsv1.3");
        Assert.Equal((false, true), (IsServed(Speaking(SslProtocols.Tls12)), IsServed(Speaking(SslProtocols.Tls13))));
    }

    [Fact]
    public void Setting_a_file_again_loads_it_again_and_keeps_open_connections()
    {
        OpenTlsPort();
        using RespClient early = ConnectWithTls();
        var next = new TestAuthority(Folder, "next");
        next.Issue("server").Dispose();
        Client.Run("CONFIG SET maxkeys 10");
        Assert.True(IsServed(Authority.ClientOptions()));

        Client.Run("CONFIG SET tls-cert-file server.crt");

        Assert.Equal((false, true), (IsServed(Authority.ClientOptions()), IsServed(next.ClientOptions())));
        early.Expect("PING", "PONG");
    }

    [Theory]
    [InlineData("tls-cert-file missing.crt", "'tls-cert-file') - cannot read")]
    [InlineData("tls-cert-file server.key", "holds no PEM certificate")]
    [InlineData("tls-cert-file cut.crt", "holds a damaged certificate")]
    [InlineData("tls-cert-file server.der", "convert DER or PFX to PEM")]
    [InlineData("tls-key-file ''", "'tls-key-file') - no file is given")]
    [InlineData("tls-key-file server.crt", "holds no PEM private key")]
    [InlineData("tls-key-file other.key", "is not the RSA or ECDSA key of the first certificate")]
    [InlineData("tls-key-file locked.key", "so it needs tls-key-file-pass")]
    [InlineData("tls-key-file locked.key tls-key-file-pass guess", "has another password")]
    [InlineData("tls-auth-clients yes tls-ca-cert-file ''", "is needed to check clients")]
    [InlineData("tls-protocols SSLv3", "the versions are TLSv1,")]
    public void A_wrong_setting_names_the_cause_and_changes_nothing(string setting, string cause)
    {
        OpenTlsPort();
        using X509Certificate2 other = Authority.Issue("other");
        File.WriteAllBytes(Folder.PathOf("server.der"), other.RawData);
        Folder.Write("cut.crt", other.ExportCertificatePem()[..200]);
        WriteLockedKey();

        Assert.Contains(cause, Client.Call($"CONFIG SET {setting}").Text);

        Client.ExpectSorted("CONFIG GET tls-cert-file tls-key-file",
            "['tls-cert-file', 'server.crt', 'tls-key-file', 'server.key']", groupSize: 2);
        Assert.True(IsServed(Authority.ClientOptions()));
    }

    [Fact]
    public void A_key_may_be_encrypted_and_a_file_may_be_saved_as_Windows_saves_it()
    {
        WriteLockedKey();
        string both =
            File.ReadAllText(Folder.PathOf("server.crt")).Trim() + File.ReadAllText(Folder.PathOf("locked.key"));
        File.WriteAllText(Folder.PathOf("both.pem"), both.ReplaceLineEndings("\r\n"), Encoding.Unicode);

        OpenTlsPort("tls-cert-file both.pem tls-key-file both.pem tls-key-file-pass secret");

        Assert.True(IsServed(Authority.ClientOptions()));
    }

    [Fact]
    public void TLS_can_take_the_plain_ports_place_and_a_port_in_use_changes_nothing()
    {
        OpenTlsPort();
        using var taken = new TcpListener(TlsEndPoint.Address, 0);
        taken.Start();
        new TestAuthority(Folder, "next").Issue("server").Dispose();

        Client.ExpectError(
            $"CONFIG SET tls-port {((System.Net.IPEndPoint)taken.LocalEndpoint).Port}",
            "ERR CONFIG SET failed (possibly related to argument 'tls-port') - Unable to listen on this port");
        Client.Run("CONFIG SET port 0");

        Assert.True(IsServed(Authority.ClientOptions()));
        Assert.All(
            Server.Thread.Invoke(parts => parts.Acceptor.EndPoints.ToList()),
            endPoint => Assert.Equal(TlsEndPoint.Port, ((System.Net.IPEndPoint)endPoint).Port));
    }

    [Fact]
    public async Task A_missing_certificate_stops_the_start()
    {
        ArgumentException error = await Assert.ThrowsAsync<ArgumentException>(
            () => StartServerAsync("tls-replication yes", "tls-cert-file missing.crt"));

        Assert.StartsWith("tls-cert-file: cannot read", error.Message);
    }

    [Fact]
    public async Task An_embedded_server_keeps_its_own_certificate_and_gives_out_no_key()
    {
        Assert.Null(Server.Certificate);
        await using RespLruServer server = await RespLruServer.StartAsync(new() { UseTls = true, Password = "pw" });
        server.Execute("CONFIG SET tls-protocols TLSv1.2");
        SslClientAuthenticationOptions options = Authority.ClientOptions();
        options.CertificateChainPolicy!.CustomTrustStore.Add(server.Certificate!);

        using var client = new RespClient(server.EndPoint, options);

        client.Expect("AUTH pw", "OK");
        client.Expect("CONFIG GET port", "['port', '0']");
        Assert.False(server.Certificate!.HasPrivateKey);
        Assert.Equal($"{server.EndPoint},ssl=true,password=pw", server.ConnectionString);
    }

    private SslClientAuthenticationOptions Speaking(SslProtocols protocol)
    {
        SslClientAuthenticationOptions options = Authority.ClientOptions();
        options.EnabledSslProtocols = protocol;
        return options;
    }

    private void WriteLockedKey()
    {
        using var key = ECDsa.Create();
        key.ImportFromPem(File.ReadAllText(Folder.PathOf("server.key")));
        Folder.Write("locked.key", key.ExportEncryptedPkcs8PrivateKeyPem(
            "secret", new PbeParameters(PbeEncryptionAlgorithm.Aes128Cbc, HashAlgorithmName.SHA256, 1)));
    }
}
