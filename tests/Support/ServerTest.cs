using Microsoft.Extensions.Time.Testing;
using RespLru.Engine;
using RespLru.Storage;

namespace RespLru.Tests.Support;

/// <summary>Gives each test its own server on a fake clock, and a client connected to it.</summary>
public abstract class ServerTest : IAsyncLifetime
{
    private readonly List<RespClient> _clients = [];
    private readonly List<RespLruServer> _servers = [];

    /// <summary>Starts at 1,800,000,000 Unix seconds, and moves only when the test advances it.</summary>
    protected FakeTimeProvider Clock { get; } = new(DateTimeOffset.FromUnixTimeSeconds(1_800_000_000));

    protected RespLruServer Server { get; private set; } = null!;

    protected RespClient Client { get; private set; } = null!;

    /// <summary>The declaration of every command and subcommand.</summary>
    internal IReadOnlyList<Command> Declared => Server.Thread.Invoke(parts => parts.Commands.All);

    /// <summary>Directives for every test of the class, as lines such as <c>maxkeys 2</c>.</summary>
    protected virtual string[] Directives => [];

    /// <summary>Checks that the index, the eviction order and the memory count of a running server agree.</summary>
    public static void AuditKeyspace(RespLruServer server) =>
        server.Thread.InvokeIfRunning(state => KeyspaceAudit.Verify(state.Keyspace));

    public virtual async ValueTask InitializeAsync() => await StartServerAsync();

    public virtual async ValueTask DisposeAsync()
    {
        _clients.ForEach(client => client.Dispose());
        foreach (RespLruServer server in _servers)
        {
            await using (server)
            {
                AuditKeyspace(server);
            }
        }

        GC.SuppressFinalize(this);
    }

    /// <summary>Another client, which is closed when the test ends.</summary>
    protected RespClient Connect()
    {
        _clients.Add(new RespClient(Server.EndPoint));
        return _clients[^1];
    }

    /// <summary>Points <see cref="Server"/> and <see cref="Client"/> at a new server with further directives.</summary>
    protected async Task StartServerAsync(params string[] directives)
    {
        RespLruOptions options = new() { TimeProvider = Clock };
        foreach (string[] words in Directives.Concat(directives).Select(line => line.Split(' ', 2)))
        {
            options.Directives[words[0]] = words[1];
        }

        _servers.Add(Server = await RespLruServer.StartAsync(options));
        Client = Connect();
    }
}
