using System.Buffers.Text;
using System.Globalization;

namespace RespLru.Values.Json;

/// <summary>An integer that fits 64 bits, signed or not, or else a finite double. <c>1.0</c> is a double.</summary>
internal readonly struct JsonNumber
{
    public const int MaxTextLength = 32;

    // A double is written without an exponent while its point falls this near its first digit.
    private const int MaxDigitsBeforePoint = 16;
    private const int MaxZerosAfterPoint = 4;

    private readonly double _real;

    private JsonNumber(Int128 whole, double real, bool isInteger) =>
        (Whole, _real, IsInteger) = (whole, real, isInteger);

    public bool IsInteger { get; }

    /// <summary>The value of an integer.</summary>
    public Int128 Whole { get; }

    public bool IsInt64 => IsInteger && Whole <= long.MaxValue;

    public double Real => !IsInteger ? _real : IsInt64 ? (long)Whole : (double)(ulong)Whole;

    public static JsonNumber OfInteger(Int128 whole) => new(whole, 0, isInteger: true);

    public static JsonNumber OfDouble(double real) => new(0, real, isInteger: false);

    /// <summary>False if the text is not a number, or is too large for a double.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out JsonNumber number)
    {
        // Only a double keeps the sign of -0.
        if (Utf8Parser.TryParse(text, out long signed, out int used) && used == text.Length
            && (signed != 0 || text[0] != '-'))
        {
            number = OfInteger(signed);
            return true;
        }

        if (Utf8Parser.TryParse(text, out ulong unsigned, out used) && used == text.Length && unsigned > 0)
        {
            number = OfInteger(unsigned);
            return true;
        }

        bool isNumber = Utf8Parser.TryParse(text, out double real, out used) && used == text.Length;
        number = OfDouble(real);
        return isNumber && double.IsFinite(real);
    }

    public static int Compare(JsonNumber left, JsonNumber right) =>
        left.IsInteger && right.IsInteger ? left.Whole.CompareTo(right.Whole) : left.Real.CompareTo(right.Real);

    /// <summary>
    /// Writes as RedisJSON does. A double has the fewest digits that read back as it, and always a point or an
    /// exponent: <c>3.0</c>, <c>0.00001</c>, <c>1e-6</c>, <c>1.5e16</c>.
    /// </summary>
    public Span<byte> Format(Span<byte> buffer)
    {
        int length;
        if (IsInteger)
        {
            _ = IsInt64
                ? Utf8Formatter.TryFormat((long)Whole, buffer, out length)
                : Utf8Formatter.TryFormat((ulong)Whole, buffer, out length);
            return buffer[..length];
        }

        buffer[0] = (byte)'-';
        int sign = double.IsNegative(_real) ? 1 : 0;
        Span<byte> digits = ShortestDigits(Math.Abs(_real), stackalloc byte[MaxTextLength], out int point);
        return buffer[..(sign + LayOut(digits, point, buffer[sign..]))];
    }

    /// <summary>The digits, less zeros at either end. <paramref name="point"/> of them precede the point.</summary>
    private static Span<byte> ShortestDigits(double value, Span<byte> buffer, out int point)
    {
        value.TryFormat(buffer, out int length, "R", CultureInfo.InvariantCulture);
        Span<byte> text = buffer[..length];
        int exponent = 0;
        if (text.IndexOf((byte)'E') is >= 0 and var mark)
        {
            exponent = int.Parse(text[(mark + 1)..], CultureInfo.InvariantCulture);
            text = text[..mark];
        }

        point = text.Length;
        if (text.IndexOf((byte)'.') is >= 0 and var dot)
        {
            point = dot;
            text[(dot + 1)..].CopyTo(text[dot..]);
            text = text[..^1];
        }

        int zeros = text.IndexOfAnyExcept((byte)'0');
        if (zeros < 0)
        {
            return text;
        }

        point += exponent - zeros;
        return text[zeros..].TrimEnd((byte)'0');
    }

    private static int LayOut(ReadOnlySpan<byte> digits, int point, Span<byte> text)
    {
        if (point is > MaxDigitsBeforePoint or < -MaxZerosAfterPoint)
        {
            text[0] = digits[0];
            text[1] = (byte)'.';
            digits[1..].CopyTo(text[2..]);
            int mark = digits.Length == 1 ? 1 : digits.Length + 1;
            text[mark] = (byte)'e';
            Utf8Formatter.TryFormat(point - 1, text[(mark + 1)..], out int exponentLength);
            return mark + 1 + exponentLength;
        }

        text.Fill((byte)'0');
        if (point <= 0)
        {
            text[1] = (byte)'.';
            digits.CopyTo(text[(2 - point)..]);
            return 2 - point + digits.Length;
        }

        int before = Math.Min(point, digits.Length);
        digits[..before].CopyTo(text);
        text[point] = (byte)'.';
        digits[before..].CopyTo(text[(point + 1)..]);
        return point + 1 + Math.Max(1, digits.Length - before);
    }
}
