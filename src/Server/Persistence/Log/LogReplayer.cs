using System.Text;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;

namespace RespLru.Persistence.Log;

/// <summary>
/// Runs a log's commands, with everything switched off that could make them end otherwise than at first.
/// </summary>
/// <remarks>
/// Until it is disposed, nothing expires and nothing is evicted: a later command may need the key, and would rebuild a
/// part of it if it were gone. Limits on sizes are lifted, and no script is busy, however long it takes.
/// </remarks>
internal sealed class LogReplayer : IDisposable
{
    private const CommandTraits NeverLogged =
        CommandTraits.Admin | CommandTraits.NeedsConnection | CommandTraits.TestOnly | CommandTraits.NotQueued;

    /// <summary>Errors which show that this server cannot do what the log's writer did.</summary>
    private static readonly string[] FatalErrors =
    [
        "ERR syntax error", "ERR wrong number", "ERR unknown", "ERR Unsupported", "ERR DB index", "ERR DUMP payload",
        "ERR Bad data format", "ERR internal error", "OOM",
    ];

    private readonly ServerSettings _settings;
    private readonly ServerSettings _limits;
    private readonly Keyspace _keyspace;
    private readonly long _expiredThrough;
    private readonly CommandTable _commands;
    private readonly Dispatcher _dispatcher;
    private readonly Client _client;

    public LogReplayer(SnapshotData data, CommandTable commands, Dispatcher dispatcher, ClientFactory clients)
    {
        (_settings, _keyspace, _commands, _dispatcher) = (data.Settings, data.Keyspace, commands, dispatcher);
        (_limits, _expiredThrough) = (_settings.Clone(), _keyspace.ExpiredThrough);
        _client = clients.Create(ClientRole.LogReplay);
        _client.EffectTargets = EffectTargets.None;
        Apply(new ServerSettings { ProtoMaxBulkLength = int.MaxValue, BusyReplyThresholdMilliseconds = 0 });
        _keyspace.SetTime(_keyspace.Now, long.MinValue);
    }

    /// <summary>Each file starts in database 0.</summary>
    public void BeginFile() => _client.Database = _keyspace[0];

    /// <summary>The command that a request names.</summary>
    /// <exception cref="InvalidDataException">There is none that a log could hold.</exception>
    public Command Find(Request request) => _commands.FindEffect(request) switch
    {
        null => throw new InvalidDataException($"the command '{Printable(request[0])}' is unknown"),
        var command when command.IsSubscription || (command.Has(NeverLogged) && !command.Has(CommandTraits.Write)) =>
            throw new InvalidDataException($"{command.Title} has no place here"),
        var command when !command.Accepts(request.Count) =>
            throw new InvalidDataException($"{command.Title} has the wrong number of arguments"),
        var command => command,
    };

    /// <summary>
    /// Returns null, or an error that the data has caused. A sound log can give one, as when a script has kept some of
    /// its writes out of it, so Redis loads on, and so must we.
    /// </summary>
    /// <exception cref="InvalidDataException">The command is not understood, so its write would be lost.</exception>
    public string? Run(Request request)
    {
        Command command = Find(request);
        _dispatcher.Call(_client, request, command);
        OutputBuffer reply = _client.Reply.Output;
        string? error = reply.Pending is [(byte)'-', .. var text] ? Printable(text.TrimEnd("\r\n"u8)) : null;
        reply.Clear();

        // No housekeeping runs meanwhile, and memory must not grow with all that the log has ever held.
        _keyspace.Compact(1);
        if (error is null)
        {
            return null;
        }

        bool isFatal = !command.Has(CommandTraits.RunsScript) && (command.Keys == KeySpec.NoKeys
            || FatalErrors.Any(start => error.StartsWith(start, StringComparison.OrdinalIgnoreCase)));
        string failure = $"{command.Title} failed ({error})";
        return isFatal ? throw new InvalidDataException(failure) : failure;
    }

    public void Dispose()
    {
        _client.Reset();
        _keyspace.SetTime(_keyspace.Now, _expiredThrough);
        Apply(_limits);
    }

    private static string Printable(ReadOnlySpan<byte> text) => string.Concat(
        Encoding.Latin1.GetString(text[..Math.Min(text.Length, 128)]).Select(c => c is >= ' ' and <= '~' ? c : '?'));

    private void Apply(ServerSettings limits)
    {
        (_settings.MaxMemory, _settings.MaxKeys) = (limits.MaxMemory, limits.MaxKeys);
        _settings.ProtoMaxBulkLength = limits.ProtoMaxBulkLength;
        _settings.BusyReplyThresholdMilliseconds = limits.BusyReplyThresholdMilliseconds;
        _keyspace.Evictor.SetLimits(limits.EnforcedLimits.MaxMemory, limits.EnforcedLimits.MaxKeys);
    }
}
