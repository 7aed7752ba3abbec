using System.Net.Sockets;

namespace RespLru.Network;

/// <summary>One listening socket.</summary>
internal sealed class Listener(Socket socket, bool isTls, Action<Listener> onReady) : Pollable(socket)
{
    public bool IsTls => isTls;

    public override void OnReady(Readiness readiness) => onReady(this);
}
