namespace RespLru.Engine;

/// <summary>Ends a command with an error reply, in place of whatever it has written.</summary>
/// <param name="message">The whole error, code first: <c>ERR syntax error</c>.</param>
internal sealed class CommandException(string message) : Exception(message);
