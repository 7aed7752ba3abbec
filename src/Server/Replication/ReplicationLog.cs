using Microsoft.Extensions.Logging;
using RespLru.Configuration;

namespace RespLru.Replication;

/// <summary>What replication logs.</summary>
internal static partial class ReplicationLog
{
    [LoggerMessage(LogLevel.Information, "Sending a snapshot to the replica {Replica}")]
    public static partial void ReplicaNeedsSnapshot(this ILogger logger, ServerAddress replica);

    [LoggerMessage(LogLevel.Information, "The replica {Replica} continues from the backlog, {Bytes} bytes behind")]
    public static partial void ReplicaContinues(this ILogger logger, ServerAddress replica, long bytes);

    [LoggerMessage(LogLevel.Warning, "Dropping the replica {Replica}: {Reason}")]
    public static partial void ReplicaDropped(this ILogger logger, ServerAddress replica, string reason);

    [LoggerMessage(LogLevel.Information, "The replica {Replica} has gone")]
    public static partial void ReplicaLeft(this ILogger logger, ServerAddress replica);

    [LoggerMessage(LogLevel.Information, "This server is now a replica of {Primary}")]
    public static partial void Following(this ILogger logger, ServerAddress primary);

    [LoggerMessage(LogLevel.Information, "This server is now a primary")]
    public static partial void Promoted(this ILogger logger);

    [LoggerMessage(LogLevel.Information, "Loaded {Keys} keys from the primary in a full sync")]
    public static partial void FullSyncLoaded(this ILogger logger, long keys);

    [LoggerMessage(LogLevel.Information, "In step with the primary {Primary}, from offset {Offset}")]
    public static partial void LinkUp(this ILogger logger, ServerAddress primary, long offset);

    [LoggerMessage(LogLevel.Warning, "No link to the primary {Primary}, and trying again: {Reason}")]
    public static partial void LinkDown(this ILogger logger, ServerAddress primary, string reason);

    [LoggerMessage(LogLevel.Error,
        "The primary's {Command} failed here, so this replica may now differ from it: {Error}")]
    public static partial void ReplayFailed(this ILogger logger, string command, string error);

    [LoggerMessage(LogLevel.Warning, "The failover was given up: {Reason}")]
    public static partial void FailoverAborted(this ILogger logger, string reason);
}
