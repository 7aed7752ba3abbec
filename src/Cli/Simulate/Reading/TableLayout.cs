using System.Globalization;
using System.Text;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>Works out from a table's first lines where its data starts, and what each column holds.</summary>
/// <remarks>It takes a column for the key only on clear evidence, and otherwise asks for an option.</remarks>
internal sealed class TableLayout
{
    public const int Absent = -1;

    private const int MaxTitleLines = 10;
    private const string Separators = "\t,;| ";

    private readonly string[][] _data;

    /// <exception cref="TraceException">The columns are not clear.</exception>
    public TableLayout(IReadOnlyList<byte[]> head, char separator, TraceOptions options)
    {
        Separator = separator;
        string[][] rows = [.. head.Select(line => TableRows.Split(line, separator)).Where(row => row.Length > 0)];
        int width = rows.CountBy(row => row.Length).DefaultIfEmpty().MaxBy(pair => (pair.Value, pair.Key)).Key;
        int first = Array.FindIndex(rows, 0, Math.Min(rows.Length, MaxTitleLines), row => NamesTheKey(row, options));
        bool hasHeader = first >= 0;
        if (!hasHeader)
        {
            first = Math.Max(0, Array.FindIndex(rows, row => row.Length >= width && !row[0].StartsWith('#')));
            hasHeader = rows.Length > 0 && LooksLikeHeader(rows[first], rows[(first + 1)..]);
        }

        TitleRows = first;
        Header = hasHeader ? rows[first] : null;
        _data = rows[(hasHeader ? first + 1 : first)..];
        Width = Header?.Length ?? width;
        Size = Chosen(options.SizeColumn, "--size-column") ?? Named(ColumnNames.IsSize, "--size-column");
        Key = Chosen(options.KeyColumn, "--key-column") ?? Named(ColumnNames.IsKey, "--key-column");
        Operation = Chosen(options.OperationColumn, "--op-column") ?? FindOperation();
        Key = Key == Absent ? InferKey(head[^1]) : Key;
        Size = Size == Key ? Absent : Size;
    }

    public char Separator { get; }

    /// <summary>The rows before the header or the data, not counting empty ones.</summary>
    public int TitleRows { get; }

    public string[]? Header { get; }

    public int Width { get; }

    public int Key { get; }

    public int Size { get; }

    public int Operation { get; }

    /// <summary>The character of a spreadsheet's <c>sep=;</c> line, or null for another line.</summary>
    public static char? DeclaredSeparator(ReadOnlySpan<byte> line) =>
        line.Trim((byte)'"') is { Length: 5 } bare && Ascii.EqualsIgnoreCase(bare[..4], "sep="u8)
            && Separators.Contains((char)bare[4], StringComparison.Ordinal)
            ? (char)bare[4]
            : null;

    /// <summary>The character that splits a header or nearly all lines into columns, or else null.</summary>
    public static char? FindSeparator(IReadOnlyList<byte[]> head)
    {
        // A title is at the top, so the later lines show the form best.
        byte[][] lines = [.. head.Skip(Math.Min(MaxTitleLines, head.Count / 3))];
        char? declared = DeclaredSeparator(head[0]);
        (char? best, int bestAgreement) = (null, 0);
        foreach (char separator in Separators)
        {
            if (separator != ' '
                && head.Take(MaxTitleLines).Any(line => IsPlainHeader(TableRows.Split(line, separator))))
            {
                return separator;
            }

            int[] widths = [.. lines
                .Select(line => line.Contains((byte)separator) ? TableRows.Width(line, separator) : 1)
                .Where(width => width > 1)];
            if (5 * widths.Length < 4 * lines.Length || (separator == ' ' && best is not null))
            {
                continue;
            }

            // With decimal commas two characters split every row, but only the true one splits the header alike.
            int usual = widths.CountBy(width => width).MaxBy(pair => pair.Value).Key;
            int agreement = separator == declared
                ? int.MaxValue
                : head.Count(line => TableRows.Width(line, separator) == usual);
            (best, bestAgreement) = agreement > bestAgreement ? (separator, agreement) : (best, bestAgreement);
        }

        return best;
    }

    public override string ToString()
    {
        string separators = Separator switch { '\t' => "tabs", ' ' => "spaces", _ => $"'{Separator}'" };
        return $"a table with {separators} between columns and {(Header is null ? "no" : "a")} header "
            + $"(key: {NameOf(Key)}; size: {NameOf(Size)}; operation: {NameOf(Operation)})";
    }

    private static bool NamesTheKey(string[] row, TraceOptions options) =>
        options.KeyColumn is { } name && !int.TryParse(name, out _)
            ? row.Any(cell => ColumnNames.Matches(cell, name))
            : IsPlainHeader(row);

    private static bool IsPlainHeader(string[] row) => row.Any(ColumnNames.IsKey) && row.Count(ColumnNames.IsKnown) > 1;

    /// <summary>A header has no numbers, and either known names or a word above a column of numbers.</summary>
    private static bool LooksLikeHeader(string[] row, string[][] below) =>
        !row.Any(IsNumber)
        && (row.Any(cell => ColumnNames.IsKnown(cell) && !below.Any(other => other.Contains(cell)))
            || (below.Length > 0 && row.Index().Any(cell => cell.Item.Length > 0
                && below.All(other => cell.Index >= other.Length || IsNumber(other[cell.Index])))));

    private static bool IsNumber(string cell) => cell is [>= '0' and <= '9', ..] && !cell.Any(char.IsAsciiLetterLower);

    private string NameOf(int column) => column == Absent ? "none"
        : Header is null ? $"column {column + 1}"
        : $"column {column + 1}, {RedisCliText.Quote(Encoding.Latin1.GetBytes(Header[column]))}";

    private int[] Columns(Func<int, bool> test) => [.. Enumerable.Range(0, Width).Where(test)];

    private IEnumerable<string> Cells(int column) =>
        _data.Where(row => column < row.Length && row[column].Length > 0).Select(row => row[column]);

    private int? Chosen(string? choice, string option) => choice switch
    {
        null => null,
        TraceOptions.NoColumn => Absent,
        _ when int.TryParse(choice, CultureInfo.InvariantCulture, out int number) => number >= 1 && number <= Width
            ? number - 1
            : throw new TraceException($"{option} is {number}, but the columns are numbered from 1 to {Width}"),
        _ => Named(cell => ColumnNames.Matches(cell, choice), option) is not Absent and int column
            ? column
            : throw new TraceException($"no column is named '{choice}'; give {option} a number, counting from 1"),
    };

    private int Named(Func<string, bool> test, string option) =>
        Columns(column => Header is not null && test(Header[column])) switch
        {
            [] => Absent,
            [int only] => only,
            int[] several => throw new TraceException(
                $"both {NameOf(several[0])}, and {NameOf(several[1])}, could be meant; choose with {option}"),
        };

    private int FindOperation() => Named(ColumnNames.IsOperation, "--op-column") is not Absent and int named
        ? named
        : Columns(HoldsOperations) is [int only] ? only : Absent;

    /// <summary>Single letters are too weak a sign, and a few odd words are left for the reader to refuse.</summary>
    private bool HoldsOperations(int column) => column != Key && Width > 1
        && 10 * Cells(column).Count(cell => cell.Length > 1 && ColumnNames.ActionsOf(cell) is not null)
            > 8 * Cells(column).Count();

    /// <summary>The key is the one column that is left when all the others are known to be something else.</summary>
    private int InferKey(byte[] example)
    {
        int[] candidates = Columns(column => column != Size && column != Operation && Cells(column).Any()
            && (Header is null || ColumnNames.MayBeKey(Header[column]) || !ColumnNames.IsKnown(Header[column])));
        return candidates is [int only] ? only
            : _data.Length == 0 ? throw new TraceException("the table has no rows")
            : throw new TraceException(
                $"lines such as {RedisCliText.Quote(example)} have columns, and no header calls one 'key'; "
                + "name it with --key-column, or give --format keys if each whole line is a key");
    }
}
