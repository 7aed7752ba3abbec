using System.Text;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>Tells from a trace's first lines which form it has, and reads it. What is unclear is refused.</summary>
internal static class TraceReader
{
    /// <exception cref="TraceException">A line cannot be read, or the trace has nothing to simulate.</exception>
    public static Trace Read(Stream input, TraceOptions? options = null)
    {
        using var text = new TraceText(input);
        Trace trace = Read(text, options ?? new TraceOptions());
        return trace.Reads > 0
            ? trace
            : throw new TraceException($"nothing in it reads a key, so there is no hit ratio. {trace.Description}");
    }

    private static Trace Read(TraceText text, TraceOptions options)
    {
        if (options.Format == TraceFormat.Keys)
        {
            return KeyList.ReadVerbatim(text);
        }

        List<byte[]> all = text.PeekLines();
        List<byte[]> untrimmed = all.FindAll(line => MonitorCapture.IsCommand(line) || !RedisCliText.IsMessage(line));
        List<byte[]> head = untrimmed.ConvertAll(line => TraceText.Trim(line).ToArray());
        if (head.TrueForAll(line => RedisCliText.IsGreeting(line)))
        {
            throw new TraceException(all.FindLast(line => RedisCliText.IsMessage(line)) is { } message
                ? $"it holds no requests, only the message {RedisCliText.Quote(message)}; "
                    + "check redis-cli's address and password (-h, -p, -a), and capture again"
                : "the trace is empty");
        }

        char? separator = TableLayout.FindSeparator(untrimmed);
        return (options.Format ?? (options.NamesColumns ? TraceFormat.Csv : Recognise(head, separator))) switch
        {
            TraceFormat.Monitor => MonitorCapture.Read(text, options),
            TraceFormat.Commands => TypedCommands.Read(text, options),
            TraceFormat.Csv => new TableTrace(new TableLayout(untrimmed, separator ?? ',', options)).Read(text),
            _ => KeyList.Read(text, head),
        };
    }

    private static TraceFormat Recognise(List<byte[]> head, char? separator) =>
        head.Exists(line => MonitorCapture.IsCommand(line)) ? TraceFormat.Monitor
        : TypedCommands.Recognises(head) ? TraceFormat.Commands
        : UnsupportedForm(head) is { } form ? throw new TraceException(
            $"it looks like {form}; convert it to CSV, or give --format keys if each whole line is a key")
        : separator is not null ? TraceFormat.Csv
        : TraceFormat.Keys;

    private static string? UnsupportedForm(List<byte[]> head) => Encoding.Latin1.GetString(head[0]) switch
    {
        "[" or "{" or ['{' or '[', '"' or '{', ..] or ['{' or '[', ' ', '"' or '{', ..] => "JSON",
        ['[', >= '0' and <= '9', ..] and [.., ']'] when head.Count == 1 => "JSON",
        ['<', '?' or '!', ..] => "XML or HTML",
        ['*', >= '0' and <= '9', ..] when head is [_, [(byte)'$', ..], ..] =>
            "the Redis protocol or an append-only file",
        _ when head.Exists(line => line.AsSpan().IndexOf("> "u8) is > 0 and int end
            && TypedCommands.Recognises([line[(end + 2)..]])) => "a redis-cli session, with prompts and replies",
        _ => null,
    };
}
