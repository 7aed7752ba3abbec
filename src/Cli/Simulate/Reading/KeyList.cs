using System.Text;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>Reads a trace in which each line is a read of one key.</summary>
internal static class KeyList
{
    private const int MaxPreambleLines = 10;

    /// <summary>A line is told from the keys by its looks only when at least this many keys look alike.</summary>
    private const int MinKeysToCompare = 8;

    /// <summary>Takes every line for a key, whatever it looks like.</summary>
    public static Trace ReadVerbatim(TraceText text)
    {
        var trace = new TraceBuilder();
        while (text.TryReadLine(out ReadOnlySpan<byte> line))
        {
            trace.Add(line, KeyAction.Read);
        }

        return trace.Finish("one key a line");
    }

    /// <summary>Skips a title and a header, and what redis-cli or a spreadsheet may have added.</summary>
    public static Trace Read(TraceText text, IReadOnlyList<byte[]> head)
    {
        var trace = new TraceBuilder();
        int preamble = CountPreamble(head);
        byte[]? header = head.Take(preamble).LastOrDefault(IsHeader);
        while (text.TryReadLine(out ReadOnlySpan<byte> line))
        {
            if (MonitorCapture.IsCommand(line))
            {
                throw new TraceException(text.LineNumber, "it is monitor output, but the lines before it are not");
            }

            if (RedisCliText.IsMessage(line))
            {
                trace.Skip(RedisCliText.MessageKind);
            }
            else if (preamble-- > 0 || line.SequenceEqual(header))
            {
                trace.Skip("title or header line");
            }
            else
            {
                trace.Add(line, KeyAction.Read);
            }
        }

        return trace.Finish("one key a line");
    }

    /// <summary>The number of lines at the top that are not keys.</summary>
    private static int CountPreamble(IReadOnlyList<byte[]> head)
    {
        for (int count = Math.Min(MaxPreambleLines, head.Count); count > 0; count--)
        {
            byte[][] keys = [.. head.Skip(count)];
            bool canCompare = keys.Length >= MinKeysToCompare;
            bool keysAreNumbers = canCompare && keys.All(IsNumber);

            // The last line is left out of this comparison, because it may be a closing remark.
            bool keysAreWords = canCompare && !keys.SkipLast(1).Any(IsPhrase);
            bool endsWithHeader = ColumnNames.IsKey(Encoding.Latin1.GetString(head[count - 1]));
            if (head.Take(count).All(line => !keys.Any(key => key.SequenceEqual(line))
                && (endsWithHeader || TableLayout.DeclaredSeparator(line) is not null
                    || (canCompare && IsHeader(line))
                    || (keysAreNumbers && !IsNumber(line))
                    || (keysAreWords && IsPhrase(line)))))
            {
                return count;
            }
        }

        return 0;
    }

    private static bool IsHeader(byte[] line) => ColumnNames.IsKnown(Encoding.Latin1.GetString(line));

    private static bool IsNumber(byte[] line) =>
        !line.AsSpan().Trim("\"-"u8).ContainsAnyExceptInRange((byte)'0', (byte)'9');

    private static bool IsPhrase(byte[] line) => line[0] == '#' || line.Contains((byte)' ');
}
