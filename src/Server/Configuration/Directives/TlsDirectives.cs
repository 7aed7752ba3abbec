using static RespLru.Configuration.Directives.DirectiveTraits;

namespace RespLru.Configuration.Directives;

/// <summary>The directives of TLS. The files that they name are read only once something needs them.</summary>
internal static class TlsDirectives
{
    public static Directive[] All() =>
    [
        Directive.OfProperty("tls-port", Syntax.Int32(max: ushort.MaxValue), s => s.TlsPort, (s, v) => s.TlsPort = v,
            "A port for TLS, on the same addresses as port. 0 is none."),
        Of("tls-cert-file", Syntax.Path, t => t.CertificateFile, (t, v) => t with { CertificateFile = v },
            "The server's certificate in PEM, followed by any intermediate ones."),
        Of("tls-key-file", Syntax.Path, t => t.KeyFile, (t, v) => t with { KeyFile = v }, "Its private key in PEM."),
        Of("tls-key-file-pass", Syntax.Text, t => t.KeyPassword, (t, v) => t with { KeyPassword = v },
            "The key's password, if it has one.", Secret),
        Of("tls-ca-cert-file", Syntax.Path, t => t.AuthorityFile, (t, v) => t with { AuthorityFile = v },
            "The authorities, in PEM, that may sign the certificates of clients and of other servers."),
        Of("tls-ca-cert-dir", Syntax.Path, t => t.AuthorityFolder, (t, v) => t with { AuthorityFolder = v },
            "A folder of such files."),
        Of("tls-auth-clients", Syntax.Choice<ClientCertificates>(), t => t.ClientCertificates,
            (t, v) => t with { ClientCertificates = v }, "Whether a client must show a certificate."),
        Of("tls-protocols", Syntax.Text with { IsList = true }, t => t.Protocols, (t, v) => t with { Protocols = v },
            "The versions allowed, from TLSv1, TLSv1.1, TLSv1.2 and TLSv1.3. Empty is the last two."),
        Of("tls-session-caching", Syntax.YesNo, t => t.ResumesSessions, (t, v) => t with { ResumesSessions = v },
            "Lets a client resume an earlier session, where the system's TLS library can."),
        Of("tls-replication", Syntax.YesNo, t => t.ForOutgoing, (t, v) => t with { ForOutgoing = v },
            "Uses TLS for the connections that this server makes to others."),
        Of("tls-client-cert-file", Syntax.Path, t => t.ClientCertificateFile,
            (t, v) => t with { ClientCertificateFile = v },
            "The certificate to show on those connections. Empty is the server's own."),
        Of("tls-client-key-file", Syntax.Path, t => t.ClientKeyFile, (t, v) => t with { ClientKeyFile = v },
            "Its private key."),
        Of("tls-client-key-file-pass", Syntax.Text, t => t.ClientKeyPassword,
            (t, v) => t with { ClientKeyPassword = v }, "That key's password, if it has one.", Secret),
    ];

    private static Directive Of<T>(
        string name, Syntax<T> syntax, Func<TlsSettings, T> get, Func<TlsSettings, T, TlsSettings> with,
        string summary, DirectiveTraits traits = None) =>
        Directive.OfProperty(name, syntax, s => get(s.Tls), (s, v) => s.Tls = with(s.Tls, v), summary, traits);
}
