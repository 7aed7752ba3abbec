using System.Globalization;
using System.Text;
using RespLru.Text;

namespace RespLru.Configuration.Directives;

/// <summary>How a directive's value is spelled. The error texts are those of Redis's CONFIG SET.</summary>
/// <param name="Hint">Stands for the value in <c>--help</c> and the manual.</param>
internal abstract record Syntax(string Hint)
{
    public static Syntax<string> Text { get; } = new("text", text => text, text => text);

    public static Syntax<string> Path { get; } = Text with { Hint = "path" };

    public static Syntax<bool> YesNo { get; } = new(
        "yes|no",
        text => text.ToUpperInvariant() switch
        {
            "YES" => true,
            "NO" => false,
            _ => throw new ConfigurationException("argument must be 'yes' or 'no'"),
        },
        value => value ? "yes" : "no");

    /// <summary>Whether a file or command line may give the value as several words.</summary>
    public bool IsList { get; init; }

    /// <summary>Checks a value and returns its usual spelling.</summary>
    public abstract string Normalize(string text);

    public static Syntax<long> Int64(long min = 0, long max = long.MaxValue) =>
        new("number", text => InRange(ParseInteger(text), min, max), Format);

    public static Syntax<int> Int32(int min = 0, int max = int.MaxValue) =>
        new("number", text => (int)InRange(ParseInteger(text), min, max), value => Format(value));

    public static Syntax<long> Bytes(long min = 0) => new(
        "bytes",
        text => TryParseBytes(text, out ulong bytes)
            ? bytes <= long.MaxValue ? InRange((long)bytes, min, long.MaxValue) : throw OutOfRange(min, long.MaxValue)
            : throw new ConfigurationException("argument must be a memory value"),
        Format);

    public static Syntax<string> Choice(params string[] names) => Choice(names, name => name);

    /// <summary>The members of an enumeration, by their names in lower case.</summary>
    public static Syntax<T> Choice<T>()
        where T : struct, Enum => Choice(Enum.GetValues<T>(), value => value.ToString().ToLowerInvariant());

    public static Syntax<T> Choice<T>(T[] values, Func<T, string> nameOf)
    {
        string[] names = Array.ConvertAll(values, value => nameOf(value));
        return new(string.Join('|', names), Parse, nameOf);

        T Parse(string text) =>
            Array.FindIndex(names, name => name.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and int index
                ? values[index]
                : throw new ConfigurationException(
                    $"argument(s) must be one of the following: {string.Join(", ", names)}");
    }

    public static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static bool TryParseInteger(string text, out long value) =>
        IntegerText.TryParse(Encoding.UTF8.GetBytes(text), out value);

    /// <summary>Reads digits and a unit: k, m and g are powers of 1000, and kb, mb and gb powers of 1024.</summary>
    /// <remarks>A size too large to hold gives the largest that can be.</remarks>
    public static bool TryParseBytes(string text, out ulong bytes)
    {
        string unit = text.AsSpan().TrimStart("0123456789").ToString();
        uint scale = unit.ToUpperInvariant() switch
        {
            "" or "B" => 1,
            "K" => 1_000,
            "M" => 1_000_000,
            "G" => 1_000_000_000,
            "KB" => 1 << 10,
            "MB" => 1 << 20,
            "GB" => 1 << 30,
            _ => 0,
        };
        bool hasDigits = ulong.TryParse(text.AsSpan(..^unit.Length), CultureInfo.InvariantCulture, out ulong count);
        bytes = count > ulong.MaxValue / Math.Max(1, scale) ? ulong.MaxValue : count * scale;
        return hasDigits && scale != 0;
    }

    private static string Format(long value) => value.ToString(CultureInfo.InvariantCulture);

    private static long ParseInteger(string text) => TryParseInteger(text, out long value)
        ? value
        : throw new ConfigurationException("argument couldn't be parsed into an integer");

    private static long InRange(long value, long min, long max) =>
        value >= min && value <= max ? value : throw OutOfRange(min, max);

    private static ConfigurationException OutOfRange(long min, long max) =>
        new($"argument must be between {Format(min)} and {Format(max)} inclusive");
}

/// <summary>The spelling of values of one type.</summary>
internal sealed record Syntax<T>(string Hint, Func<string, T> Parse, Func<T, string> Format) : Syntax(Hint)
{
    public override string Normalize(string text) => Format(Parse(text));

    /// <summary>The same spelling, with a further check.</summary>
    public Syntax<T> Where(Func<T, bool> isValid, string error) => this with
    {
        Parse = text => Parse(text) is var value && isValid(value) ? value : throw new ConfigurationException(error),
    };
}
