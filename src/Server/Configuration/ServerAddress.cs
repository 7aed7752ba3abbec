namespace RespLru.Configuration;

/// <summary>Where another server listens.</summary>
/// <param name="Host">An IP address or a name.</param>
/// <param name="Port">Its TCP port.</param>
internal sealed record ServerAddress(string Host, int Port)
{
    /// <summary>Whether a host can stand as one word in INFO, the log and a config file.</summary>
    public static bool IsValidHost(string host) =>
        host.Length is > 0 and <= byte.MaxValue && !host.AsSpan().ContainsAnyExceptInRange('!', '~')
        && !host.Contains(',');

    public bool Equals(ServerAddress? other) =>
        other?.Port == Port && Host.Equals(other.Host, StringComparison.OrdinalIgnoreCase);

    public override int GetHashCode() => HashCode.Combine(Host.GetHashCode(StringComparison.OrdinalIgnoreCase), Port);

    public override string ToString() => $"{Host}:{Port}";
}
