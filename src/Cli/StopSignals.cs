using System.Runtime.InteropServices;

namespace RespLru.Cli;

/// <summary>Turns the system's requests to end the process into a clean stop. Dispose it once that is done.</summary>
internal sealed class StopSignals : IDisposable
{
    private readonly TaskCompletionSource<PosixSignal> _received = new();
    private readonly TaskCompletionSource _stopped = new();
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignals() => _registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
        PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Stop),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop),

        // Like Redis, outlive the terminal. On Windows this signal is the console closing, which cannot be refused.
        PosixSignalRegistration.Create(
            PosixSignal.SIGHUP, OperatingSystem.IsWindows() ? Stop : signal => signal.Cancel = true),
    ];

    /// <summary>Ends at the first request.</summary>
    public Task<PosixSignal> Received => _received.Task;

    /// <summary>
    /// Handles a request, and returns only when the server has stopped. When a console closes or the machine shuts
    /// down, Windows ends the process as soon as this returns, which would cut the last save short.
    /// </summary>
    public void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        _received.TrySetResult(signal.Signal);
        _stopped.Task.Wait();
    }

    public void Dispose()
    {
        _stopped.TrySetResult();
        Array.ForEach(_registrations, registration => registration.Dispose());
    }
}
