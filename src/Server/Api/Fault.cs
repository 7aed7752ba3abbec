using RespLru.Hosting;
using RespLru.Testing;

namespace RespLru;

/// <summary>An injected error or delay. Disposing it ends it, and sends any replies that it holds back.</summary>
public sealed class Fault : IDisposable
{
    private readonly ServerThread _server;
    private readonly InjectedFault _fault;

    internal Fault(ServerThread server, Func<ServerParts, InjectedFault> create)
    {
        _server = server;
        _fault = server.Invoke(parts =>
        {
            InjectedFault fault = create(parts);
            parts.Admission.Enable(fault);
            return fault;
        });
    }

    /// <summary>How many commands it has struck.</summary>
    public int Hits => _fault.Hits;

    /// <inheritdoc/>
    public void Dispose() => _server.InvokeIfRunning(parts =>
    {
        parts.Admission.Disable(_fault);
        _fault.End();
    });
}
