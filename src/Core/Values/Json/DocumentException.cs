namespace RespLru.Values.Json;

/// <summary>JSON text, a path or a change is refused. It is thrown before anything has changed.</summary>
/// <param name="message">The whole error. Some of RedisJSON's start with no code, and so do ours.</param>
internal sealed class DocumentException(string message) : Exception(message);
