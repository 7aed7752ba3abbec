using System.Globalization;
using System.Text;
using Microsoft.Extensions.Logging;
using RespLru.Configuration;

namespace RespLru.Cli;

/// <summary>Writes one line an event to <c>logfile</c> or standard output, at the current <c>loglevel</c>.</summary>
internal sealed class LineLogger : ILogger
{
    private readonly ServerSettings _settings;
    private readonly TextWriter _console;
    private readonly TimeProvider _clock;
    private readonly string? _path;
    private readonly Lock _gate = new();

    /// <exception cref="ConfigurationException">The log file cannot be written.</exception>
    public LineLogger(ServerSettings settings, TextWriter console, TimeProvider clock)
    {
        _settings = settings;
        _console = console;
        _clock = clock;
        _path = _settings.LogFile is "" or "/dev/stdout" ? null : Path.GetFullPath(_settings.LogFile, _settings.Dir);
        if (_path is not null && TryAppend(_path, "") is Exception error)
        {
            throw new ConfigurationException($"cannot write logfile: {error.Message}", error);
        }
    }

    public bool WritesToFile => _path is not null;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel != LogLevel.None && Verbosity(logLevel) >= _settings.LogLevel;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
        {
            return;
        }

        string message = formatter(state, exception) + (exception is null ? "" : $" {exception}");
        string line = $"{Prefix(logLevel)} {OneLine(message)}{Environment.NewLine}";
        lock (_gate)
        {
            if (_path is null || TryAppend(_path, line) is not null)
            {
                TryWriteToConsole(line);
            }
        }
    }

    /// <summary>Escapes control characters, so that users' text cannot forge a line or drive a terminal.</summary>
    public static string OneLine(string message) => string.Concat(message.Select(character => character switch
    {
        '\n' => @"\n",
        '\r' => @"\r",
        _ when char.IsControl(character) => $@"\x{(int)character:x2}",
        _ => character.ToString(),
    }));

    private static LogVerbosity Verbosity(LogLevel level) => level switch
    {
        LogLevel.Trace => LogVerbosity.Debug,
        LogLevel.Debug => LogVerbosity.Verbose,
        LogLevel.Information => LogVerbosity.Notice,
        _ => LogVerbosity.Warning,
    };

    private string Prefix(LogLevel level)
    {
        DateTimeOffset now = _clock.GetLocalNow();
        if (_settings.Defaults == DefaultSet.Redis)
        {
            // Redis marks its four levels, from debug to warning, with these.
            char mark = ".-*#"[(int)Verbosity(level)];
            return FormattableString.Invariant($"{Environment.ProcessId}:M {now:dd MMM yyyy HH:mm:ss.fff} {mark}");
        }

        string name = level >= LogLevel.Error ? "error" : Verbosity(level).ToString().ToLowerInvariant();
        return $"{now.ToString("yyyy-MM-dd'T'HH:mm:ss.fffzzz", CultureInfo.InvariantCulture)} {name}";
    }

    // Opened for each line, so that log rotation needs no signal.
    private static Exception? TryAppend(string path, string text)
    {
        try
        {
            using FileStream file =
                new(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
            file.Write(Encoding.UTF8.GetBytes(text));
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error;
        }
    }

    private void TryWriteToConsole(string line)
    {
        try
        {
            _console.Write(line);
        }
        catch (IOException)
        {
            // Output sent to a full disk must not stop the server, and there is nowhere left to report it.
        }
    }
}
