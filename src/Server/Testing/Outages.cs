using RespLru.Engine;
using RespLru.Network;

namespace RespLru.Testing;

/// <summary>Takes a server off the network, and back. Outages may overlap.</summary>
internal sealed class Outages(Acceptor acceptor, ClientList clients)
{
    private int _open;

    public void Begin()
    {
        _open++;
        acceptor.IsOffline = true;
        clients.CloseAll();
    }

    public void End() => acceptor.IsOffline = --_open > 0;
}
