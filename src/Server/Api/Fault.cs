using RespLru.Hosting;
using RespLru.Testing;

namespace RespLru;

/// <summary>Interference with some commands. Disposing it ends it, and sends any replies that it holds back.</summary>
public sealed class Fault : IDisposable
{
    private readonly IDisposable _scope;
    private InjectedFault? _fault;

    internal Fault(OpenScopes scopes, Func<ServerParts, InjectedFault> create) => _scope = scopes.Begin(parts =>
    {
        InjectedFault fault = _fault = create(parts);
        parts.Admission.Enable(fault);
        return () =>
        {
            parts.Admission.Disable(fault);
            fault.End();
        };
    });

    /// <summary>How many commands it has struck.</summary>
    public int Hits => _fault!.Hits;

    /// <inheritdoc/>
    public void Dispose() => _scope.Dispose();
}
