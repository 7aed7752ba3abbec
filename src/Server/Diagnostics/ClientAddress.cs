using System.Net;
using RespLru.Protocol;
using RespLru.Runtime;

namespace RespLru.Diagnostics;

/// <summary>A client's two ends, as CLIENT LIST shows them and CLIENT KILL names them.</summary>
internal static class ClientAddress
{
    public static string RemoteAddress(this Client client) => Format(client, client.Connection?.RemoteEndPoint);

    public static string LocalAddress(this Client client) => Format(client, client.Connection?.LocalEndPoint);

    /// <summary>The Unix socket's path, with one character for each byte.</summary>
    public static string SocketPath(ServerState server) => ReplyText.FromUnicode(server.Settings.UnixSocket);

    private static string Format(Client client, IPEndPoint? end) =>
        client.Connection is null ? "in-process:0" : end?.ToString() ?? SocketPath(client.Context.Server) + ":0";
}
