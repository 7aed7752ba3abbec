using Microsoft.Extensions.Logging;

namespace RespLru.Engine;

/// <summary>What the loop and the dispatcher log. No message carries a client's bytes.</summary>
internal static partial class ServerLog
{
    [LoggerMessage(LogLevel.Error, "A fault in the server was contained")]
    public static partial void LoopFault(this ILogger logger, Exception error);

    [LoggerMessage(LogLevel.Error, "The {Command} command failed unexpectedly")]
    public static partial void CommandFault(this ILogger logger, Exception error, string command);

    [LoggerMessage(LogLevel.Warning, "Closed client {Id}, which passed its {Limit}")]
    public static partial void ClientPassedLimit(this ILogger logger, long id, string limit);

    [LoggerMessage(
        LogLevel.Warning, "Closed client {Id}, which sent an HTTP request: a web page may be attacking this server")]
    public static partial void HttpRequestDropped(this ILogger logger, long id);
}
