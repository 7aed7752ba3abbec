using RespLru.Hosting;

namespace RespLru;

/// <summary>A server's faults, outages and recordings. Each ends once: when it is disposed, or with all.</summary>
internal sealed class OpenScopes(ServerThread server)
{
    // Only the server's thread touches it.
    private readonly List<Scope> _open = [];

    /// <param name="begin">Starts something on the server's thread, and returns what ends it there.</param>
    public IDisposable Begin(Func<ServerParts, Action> begin) => server.Invoke(parts =>
    {
        var scope = new Scope(server, _open, begin(parts));
        _open.Add(scope);
        return scope;
    });

    /// <summary>For the server's thread alone.</summary>
    public void EndAll() => Array.ForEach([.. _open], scope => scope.End());

    private sealed class Scope(ServerThread server, List<Scope> open, Action end) : IDisposable
    {
        public void Dispose() => server.InvokeIfRunning(_ => End());

        public void End()
        {
            if (open.Remove(this))
            {
                end();
            }
        }
    }
}
