using Aspire.Hosting.ApplicationModel;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace RespLru.Aspire;

/// <summary>Healthy while the server takes work: it has not shut down, and is not stuck in a script.</summary>
internal sealed class ServerHealthCheck(RespLruResource resource) : IHealthCheck
{
    private Task _probe = Task.CompletedTask;

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        RespLruServer server = await resource.GetServerAsync(cancellationToken).ConfigureAwait(false);

        // Unlike a PING, a read through Data is seen by no recording or fault. A stuck one holds a thread, so it is
        // awaited again rather than repeated.
        if (_probe.IsCompleted)
        {
            _probe = Task.Run(() => server.Data.GetTimeToLive(""), CancellationToken.None);
        }

        try
        {
            await _probe.WaitAsync(cancellationToken).ConfigureAwait(false);
            return HealthCheckResult.Healthy();
        }
        catch (ObjectDisposedException)
        {
            return HealthCheckResult.Unhealthy("The server has stopped.");
        }
    }
}
