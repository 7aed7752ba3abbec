using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;

namespace RespLru.Text;

/// <summary>Reads an <see cref="ExtendedFloat"/> from decimal or hexadecimal text, correctly rounded.</summary>
internal static class ExtendedFloatParser
{
    private const int MaxTextLength = 5119;

    // No finite value other than zero lies beyond ten to this power, or its inverse. Checking first bounds the work.
    private const int MaxDecimalMagnitude = 4952;
    private const int SaturatedExponent = 1_000_000;

    // Up to these, both the digits and the power of five fit in 64 bits.
    private const int MaxQuickDigits = 19;
    private const int MaxQuickPower = 27;

    private static readonly SearchValues<byte> DecimalDigits = SearchValues.Create("0123456789"u8);
    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789abcdefABCDEF"u8);

    /// <summary>Takes infinity, but not NaN, spaces, or a number that overflows or underflows to zero.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out ExtendedFloat value)
    {
        value = default;
        if (text.Length > MaxTextLength)
        {
            return false;
        }

        bool negative = TakeSign(ref text);
        if (Ascii.EqualsIgnoreCase(text, "inf"u8) || Ascii.EqualsIgnoreCase(text, "infinity"u8))
        {
            value = negative ? -ExtendedFloat.NotFinite : ExtendedFloat.NotFinite;
            return true;
        }

        bool hex = text is [(byte)'0', (byte)'x' or (byte)'X', ..];
        text = hex ? text[2..] : text;
        SearchValues<byte> alphabet = hex ? HexDigits : DecimalDigits;
        ReadOnlySpan<byte> whole = TakeDigits(ref text, alphabet);
        ReadOnlySpan<byte> fraction = Take(ref text, '.') ? TakeDigits(ref text, alphabet) : default;
        if ((whole.IsEmpty && fraction.IsEmpty) || !TryParseExponent(text, hex ? 'p' : 'e', out int exponent))
        {
            return false;
        }

        if (!whole.ContainsAnyExcept((byte)'0') && !fraction.ContainsAnyExcept((byte)'0'))
        {
            return true;
        }

        value = hex
            ? FromHex(negative, whole, fraction, exponent - (4 * fraction.Length))
            : FromDecimal(negative, whole, fraction, exponent - fraction.Length);
        return value.IsFinite && !value.IsZero;
    }

    private static bool Take(ref ReadOnlySpan<byte> text, char character)
    {
        bool found = text.StartsWith((byte)character);
        text = found ? text[1..] : text;
        return found;
    }

    // True for a minus.
    private static bool TakeSign(ref ReadOnlySpan<byte> text) => !Take(ref text, '+') && Take(ref text, '-');

    private static ReadOnlySpan<byte> TakeDigits(scoped ref ReadOnlySpan<byte> text, SearchValues<byte> alphabet)
    {
        int end = text.IndexOfAnyExcept(alphabet);
        ReadOnlySpan<byte> digits = end < 0 ? text : text[..end];
        text = text[digits.Length..];
        return digits;
    }

    private static bool TryParseExponent(ReadOnlySpan<byte> text, char marker, out int exponent)
    {
        exponent = 0;
        if (!Take(ref text, marker) && !Take(ref text, char.ToUpperInvariant(marker)))
        {
            return text.IsEmpty;
        }

        bool negative = TakeSign(ref text);
        ReadOnlySpan<byte> digits = TakeDigits(ref text, DecimalDigits);
        foreach (byte digit in digits)
        {
            exponent = Math.Min(SaturatedExponent, (exponent * 10) + (digit - '0'));
        }

        exponent = negative ? -exponent : exponent;
        return !digits.IsEmpty && text.IsEmpty;
    }

    private static ExtendedFloat FromHex(
        bool negative, ReadOnlySpan<byte> whole, ReadOnlySpan<byte> fraction, int powerOfTwo)
    {
        // The leading zero keeps the first digit from being read as a sign.
        string digits = "0" + Join(whole, fraction);
        BigInteger magnitude = BigInteger.Parse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
        return RoundRatio(negative, magnitude, BigInteger.One, powerOfTwo);
    }

    // A power of ten is a power of five, which scales the digits, times a power of two, which is the exponent.
    private static ExtendedFloat FromDecimal(
        bool negative, ReadOnlySpan<byte> whole, ReadOnlySpan<byte> fraction, int power)
    {
        if (whole.Length + fraction.Length <= MaxQuickDigits && Math.Abs(power) <= MaxQuickPower)
        {
            return FromShortDecimal(negative, Accumulate(Accumulate(0, whole), fraction), power);
        }

        ReadOnlySpan<char> digits = Join(whole, fraction).AsSpan().TrimStart('0');
        if (Math.Abs(digits.Length + power) > MaxDecimalMagnitude)
        {
            return ExtendedFloat.NotFinite;
        }

        BigInteger magnitude = BigInteger.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);
        BigInteger fives = BigInteger.Pow(5, Math.Abs(power));
        return power >= 0
            ? RoundRatio(negative, magnitude * fives, BigInteger.One, power)
            : RoundRatio(negative, magnitude, fives, power);
    }

    private static ExtendedFloat FromShortDecimal(bool negative, ulong digits, int power)
    {
        ulong fives = 1;
        for (int i = Math.Abs(power); i > 0; i--)
        {
            fives *= 5;
        }

        if (power >= 0)
        {
            return ExtendedFloat.Round(negative, (UInt128)digits * fives, power);
        }

        int shift = 64 + BitOperations.LeadingZeroCount(digits);
        (UInt128 quotient, UInt128 remainder) = UInt128.DivRem((UInt128)digits << shift, fives);
        return ExtendedFloat.Round(negative, (quotient << 1) | (remainder == 0 ? 0u : 1u), power - shift - 1);
    }

    private static ExtendedFloat RoundRatio(bool negative, BigInteger dividend, BigInteger divisor, int powerOfTwo)
    {
        const int QuotientBits = 100;
        int shift = (int)(QuotientBits + divisor.GetBitLength() - dividend.GetBitLength());
        (BigInteger quotient, BigInteger remainder) = shift >= 0
            ? BigInteger.DivRem(dividend << shift, divisor)
            : BigInteger.DivRem(dividend, divisor << -shift);
        return ExtendedFloat.Round(negative, (UInt128)quotient | (remainder.IsZero ? 0u : 1u), powerOfTwo - shift);
    }

    private static ulong Accumulate(ulong value, ReadOnlySpan<byte> digits)
    {
        foreach (byte digit in digits)
        {
            value = (value * 10) + (uint)(digit - '0');
        }

        return value;
    }

    private static string Join(ReadOnlySpan<byte> whole, ReadOnlySpan<byte> fraction) =>
        Encoding.ASCII.GetString(whole) + Encoding.ASCII.GetString(fraction);
}
