using System.Text;
using nietras.SeparatedValues;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>Splits a table into cells with the Sep library.</summary>
/// <remarks>
/// Each byte is handed over as one character, so that keys in any code page stay distinct.
/// </remarks>
internal static class TableRows
{
    private const int MaxRowBytes = 1 << 20;

    /// <summary>The cells of one line, up to the last one that is not empty.</summary>
    public static string[] Split(byte[] line, char separator) => Cells(Parse(line, separator), separator);

    /// <summary>The number of cells in one line, empty ones included.</summary>
    public static int Width(byte[] line, char separator) =>
        separator == ' ' ? Split(line, separator).Length : Parse(line, separator).Length;

    /// <summary>Reads each row that is not empty, as <see cref="Split"/> would give it.</summary>
    public static IEnumerable<(string[] Cells, long Line)> Read(TraceText text, char separator, TraceBuilder trace)
    {
        using var lines = new Lines(text, trace);
        using SepReader reader = Options(separator).From(lines);
        while (reader.MoveNext() && lines.Numbers.TryDequeue(out long line))
        {
            if (Cells(CellsOf(reader), separator) is [_, ..] cells)
            {
                yield return (cells, line);
            }
        }
    }

    private static SepReaderOptions Options(char separator) => new(new Sep(separator))
    {
        HasHeader = false,
        DisableColCountCheck = true,
        Unescape = true,
        Trim = SepTrim.All,
        InitialBufferLength = 1024,
    };

    private static string[] Parse(byte[] line, char separator)
    {
        using SepReader reader = Options(separator).FromText(Encoding.Latin1.GetString(line));
        return reader.MoveNext() ? CellsOf(reader) : [];
    }

    private static string[] CellsOf(SepReader reader)
    {
        SepReader.Row row = reader.Current;
        string[] cells = new string[row.ColCount];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = row[column].Span.Trim(" \t").ToString();
        }

        return cells;
    }

    /// <summary>Columns that are lined up with spaces have no empty cells: a run of spaces is one separator.</summary>
    private static string[] Cells(string[] raw, char separator) =>
        separator == ' ' ? Array.FindAll(raw, cell => cell.Length > 0)
        : raw is [.., ""] ? raw[..(Array.FindLastIndex(raw, cell => cell.Length > 0) + 1)]
        : raw;

    /// <summary>
    /// Feeds the library one line for each row. A quote that is not closed on its line is refused here, because it
    /// would otherwise swallow the rows after it without a word.
    /// </summary>
    private sealed class Lines(TraceText text, TraceBuilder trace) : TextReader
    {
        private ReadOnlyMemory<char> _unread;

        /// <summary>The numbers of the lines that the library has been given, and has not yet returned.</summary>
        public Queue<long> Numbers { get; } = new();

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            int filled = 0;
            while (filled < buffer.Length && (!_unread.IsEmpty || ReadRow()))
            {
                int count = Math.Min(_unread.Length, buffer.Length - filled);
                _unread.Span[..count].CopyTo(buffer[filled..]);
                _unread = _unread[count..];
                filled += count;
            }

            return filled;
        }

        private bool ReadRow()
        {
            while (text.TryReadUntrimmedLine(out ReadOnlySpan<byte> line))
            {
                if (line.Length > MaxRowBytes)
                {
                    throw new TraceException(text.LineNumber, "it is longer than the limit of 1 MB for a table's row");
                }

                if (RedisCliText.IsMessage(line))
                {
                    trace.Skip(RedisCliText.MessageKind);
                }
                else if (line.Count((byte)'"') % 2 == 0)
                {
                    _unread = (Encoding.Latin1.GetString(line) + "\n").AsMemory();
                    Numbers.Enqueue(text.LineNumber);
                    return true;
                }
                else
                {
                    trace.Skip(text.LastLineHadNoEnd
                        ? "cut last line"
                        : throw new TraceException(text.LineNumber, "it opens a quote and does not close it"));
                }
            }

            return false;
        }
    }
}
