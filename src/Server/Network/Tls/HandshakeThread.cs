using System.Collections.Concurrent;

namespace RespLru.Network.Tls;

/// <summary>Does the arithmetic of handshakes, so that a crowd of new clients does not slow those connected.</summary>
/// <remarks>It is not the thread pool, which a host's blocking tests can starve for seconds.</remarks>
internal sealed class HandshakeThread : IDisposable
{
    private readonly BlockingCollection<Action> _steps = [];
    private readonly Thread _thread;

    public HandshakeThread()
    {
        _thread = new Thread(Work) { IsBackground = true, Name = "resplru handshakes" };
        _thread.UnsafeStart();
    }

    /// <summary>Runs a step, which must neither wait nor throw.</summary>
    public void Run(Action step) => _steps.Add(step);

    public void Dispose()
    {
        _steps.CompleteAdding();
        _thread.Join();
        _steps.Dispose();
    }

    private void Work()
    {
        foreach (Action step in _steps.GetConsumingEnumerable())
        {
            step();
        }
    }
}
