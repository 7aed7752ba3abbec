using RespLru;

namespace Aspire.Hosting.ApplicationModel;

/// <summary>A RespLru server that runs inside the app host's process.</summary>
public sealed class RespLruResource : Resource, IResourceWithConnectionString, IResourceWithWaitSupport
{
    internal RespLruResource(string name)
        : base(name)
    {
    }

    /// <summary>In StackExchange.Redis's syntax. Its value waits for the server, which picks its port.</summary>
    public ReferenceExpression ConnectionStringExpression =>
        ReferenceExpression.Create($"{new ConnectionStringValue(this)}");

    internal TaskCompletionSource<RespLruServer> Started { get; } =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>The server, once it has started: for a test to seed it, move its clock or inject faults.</summary>
    public Task<RespLruServer> GetServerAsync(CancellationToken cancellationToken = default) =>
        Started.Task.WaitAsync(cancellationToken);

    private sealed class ConnectionStringValue(RespLruResource resource) : IValueProvider, IManifestExpressionProvider
    {
        public string ValueExpression => $"{{{resource.Name}.connectionString}}";

        public async ValueTask<string?> GetValueAsync(CancellationToken cancellationToken = default) =>
            (await resource.GetServerAsync(cancellationToken).ConfigureAwait(false)).ConnectionString;
    }
}
