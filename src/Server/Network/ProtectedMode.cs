using System.Net;
using RespLru.Configuration;
using RespLru.Engine;

namespace RespLru.Network;

/// <summary>Keeps a server whose default user has no password to the clients on its own machine.</summary>
internal static class ProtectedMode
{
    /// <summary>True for a client on loopback or on the Unix socket.</summary>
    public static bool IsLocal(EndPoint? client) => client is not IPEndPoint ip || IPAddress.IsLoopback(ip.Address);

    public static bool Refuses(ServerSettings settings, IUser defaultUser, EndPoint? client) =>
        settings.ProtectedMode && defaultUser.NeedsNoPassword && !IsLocal(client);
}
