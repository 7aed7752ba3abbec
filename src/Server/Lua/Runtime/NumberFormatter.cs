using System.Globalization;
using RespLru.Text;

namespace RespLru.Lua.Runtime;

/// <summary>Writes doubles as C's <c>%e</c>, <c>%f</c> and <c>%g</c> do.</summary>
internal static class NumberFormatter
{
    /// <summary>The significant digits that Lua shows of a number.</summary>
    public const int DefaultPrecision = 14;

    /// <summary>Enough for <c>%g</c> at the default precision or less.</summary>
    public const int MaxGeneralLength = 32;

    /// <summary>Enough for any style at a precision under 100.</summary>
    public const int MaxLength = 420;

    public static LuaString ToLuaString(double value) => new(General(value, stackalloc byte[MaxGeneralLength]));

    /// <summary>As <c>%.14g</c>, or with another precision.</summary>
    public static ReadOnlySpan<byte> General(double value, Span<byte> buffer, int precision = DefaultPrecision)
    {
        if (precision == DefaultPrecision && value != 0 && Math.Abs(value) < 1e14 && double.IsInteger(value))
        {
            return IntegerText.Format((long)value, buffer);
        }

        buffer[0] = (byte)'-';
        int sign = double.IsNegative(value) ? 1 : 0;
        return buffer[..(sign + Magnitude(value, 'g', precision, alternate: false, buffer[sign..]))];
    }

    /// <summary>Writes a number without its sign, and returns the length.</summary>
    /// <param name="value">The number.</param>
    /// <param name="style">'e', 'f' or 'g'.</param>
    /// <param name="precision">Digits after the point, or significant digits for 'g'.</param>
    /// <param name="alternate">The <c>#</c> flag: keep the point, and for 'g' the trailing zeros.</param>
    /// <param name="buffer">Where it goes.</param>
    public static int Magnitude(double value, char style, int precision, bool alternate, Span<byte> buffer)
    {
        if (!double.IsFinite(value))
        {
            (double.IsNaN(value) ? "nan"u8 : "inf"u8).CopyTo(buffer);
            return 3;
        }

        int places = style == 'e' ? precision + 1 : style == 'g' ? Math.Max(precision, 1) : precision;
        var digits = new DecimalDigits(value, places, style == 'f', stackalloc byte[DecimalDigits.ScratchBytes]);
        bool scientific = style == 'e' || (style == 'g' && (digits.Exponent < -4 || digits.Exponent >= places));
        int whole = scientific ? 1 : digits.Exponent + 1;
        int fraction = style == 'g' ? Math.Max((alternate ? places : digits.Count) - whole, 0) : precision;

        int length = 0;
        for (int i = Math.Min(whole - 1, 0); i < whole; i++)
        {
            buffer[length++] = digits[i];
        }

        if (fraction > 0 || alternate)
        {
            buffer[length++] = (byte)'.';
        }

        for (int i = 0; i < fraction; i++)
        {
            buffer[length++] = digits[whole + i];
        }

        if (scientific)
        {
            (digits.Exponent < 0 ? "e-"u8 : "e+"u8).CopyTo(buffer[length..]);
            Math.Abs(digits.Exponent).TryFormat(
                buffer[(length + 2)..], out int used, "D2", CultureInfo.InvariantCulture);
            length += 2 + used;
        }

        return length;
    }
}
