using Microsoft.Extensions.Logging;

namespace RespLru.Network;

/// <summary>What goes wrong with sockets before they become clients.</summary>
internal static partial class NetworkLog
{
    [LoggerMessage(LogLevel.Warning, "The system refused the option {Option}, so connections go without it: {Cause}")]
    public static partial void OptionRefused(this ILogger logger, string option, string cause);

    [LoggerMessage(LogLevel.Warning, "Cannot accept connections, and will keep trying: {Cause}")]
    public static partial void AcceptFailed(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "No longer listening, until CONFIG SET gives another port: {Cause}")]
    public static partial void StoppedListening(this ILogger logger, string cause);

    [LoggerMessage("The TLS handshake with {Peer} failed: {Cause}")]
    public static partial void HandshakeFailed(this ILogger logger, LogLevel level, string peer, string cause);

    [LoggerMessage(LogLevel.Debug, "A client left before it was accepted: {Cause}")]
    public static partial void LeftBeforeAccept(this ILogger logger, string cause);
}
