namespace RespLru.Replication;

/// <summary>The connection to the primary cannot go on. The message says why, for the log.</summary>
internal sealed class LinkException(string reason) : Exception(reason)
{
    /// <summary>True if the primary will go on turning this replica away until a setting or a user changes.</summary>
    public bool IsRefusal { get; init; }
}
