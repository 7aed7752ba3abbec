using System.Globalization;
using System.Text;
using RespLru.Text;

namespace RespLru.Lua.Runtime;

/// <summary>Reads numbers in every spelling that C's <c>strtod</c> takes: decimal, hexadecimal, inf and nan.</summary>
internal static class NumberParser
{
    private const int MaxExactDigits = 15;

    public static ReadOnlySpan<byte> Whitespace => " \t\n\v\f\r"u8;

    /// <summary>Reads a number that has nothing but white space around it.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        text = text.Trim(Whitespace);
        return ParsePrefix(text, out value) == text.Length && !text.IsEmpty;
    }

    /// <summary>
    /// Reads the longest number at the start of the text, and returns its length: 0 if there is none.
    /// </summary>
    public static int ParsePrefix(ReadOnlySpan<byte> text, out double value)
    {
        int sign = text is [(byte)'-' or (byte)'+', ..] ? 1 : 0;
        ReadOnlySpan<byte> rest = text[sign..];
        int length = ParseHex(rest, out value);
        length = length > 0 ? length : ParseDecimal(rest, out value);
        length = length > 0 ? length : ParseWord(rest, out value);
        value = Math.CopySign(value, text is [(byte)'-', ..] ? -1 : 1);
        return length == 0 ? 0 : sign + length;
    }

    /// <summary>A digit's value in bases up to 36, or more than that for any other byte.</summary>
    public static int DigitValue(byte digit) =>
        char.IsAsciiDigit((char)digit) ? digit - '0'
        : char.IsAsciiLetter((char)digit) ? (digit | 0x20) - 'a' + 10
        : int.MaxValue;

    private static int ParseDecimal(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        int end = 0;
        for (; end < text.Length && char.IsAsciiDigit((char)text[end]); end++)
        {
            value = (value * 10) + (text[end] - '0');
        }

        int whole = end;
        if (text[end..] is [(byte)'.', ..])
        {
            end = SkipDigits(text, end + 1);
        }

        if (whole == 0 && end <= 1)
        {
            return 0;
        }

        end = SkipExponent(text, end, 'e');
        if (end != whole || whole > MaxExactDigits)
        {
            value = double.Parse(text[..end], NumberStyles.Float, CultureInfo.InvariantCulture);
        }

        return end;
    }

    private static int ParseHex(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        if (text is not [(byte)'0', (byte)'x' or (byte)'X', ..])
        {
            return 0;
        }

        int end = SkipHexDigits(text, 2);
        end = text[end..] is [(byte)'.', ..] ? SkipHexDigits(text, end + 1) : end;
        end = SkipExponent(text, end, 'p');
        return HexFloat.TryParse(text[2..end], out value) ? end : 0;
    }

    private static int ParseWord(ReadOnlySpan<byte> text, out double value)
    {
        bool isNaN = StartsWith(text, "nan"u8);
        value = isNaN ? double.NaN : double.PositiveInfinity;
        return StartsWith(text, "infinity"u8) ? 8 : isNaN || StartsWith(text, "inf"u8) ? 3 : 0;
    }

    private static bool StartsWith(ReadOnlySpan<byte> text, ReadOnlySpan<byte> word) =>
        text.Length >= word.Length && Ascii.EqualsIgnoreCase(text[..word.Length], word);

    private static int SkipExponent(ReadOnlySpan<byte> text, int start, char marker)
    {
        if (start == text.Length || (text[start] | 0x20) != marker)
        {
            return start;
        }

        int digits = start + (text[(start + 1)..] is [(byte)'-' or (byte)'+', ..] ? 2 : 1);
        int end = SkipDigits(text, digits);
        return end > digits ? end : start;
    }

    private static int SkipHexDigits(ReadOnlySpan<byte> text, int start) =>
        text.Length - text[start..].TrimStart("0123456789abcdefABCDEF"u8).Length;

    private static int SkipDigits(ReadOnlySpan<byte> text, int start) =>
        text[start..].IndexOfAnyExceptInRange((byte)'0', (byte)'9') is >= 0 and int run ? start + run : text.Length;
}
