namespace RespLru.Replication;

/// <summary>The connection to the primary cannot go on. The message says why, for the log.</summary>
internal sealed class LinkException(string reason) : Exception(reason);
