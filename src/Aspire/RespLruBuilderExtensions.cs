using Aspire.Hosting.ApplicationModel;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using RespLru;
using RespLru.Aspire;

namespace Aspire.Hosting;

/// <summary>Adds RespLru to an Aspire application.</summary>
public static class RespLruBuilderExtensions
{
    private static readonly TimeSpan HealthCheckTimeout = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Runs a Redis-compatible server in the app host, on a free loopback port and with no container. Aspire's Redis
    /// client integrations use it as they would a Redis resource of that name.
    /// </summary>
    /// <param name="builder">The app host's builder.</param>
    /// <param name="name">The name of the resource, and of its connection string.</param>
    /// <param name="configure">Changes the server's options.</param>
    /// <exception cref="InvalidOperationException">The application is being published, not run.</exception>
    public static IResourceBuilder<RespLruResource> AddRespLru(
        this IDistributedApplicationBuilder builder, [ResourceName] string name,
        Action<RespLruOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentException.ThrowIfNullOrEmpty(name);
        if (builder.ExecutionContext.IsPublishMode)
        {
            throw new InvalidOperationException($"'{name}' runs inside the app host, so it cannot be published. "
                + "Call AddRespLru only when builder.ExecutionContext.IsRunMode, and AddRedis otherwise.");
        }

        var options = new RespLruOptions();
        configure?.Invoke(options);
        var resource = new RespLruResource(name);
        IResourceBuilder<RespLruResource> added = builder.AddResource(resource);

        // The container makes it, so that the container disposes it, and the server with it.
        builder.Services.AddKeyedSingleton(resource, (_, _) => new ResourceRunner(resource, options));
        string check = $"{name}_check";
        builder.Services.AddHealthChecks().Add(new HealthCheckRegistration(
            check, new ServerHealthCheck(resource), failureStatus: null, tags: null, HealthCheckTimeout));
        return added
            .WithInitialState(new CustomResourceSnapshot
            {
                ResourceType = "RespLru",
                State = KnownResourceStates.NotStarted,
                Properties = [],
            })
            .WithHealthCheck(check)
            .OnInitializeResource((_, initializing, cancellation) => initializing.Services
                .GetRequiredKeyedService<ResourceRunner>(resource).StartAsync(initializing, cancellation));
    }
}
