using Microsoft.Extensions.Logging;

namespace RespLru.Cli;

/// <summary>What the program itself logs.</summary>
internal static partial class ProgramLog
{
    /// <summary>Scripts and test containers wait for Redis's words.</summary>
    [LoggerMessage(LogLevel.Information, "Ready to accept connections on {Addresses} (RespLru {Version})")]
    public static partial void Ready(this ILogger logger, string version, string addresses);

    [LoggerMessage(LogLevel.Information, "Server initialized on {Addresses} (RespLru {Version})")]
    public static partial void Initialized(this ILogger logger, string version, string addresses);

    /// <summary>Redis's whole line, with <c>tcp</c>, <c>tls</c> or <c>unix</c>.</summary>
    [LoggerMessage(LogLevel.Information, "Ready to accept connections {Kind}")]
    public static partial void ReadyFor(this ILogger logger, string kind);

    [LoggerMessage(LogLevel.Information, "Stopped")]
    public static partial void Stopped(this ILogger logger);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    public static partial void SettingIgnored(this ILogger logger, string warning);

    [LoggerMessage(
        LogLevel.Warning, "The limit on open files (ulimit -n) allows only {Clients} clients, fewer than maxclients")]
    public static partial void FewDescriptors(this ILogger logger, long clients);

    [LoggerMessage(LogLevel.Warning,
        "maxmemory does not fit the container's limit of {Limit} MB, so the system may kill the server. "
        + "Set it to {Room}mb or less, or raise the limit")]
    public static partial void MaxMemoryDoesNotFit(this ILogger logger, long limit, long room);

    [LoggerMessage(LogLevel.Critical, "{Cause}")]
    public static partial void Failed(this ILogger logger, string cause);
}
