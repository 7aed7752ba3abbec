using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using RespLru.Tests.Support;

namespace RespLru.Stress;

/// <summary>An embedded server on loopback and in a scratch folder, whose logged faults are kept.</summary>
internal sealed class WatchedServer : ILogger, IDisposable
{
    private readonly ConcurrentQueue<string> _faults = new();

    public WatchedServer(params string[] directives)
    {
        RespLruOptions options = new() { Logger = this, Seed = 1, Directives = { ["dir"] = Folder.Path } };
        foreach (string[] words in directives.Select(line => line.Split(' ', 2)))
        {
            options.Directives[words[0]] = words[1];
        }

        Server = RespLruServer.StartAsync(options).GetAwaiter().GetResult();
    }

    public TemporaryFolder Folder { get; } = new();

    public RespLruServer Server { get; }

    public RespClient Connect() => new(Server.EndPoint);

    /// <summary>Throws if a fault was logged since the last call, or if the keyspace fails its audit.</summary>
    public void Verify()
    {
        ServerTest.AuditKeyspace(Server);
        VerifyLog();
    }

    /// <summary>Throws if a fault was logged since the last call.</summary>
    public void VerifyLog()
    {
        if (_faults.TryDequeue(out string? fault))
        {
            _faults.Clear();
            throw new FindException($"The server logged: {fault}");
        }
    }

    public void Dispose()
    {
        Server.Dispose();
        Folder.Dispose();
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        if (logLevel >= LogLevel.Error || exception is not null)
        {
            _faults.Enqueue($"{formatter(state, exception)} {exception}");
        }
    }
}
