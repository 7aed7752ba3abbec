namespace RespLru.Engine;

/// <summary>The versions that the server reports.</summary>
internal static class ServerVersion
{
    /// <summary>The version of Redis whose replies these are.</summary>
    public const string Redis = "7.4.1";

    public static string Own => typeof(ServerVersion).Assembly.GetName().Version!.ToString(3);
}
