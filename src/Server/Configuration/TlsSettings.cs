namespace RespLru.Configuration;

/// <summary>Whether a TLS client must show a certificate that one of the trusted authorities has signed.</summary>
internal enum ClientCertificates
{
    No,
    Yes,

    /// <summary>It need not show one, but one that it shows must be good.</summary>
    Optional,
}

/// <summary>The directives from which certificates are loaded. Paths are relative to <c>dir</c>.</summary>
/// <remarks>Setting any of them makes a new record, even with the old value, which is the sign to load again.</remarks>
internal sealed record TlsSettings
{
    public static TlsSettings Default { get; } = new();

    public string CertificateFile { get; init; } = "";

    public string KeyFile { get; init; } = "";

    public string KeyPassword { get; init; } = "";

    public string ClientCertificateFile { get; init; } = "";

    public string ClientKeyFile { get; init; } = "";

    public string ClientKeyPassword { get; init; } = "";

    public string AuthorityFile { get; init; } = "";

    public string AuthorityFolder { get; init; } = "";

    public ClientCertificates ClientCertificates { get; init; } = ClientCertificates.Yes;

    public string Protocols { get; init; } = "";

    public bool ResumesSessions { get; init; } = true;

    /// <summary>Whether connections that this server makes to others use TLS.</summary>
    public bool ForOutgoing { get; init; }

    /// <summary>
    /// True for an embedded server that was asked for TLS. Its TLS port comes first and may be any free one, and it
    /// makes its own certificate if it is given none.
    /// </summary>
    public bool IsSelfServed { get; init; }
}
