using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace RespLru.Bench.Scenarios;

/// <summary>What permissions and TLS cost, with every server set up in the same way.</summary>
internal static class SecureGet
{
    private const int ManyPatterns = 100;

    public static void Run(Trial trial)
    {
        int keys = trial.Scaled(StringKeys.Million);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("resplru-bench-");
        try
        {
            string[] directives = WriteCertificate(folder.FullName);
            trial.WithServers(directives, server => Prepare(server, keys), servers =>
            {
                trial.CompareCpu(servers, AsUser("GET as a user with 3 key patterns", "few", keys),
                    Target.AtMostRedis(0.7));
                trial.CompareCpu(
                    servers, AsUser($"GET as a user with {ManyPatterns} glob patterns", "many", keys),
                        Target.AtMostRedis(1));

                // Each sample begins with a handshake for each connection, which would swamp a short one.
                int RequestsAt(int perSecond) => (int)(perSecond * Math.Max(1, trial.SampleLength.TotalSeconds));
                var get = new Workload("GET over TLS, pipeline 16", "GET", StringKeys.RandomKey)
                {
                    Keyspace = keys,
                    UsesTls = true,
                    Requests = RequestsAt(1_000_000),
                };
                Workload single = get with { Pipeline = 1, Connections = 4 };
                Workload[] overTls =
                [
                    get,
                    get with { Label = "GET over TLS, no pipeline", Pipeline = 1, Requests = RequestsAt(80_000) },
                    single with
                    {
                        Label = "GET of 1 MB over TLS, no pipeline",
                        Arguments = ["GET", "big"],
                        Requests = RequestsAt(400),
                    },
                    single with
                    {
                        Label = "A new TLS connection for each GET",
                        Arguments = ["-k", "0", .. get.Arguments],
                        Requests = RequestsAt(200),
                    },
                ];
                foreach (Workload workload in overTls)
                {
                    Target[] rate = workload == get ? [Target.AtLeast(1, PeerKind.Redis)] : [];
                    trial.CompareCpu(servers, workload, Target.AtMostRedis(1),
                        new Metric(workload.Label, "requests a second", rate) { IsRate = true });
                }
            });
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static Workload AsUser(string label, string user, int keys) =>
        new(label, "--user", user, "-a", "secret", "GET", StringKeys.RandomKey) { Keyspace = keys };

    // The pattern that matches comes last, so that every other one is tried first.
    private static void Prepare(Server server, int keys)
    {
        StringKeys.Fill(server, keys);
        string matching = "~" + StringKeys.RandomKey.Replace("__rand_int__", "*", StringComparison.Ordinal);
        IEnumerable<Word> globs = Enumerable.Range(1, ManyPatterns - 1).Select(n => (Word)$"~*:tenant{n}:*");
        server.Client.Call("ACL", "SETUSER", "few", "on", ">secret", "+@read", "~session:*", "%R~catalog:*", matching);
        server.Client.Call(["ACL", "SETUSER", "many", "on", ">secret", "+@read", .. globs, matching]);
        server.Client.Call("SETRANGE", "big", $"{(1 << 20) - 1}", "x");
        server.Client.Call("CONFIG", "SET", "tls-port", $"{server.TlsPort}");
    }

    private static string[] WriteCertificate(string folder)
    {
        (string certificateFile, string keyFile) = (Path.Combine(folder, "tls.crt"), Path.Combine(folder, "tls.key"));
        using var key = RSA.Create(2048);
        using X509Certificate2 certificate =
            new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
                .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        File.WriteAllText(certificateFile, certificate.ExportCertificatePem());
        File.WriteAllText(keyFile, key.ExportPkcs8PrivateKeyPem());
        return ["--tls-cert-file", certificateFile, "--tls-key-file", keyFile, "--tls-auth-clients", "no"];
    }
}
