using System.Globalization;
using System.Text;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>Reads a table that has a request in each row: CSV, or columns between tabs or spaces.</summary>
internal sealed class TableTrace(TableLayout layout)
{
    private readonly TraceBuilder _trace = new();
    private readonly Dictionary<string, KeyAction[]?> _actions = [];

    public Trace Read(TraceText text)
    {
        int titleRows = layout.TitleRows;
        TraceException? incomplete = null;
        foreach ((string[] cells, long line) in TableRows.Read(text, layout.Separator, _trace))
        {
            // Only the very last row may be incomplete.
            if (incomplete is not null)
            {
                throw incomplete;
            }

            if (titleRows-- > 0)
            {
                _trace.Skip("title line");
            }
            else if (layout.Header?.SequenceEqual(cells) == true)
            {
                // Tables that were joined together have the header more than once.
                continue;
            }
            else if (cells is [['#', ..]] && layout.Width > 1)
            {
                _trace.Skip("comment");
            }
            else if (Cell(cells, layout.Key) is "" || Cell(cells, layout.Operation) is "")
            {
                string missing = Cell(cells, layout.Key) is "" ? "key" : "operation";
                incomplete = new TraceException(line, $"its {missing} is missing, in {layout}");
                _trace.Skip("incomplete last line");
            }
            else
            {
                Add(cells, line);
            }
        }

        return _trace.Finish(layout.ToString());
    }

    /// <summary>Null when the table has no such column, and empty when only this row lacks it.</summary>
    private static string? Cell(string[] cells, int column) =>
        column == TableLayout.Absent ? null : column < cells.Length ? cells[column] : "";

    private static string Quote(string cell) => RedisCliText.Quote(Encoding.Latin1.GetBytes(cell));

    private static uint SizeIn(string? cell, long line)
    {
        // Data frames write whole numbers as 512.0 and spreadsheets as 5.12E+02. Web logs write no size as a dash.
        ReadOnlySpan<char> digits = cell is [.., '.', '0'] ? cell.AsSpan(..^2) : cell;
        NumberStyles style = digits.ContainsAny('e', 'E')
            ? NumberStyles.AllowExponent | NumberStyles.AllowDecimalPoint
            : NumberStyles.None;
        return digits is "" or "-" ? 0
            : uint.TryParse(digits, style, CultureInfo.InvariantCulture, out uint size) ? size
            : throw new TraceException(
                line,
                $"the size {Quote(cell!)} is not a plain whole number of bytes below 4 GB; "
                + "correct it, or give --size-column another column or none");
    }

    private void Add(string[] cells, long line)
    {
        // Lines of a log vary in length, but a cell beyond the header or the usual width has shifted the others.
        if (cells.Length > layout.Width && (layout.Header is not null || layout.Separator != ' '))
        {
            throw new TraceException(
                line, $"it has {cells.Length} columns, not {layout.Width}; does a cell lack its quotes?");
        }

        byte[] key = Encoding.Latin1.GetBytes(cells[layout.Key]);
        uint size = SizeIn(Cell(cells, layout.Size), line);
        if (Cell(cells, layout.Operation) is not { } operation)
        {
            _trace.Add(key, KeyAction.Read, size);
            return;
        }

        if (!_actions.TryGetValue(operation, out KeyAction[]? actions))
        {
            _actions[operation] = actions = ColumnNames.ActionsOf(operation);
        }

        foreach (KeyAction action in actions ?? throw new TraceException(
            line,
            $"the operation {Quote(operation)} is not read, write, delete or a Redis command; "
            + "give --op-column another column, or none to count every row as a read"))
        {
            _trace.Add(key, action, size);
        }
    }
}
