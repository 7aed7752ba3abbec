namespace RespLru.Replication;

/// <summary>What a client has said with REPLCONF before it asks for the stream.</summary>
internal sealed record ReplicaRequest
{
    /// <summary>Its own address, if that is not the one that it connects from.</summary>
    public string? Host { get; init; }

    /// <summary>The port that it listens on.</summary>
    public int Port { get; init; }

    /// <summary>It can read a snapshot whose end is marked, so the length need not be known first.</summary>
    public bool KnowsEndMark { get; init; }

    /// <summary>It can be told a new ID when it continues.</summary>
    public bool KnowsBranches { get; init; }

    /// <summary>It wants the snapshot and no stream, as <c>redis-cli --rdb</c> does.</summary>
    public bool WantsSnapshotOnly { get; init; }

    public bool WantsKeys { get; init; } = true;

    /// <summary>True for PSYNC. A client that sends SYNC knows no offsets, and never reports one.</summary>
    public bool Acknowledges { get; init; }
}
