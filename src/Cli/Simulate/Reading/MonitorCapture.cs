using System.Buffers;
using RespLru.Protocol;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>Reads lines such as <c>1700000000.000001 [0 127.0.0.1:50000] "GET" "key"</c>.</summary>
/// <remarks>
/// Anything may stand before the time: the <c>+</c> of the raw protocol, or a log's prefix. With <c>--csv</c> or
/// <c>--json</c>, redis-cli puts the whole line in quotes once more.
/// </remarks>
internal static class MonitorCapture
{
    /// <summary>How many lines at each end of a capture may be something else: a prompt, or a line cut short.</summary>
    private const int MaxStrayLines = 10;

    private static readonly SearchValues<byte> TimeCharacters = SearchValues.Create("0123456789."u8);

    public static bool IsCommand(ReadOnlySpan<byte> line) => FindOrigin(line, out _) > 0;

    public static Trace Read(TraceText text, TraceOptions options)
    {
        var trace = new TraceBuilder();
        var events = new CommandEvents(trace, options.MeasuresValues);
        List<byte[]> words = [];
        bool hasStarted = false;
        int strayLines = 0;
        TraceException? firstStray = null;
        while (text.TryReadLine(out ReadOnlySpan<byte> line))
        {
            if (TryParse(line, out ReadOnlySpan<byte> database, words))
            {
                if (hasStarted && firstStray is not null)
                {
                    throw firstStray;
                }

                (hasStarted, strayLines, firstStray) = (true, 0, null);
                events.Add(database, words);
            }
            else if (RedisCliText.IsMessage(line))
            {
                trace.Skip(RedisCliText.MessageKind);
            }
            else if (!RedisCliText.IsGreeting(line))
            {
                firstStray ??= new TraceException(text.LineNumber, IsCommand(line)
                    ? "its quotes are unbalanced; was the capture cut short, or were long lines wrapped?"
                    : $"{RedisCliText.Quote(line)} is not monitor output, as other lines are; remove such lines");
                if (++strayLines > MaxStrayLines)
                {
                    throw firstStray;
                }

                trace.Skip(hasStarted ? "cut or stray last line" : "cut or stray first line");
            }
        }

        return trace.Finish("redis-cli monitor output");
    }

    private static bool TryParse(ReadOnlySpan<byte> line, out ReadOnlySpan<byte> database, List<byte[]> words)
    {
        database = default;
        words.Clear();
        int origin = FindOrigin(line, out int time);
        if (origin < 0)
        {
            return false;
        }

        if (line[..time].EndsWith((byte)'"'))
        {
            return ArgumentSplitter.TrySplit(line[(time - 1)..], words) && words is [byte[] unquoted]
                && TryParse(unquoted, out database, words);
        }

        line = line[origin..];
        database = line[..line.IndexOf((byte)' ')];
        return line.IndexOf("] \""u8) is > 0 and int end && ArgumentSplitter.TrySplit(line[(end + 2)..], words);
    }

    /// <summary>Where the database's number starts, after the time and its bracket; or -1.</summary>
    private static int FindOrigin(ReadOnlySpan<byte> line, out int time)
    {
        for (int origin = 0; line[origin..].IndexOf(" ["u8) is >= 0 and int offset;)
        {
            int timeEnd = origin + offset;
            origin = timeEnd + 2;
            time = line[..timeEnd].LastIndexOfAnyExcept(TimeCharacters) + 1;
            ReadOnlySpan<byte> rest = line[origin..];
            if (time < timeEnd && rest.IndexOfAnyExcept(TimeCharacters) is > 0 and int digits && rest[digits] == ' '
                && (rest.IndexOf("] \""u8) > 0 || rest.IndexOf("] \\\""u8) > 0))
            {
                return origin;
            }
        }

        time = 0;
        return -1;
    }
}
