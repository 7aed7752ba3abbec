using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence.Log;

/// <summary>Gives a test a scratch folder, and ways to look at the append-only log in it.</summary>
public abstract class LogTest : SnapshotTest
{
    protected const string FirstFile = "appendonly.aof.1.incr.aof";
    protected const string ManifestFile = "appendonly.aof.manifest";

    protected string LogFolder => Folder.PathOf("appendonlydir");

    /// <summary>The names of the log's files, in order.</summary>
    protected string[] LogFiles =>
    [
        .. Directory.GetFiles(LogFolder).Select(path => Path.GetFileName(path))
            .Except([ManifestFile, "appendonly.aof.lock"]).Order(StringComparer.Ordinal),
    ];

    protected static byte[] Commands(params string[] lines) =>
        [.. lines.SelectMany(line => RespClient.Encode(RespClient.Split(line)))];

    protected static void WaitForRewrite(RespClient client) => Wait.Until(() =>
        client.Call("INFO persistence").Text.Contains("aof_rewrite_in_progress:0\r\naof_rewrite_scheduled:0"));

    protected string PathInLog(string name) => Path.Combine(LogFolder, name);

    /// <summary>Reads a file that the server may have open.</summary>
    protected byte[] ReadLogFile(string name)
    {
        using var file = new FileStream(
            PathInLog(name), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        using var bytes = new MemoryStream();
        file.CopyTo(bytes);
        return bytes.ToArray();
    }

    /// <summary>Writes a log of incremental files alone.</summary>
    protected void WriteLog(params byte[][] files)
    {
        Folder.Write($"appendonlydir/{ManifestFile}", string.Concat(
            files.Select((_, i) => $"file appendonly.aof.{i + 1}.incr.aof seq {i + 1} type i\n")));
        foreach ((int i, byte[] bytes) in files.Index())
        {
            File.WriteAllBytes(PathInLog($"appendonly.aof.{i + 1}.incr.aof"), bytes);
        }
    }

    protected Task RestartWithLogAsync(params string[] directives) => RestartAsync(["appendonly yes", .. directives]);

    /// <summary>Starts a server on the log and stops it again. Returns its warnings.</summary>
    protected async Task<string> WarningsOfStartAsync()
    {
        var logger = new WarningLogger();
        await using (await RespLruServer.StartAsync(
            new() { Logger = logger, Directives = { ["dir"] = Folder.Path, ["appendonly"] = "yes" } }))
        {
            return string.Join('\n', logger.Lines);
        }
    }

    private sealed class WarningLogger : ILogger
    {
        public ConcurrentQueue<string> Lines { get; } = new();

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception,
            Func<TState, Exception?, string> formatter) => Lines.Enqueue(formatter(state, exception));
    }
}
