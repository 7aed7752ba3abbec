using System.Net.Sockets;

namespace RespLru.Network;

/// <summary>One listening socket.</summary>
internal sealed class Listener(Socket socket, bool isTls, Action<Listener> onReady) : Pollable(socket)
{
    public bool IsTls => isTls;

    public override void OnReady(Readiness readiness) => onReady(this);

    /// <summary>Frees the address at once.</summary>
    public void Close()
    {
        // A child process that the host is just starting holds a copy of every socket, which would go on listening.
        // Linux can end the listening of all copies.
        try
        {
            if (OperatingSystem.IsLinux())
            {
                Socket.Shutdown(SocketShutdown.Receive);
            }
        }
        catch (SocketException)
        {
            // It was bound but never listened, so there is nothing to end.
        }

        Socket.Dispose();
    }
}
