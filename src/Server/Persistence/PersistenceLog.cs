using Microsoft.Extensions.Logging;

namespace RespLru.Persistence;

/// <summary>What saving and loading log.</summary>
internal static partial class PersistenceLog
{
    [LoggerMessage(LogLevel.Information, "Loaded {Keys} keys from {Path}")]
    public static partial void SnapshotLoaded(this ILogger logger, long keys, string path);

    [LoggerMessage(LogLevel.Warning,
        "No save schedule is set, so changes will not be written to {Path}, and the next start will load it again. "
        + "Set 'save', or remove the file")]
    public static partial void SnapshotWillGoStale(this ILogger logger, string path);

    [LoggerMessage(LogLevel.Warning, "Evicted {Keys} keys of {Path} that do not fit within maxmemory or maxkeys")]
    public static partial void KeysDidNotFit(this ILogger logger, long keys, string path);

    [LoggerMessage(LogLevel.Warning, "Ignored {Bytes} bytes that follow the snapshot in {Path}")]
    public static partial void TrailingBytesIgnored(this ILogger logger, long bytes, string path);

    [LoggerMessage(LogLevel.Warning,
        "The stated length of {Streams} of the streams in {Path} is two more than their entries. Every entry is "
        + "loaded, and XLEN gives the true number")]
    public static partial void StreamsMiscounted(this ILogger logger, int streams, string path);

    [LoggerMessage(LogLevel.Information, "Saved {Path}")]
    public static partial void SnapshotSaved(this ILogger logger, string path);

    [LoggerMessage(LogLevel.Error, "{Failure}")]
    public static partial void SnapshotFailed(this ILogger logger, string failure);
}
