using Microsoft.Extensions.Logging;

namespace RespLru.Persistence.Log;

/// <summary>What the append-only log tells the server's own log.</summary>
internal static partial class LogMessages
{
    [LoggerMessage(LogLevel.Information, "Loaded {Keys} keys from the append-only log in {Folder}")]
    public static partial void LogLoaded(this ILogger logger, long keys, string folder);

    [LoggerMessage(LogLevel.Warning, "Ignored the append-only log {Path}, as Redis does when appendonly is off")]
    public static partial void LogIgnored(this ILogger logger, string path);

    [LoggerMessage(LogLevel.Warning, "Dropped {Bytes} bytes of {Path}, from offset {Offset} on: {Cause}. {Copy}")]
    public static partial void LogTailDropped(
        this ILogger logger, long bytes, string path, long offset, string cause, string copy);

    [LoggerMessage(LogLevel.Warning, "In {Path} at offset {Offset}, {Failure}. Loading goes on, as in Redis")]
    public static partial void LoggedCommandFailed(this ILogger logger, string path, long offset, string failure);

    [LoggerMessage(LogLevel.Warning, "{Count} more commands of {Path} failed")]
    public static partial void MoreLoggedCommandsFailed(this ILogger logger, long count, string path);

    [LoggerMessage(LogLevel.Information, "Rewrote the append-only log in {Folder}")]
    public static partial void LogRewritten(this ILogger logger, string folder);

    [LoggerMessage(LogLevel.Error, "Cannot rewrite the append-only log in {Folder}: {Cause}")]
    public static partial void LogRewriteFailed(this ILogger logger, string folder, string cause);

    [LoggerMessage(LogLevel.Error, "Cannot write the append-only log in {Folder}, so writes are refused: {Cause}")]
    public static partial void LogWriteFailed(this ILogger logger, string folder, string cause);

    [LoggerMessage(LogLevel.Warning, "The append-only log can be written again, so writes are taken")]
    public static partial void LogWriteRecovered(this ILogger logger);

    [LoggerMessage(LogLevel.Error, "The append-only log was turned off without its last writes: {Cause}")]
    public static partial void LogLeftIncomplete(this ILogger logger, string cause);
}
