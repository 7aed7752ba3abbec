using Aspire.Hosting.ApplicationModel;
using Microsoft.Extensions.Logging;

namespace RespLru.Aspire;

/// <summary>Starts a resource's server, tells Aspire how that went, and stops it with the application.</summary>
internal sealed partial class ResourceRunner(RespLruResource resource, RespLruOptions options)
    : IAsyncDisposable, IDisposable
{
    public async Task StartAsync(InitializeResourceEvent host, CancellationToken cancellation)
    {
        RespLruServer server;
        try
        {
            // Aspire holds this event until the resources named by WaitFor are ready.
            await host.Eventing.PublishAsync(new BeforeResourceStartedEvent(resource, host.Services), cancellation)
                .ConfigureAwait(false);
            options.Logger ??= host.Logger;
            options.CancellationToken = cancellation;
            server = await RespLruServer.StartAsync(options).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            resource.Started.TrySetException(error);
            LogFailure(host.Logger, error.Message);
            await host.Notifications
                .PublishUpdateAsync(resource, state => state with { State = KnownResourceStates.FailedToStart })
                .ConfigureAwait(false);
            return;
        }

        if (!resource.Started.TrySetResult(server))
        {
            // The application was disposed meanwhile.
            await server.DisposeAsync().ConfigureAwait(false);
            return;
        }

        LogListening(host.Logger, server.EndPoint);
        await host.Eventing.PublishAsync(new ConnectionStringAvailableEvent(resource, host.Services), cancellation)
            .ConfigureAwait(false);
        await host.Notifications.PublishUpdateAsync(resource, state => state with
        {
            State = KnownResourceStates.Running,
            StartTimeStamp = DateTime.UtcNow,
            Properties = [.. state.Properties, new(CustomResourceKnownProperties.Source, server.EndPoint.ToString())],
        }).ConfigureAwait(false);
    }

    public ValueTask DisposeAsync()
    {
        resource.Started.TrySetCanceled();
        return resource.Started.Task is { IsCompletedSuccessfully: true } started
            ? started.Result.DisposeAsync()
            : ValueTask.CompletedTask;
    }

    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    [LoggerMessage(LogLevel.Information, "Listening on {EndPoint}")]
    private static partial void LogListening(ILogger logger, System.Net.IPEndPoint endPoint);

    [LoggerMessage(LogLevel.Error, "The server did not start: {Cause}")]
    private static partial void LogFailure(ILogger logger, string cause);
}
