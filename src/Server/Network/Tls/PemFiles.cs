using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using RespLru.Configuration;
using RespLru.Engine;

namespace RespLru.Network.Tls;

/// <summary>A file that a directive names.</summary>
internal readonly record struct NamedFile(string Directive, string Path)
{
    public SettingRefusedException Wrong(string problem) => new(Directive, $"{Path} {problem}");
}

/// <summary>
/// Reads certificates and keys. Every failure is a <see cref="SettingRefusedException"/> with the cause.
/// </summary>
internal static class PemFiles
{
    private const string CertificateStart = "-----BEGIN CERTIFICATE-----";

    public static X509Certificate2Collection ReadCertificates(NamedFile file) => Certificates(file, ReadText(file));

    /// <summary>The certificates in a folder's files. It may hold other things too, such as keys.</summary>
    public static X509Certificate2Collection ReadFolder(NamedFile folder)
    {
        X509Certificate2Collection found = [];
        try
        {
            foreach (string path in Directory.GetFiles(folder.Path))
            {
                NamedFile file = folder with { Path = path };
                if (TextOrNull(file) is { } text && text.Contains(CertificateStart, StringComparison.Ordinal))
                {
                    found.AddRange(Certificates(file, text));
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw folder.Wrong("is not a folder that can be read");
        }

        return found.Count > 0 ? found : throw folder.Wrong("holds no PEM certificate");
    }

    /// <summary>A certificate with its key, and the intermediate certificates that follow it in its file.</summary>
    public static SslStreamCertificateContext ReadIdentity(NamedFile certificate, NamedFile key, string password)
    {
        X509Certificate2Collection chain = ReadCertificates(certificate);
        string leaf = chain[0].ExportCertificatePem();
        chain.RemoveAt(0);
        string keyText = ReadText(key);
        bool isEncrypted = keyText.Contains("BEGIN ENCRYPTED PRIVATE KEY", StringComparison.Ordinal);
        string? problem = !keyText.Contains("PRIVATE KEY-----", StringComparison.Ordinal) ? "holds no PEM private key"
            : keyText.Contains("Proc-Type:", StringComparison.Ordinal)
                ? "is encrypted in OpenSSL's old format; convert it with 'openssl pkcs8 -topk8'"
            : isEncrypted && password.Length == 0 ? $"is encrypted, so it needs {key.Directive}-pass"
            : null;
        try
        {
            return problem is not null ? throw key.Wrong(problem) : Identity(
                isEncrypted
                    ? X509Certificate2.CreateFromEncryptedPem(leaf, keyText, password)
                    : X509Certificate2.CreateFromPem(leaf, keyText),
                chain);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException or NotSupportedException)
        {
            throw key.Wrong($"is not the RSA or ECDSA key of the first certificate in {certificate.Path}, or is damaged"
                + (isEncrypted ? ", or has another password" : ""));
        }
    }

    public static SslStreamCertificateContext Identity(X509Certificate2 withKey, X509Certificate2Collection? chain)
    {
        // The TLS of Windows and macOS cannot use a key that exists only in this process's memory.
        if (!OperatingSystem.IsLinux())
        {
            using X509Certificate2 inMemory = withKey;
            withKey = X509CertificateLoader.LoadPkcs12(inMemory.Export(X509ContentType.Pkcs12), null);
        }

        return SslStreamCertificateContext.Create(withKey, chain, offline: true);
    }

    private static X509Certificate2Collection Certificates(NamedFile file, string text)
    {
        int expected = text.AsSpan().Count(CertificateStart);
        X509Certificate2Collection found = [];
        try
        {
            found.ImportFromPem(text);
        }
        catch (CryptographicException)
        {
            found.Clear();
        }

        // The import passes over a block that is cut short or is not base 64.
        return expected == 0 ? throw file.Wrong($"holds no PEM certificate, which starts with {CertificateStart}")
            : found.Count < expected ? throw file.Wrong("holds a damaged certificate")
            : found;
    }

    private static string? TextOrNull(NamedFile file)
    {
        try
        {
            return ReadText(file);
        }
        catch (SettingRefusedException)
        {
            return null;
        }
    }

    private static string ReadText(NamedFile file)
    {
        try
        {
            // Files that were joined without a line's end between them still read, as do those copied from a web page.
            return string.Join('\n', SettingsLoader.ReadLines(file.Path).Select(Encoding.UTF8.GetString))
                .Replace('\u00A0', ' ')
                .Replace("----------", "-----\n-----", StringComparison.Ordinal);
        }
        catch (ConfigurationException error)
        {
            string hint = error.InnerException is InvalidDataException ? "; convert DER or PFX to PEM" : "";
            throw new SettingRefusedException(file.Directive, error.Message + hint);
        }
    }
}
