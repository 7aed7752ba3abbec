using Aspire.Hosting.Testing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace RespLru.Tests;

public sealed class AppHostTests
{
    // Starting an app host takes seconds, so one test follows it from start to end.
    [Fact(Timeout = 180_000)]
    public async Task An_app_host_runs_the_server_for_a_project_and_for_the_redis_integration()
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        await using IDistributedApplicationTestingBuilder builder = DistributedApplicationTestingBuilder.Create();
        builder.Services.AddLogging(logging => logging.ClearProviders());

        var cache = builder.AddRespLru("cache", options => options.Password = "secret");
        builder.AddProject<Projects.SampleShop>("shop").WithReference(cache).WaitFor(cache)
            .WithHttpEndpoint().WithHttpHealthCheck("/quote");
        var stopped = builder.AddRespLru("stopped");
        var broken = builder.AddRespLru("broken", options => options.Directives["maxmemory"] = "plenty");

        await using DistributedApplication app = await builder.BuildAsync(cancellation);
        await app.StartAsync(cancellation);
        await app.ResourceNotifications.WaitForResourceHealthyAsync("cache", cancellation);
        RespLruServer server = await cache.Resource.GetServerAsync(cancellation);
        Assert.Contains(server.EndPoint.ToString(), await FirstLogAsync(app, cache.Resource, "Listening"));

        await app.ResourceNotifications.WaitForResourceAsync("broken", KnownResourceStates.FailedToStart, cancellation);
        Assert.Contains("maxmemory", await FirstLogAsync(app, broken.Resource, "did not start"));

        await app.ResourceNotifications.WaitForResourceHealthyAsync("shop", cancellation);
        using HttpClient http = app.CreateHttpClient("shop");
        string quote = await http.GetStringAsync("/quote", cancellation);
        Assert.Equal(quote, server.Data.GetHash("quote")["data"]);

        await UseTheClientIntegrationAsync(await app.GetConnectionStringAsync("cache", cancellation));
        Assert.Equal("hello", server.Data.GetString("greeting"));

        (await stopped.Resource.GetServerAsync(cancellation)).Execute("SHUTDOWN NOSAVE");
        HealthReport report = await app.Services.GetRequiredService<HealthCheckService>()
            .CheckHealthAsync(check => check.Name == "stopped_check", cancellation);
        Assert.Equal(HealthStatus.Unhealthy, report.Status);

        await app.DisposeAsync();
        Assert.Throws<ObjectDisposedException>(() => server.Execute("PING"));
    }

    [Fact]
    public void Publishing_is_refused_with_the_way_out()
    {
        IDistributedApplicationBuilder builder = DistributedApplication.CreateBuilder(["--publisher", "manifest"]);
        var error = Assert.Throws<InvalidOperationException>(() => builder.AddRespLru("cache"));
        Assert.Contains("IsRunMode", error.Message, StringComparison.Ordinal);
    }

    private static async Task UseTheClientIntegrationAsync(string? connectionString)
    {
        HostApplicationBuilder service = Host.CreateEmptyApplicationBuilder(null);
        service.Configuration.AddInMemoryCollection([new("ConnectionStrings:cache", connectionString)]);
        service.AddRedisClient("cache");
        using IHost host = service.Build();
        await host.Services.GetRequiredService<IConnectionMultiplexer>().GetDatabase()
            .StringSetAsync("greeting", "hello");
        HealthReport report = await host.Services.GetRequiredService<HealthCheckService>()
            .CheckHealthAsync(TestContext.Current.CancellationToken);
        Assert.Equal(HealthStatus.Healthy, Assert.Single(report.Entries).Value.Status);
    }

    private static async Task<string> FirstLogAsync(DistributedApplication app, IResource resource, string text) =>
        await app.Services.GetRequiredService<ResourceLoggerService>().WatchAsync(resource)
            .SelectMany(lines => lines.Select(line => line.Content))
            .FirstAsync(line => line.Contains(text, StringComparison.Ordinal), TestContext.Current.CancellationToken);
}
