using RespLru.Configuration;

namespace RespLru.Engine;

/// <summary>The versions that the server reports.</summary>
internal static class ServerVersion
{
    /// <summary>The newest version of Redis whose replies these are. A server may be set to report another.</summary>
    public static string Redis => RedisVersion.Newest.Reported.ToString();

    public static string Own => typeof(ServerVersion).Assembly.GetName().Version!.ToString(3);
}
