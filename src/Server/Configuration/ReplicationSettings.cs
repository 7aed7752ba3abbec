namespace RespLru.Configuration;

/// <summary>The values of the directives for replication.</summary>
internal sealed record ReplicationSettings
{
    /// <summary>The server that this one follows, or null for a primary. REPLICAOF changes it.</summary>
    public ServerAddress? Primary { get; init; }

    /// <summary>Empty for the default user.</summary>
    public string PrimaryUser { get; init; } = "";

    /// <summary>Empty when the primary needs no password.</summary>
    public byte[] PrimaryPassword { get; init; } = [];

    public bool IsReadOnly { get; init; } = true;

    public bool ServesStaleData { get; init; } = true;

    public bool IgnoresMaxMemory { get; init; } = true;

    public int Priority { get; init; } = 100;

    public bool IsAnnounced { get; init; } = true;

    public string AnnouncedHost { get; init; } = "";

    public int AnnouncedPort { get; init; }

    public long BacklogBytes { get; init; } = 1 << 20;

    public long BacklogSeconds { get; init; } = 3600;

    public int PingSeconds { get; init; } = 10;

    public int TimeoutSeconds { get; init; } = 60;

    public int MinReplicas { get; init; }

    public int MaxLagSeconds { get; init; } = 10;

    public bool NeedsGoodReplicas => MinReplicas > 0 && MaxLagSeconds > 0;

    /// <summary>True on a replica that holds whatever its primary holds, and so has no limits of its own.</summary>
    public bool LeavesEvictionToPrimary => Primary is not null && IgnoresMaxMemory;

    /// <summary>
    /// A replica's limit, raised past the backlog's size. Otherwise a replica that continues from far back would be cut
    /// off at once, every time that it tried.
    /// </summary>
    public OutputBufferLimit CoveringBacklog(OutputBufferLimit limit)
    {
        const int HandshakeBytes = 1024;
        return limit.HardBytes > 0 && limit.HardBytes - HandshakeBytes < BacklogBytes
            ? limit with { HardBytes = long.CreateSaturating((Int128)BacklogBytes + HandshakeBytes) }
            : limit;
    }
}
