using System.Globalization;
using System.Numerics;
using System.Text;

namespace RespLru.Text;

/// <summary>The 80-bit float of x86, which INCRBYFLOAT and HINCRBYFLOAT count in. The default is zero.</summary>
/// <remarks>
/// With a 64-bit significand and 17 printed decimals, 0.1 plus 0.2 reads 0.3, which a double cannot match. Every
/// step here finds the exact result in wide integers and rounds it once, to the nearest and on a tie to even. Where
/// low bits must be dropped first, the lowest bit kept is set if any of them was, which leaves the rounding the same.
/// </remarks>
internal readonly struct ExtendedFloat
{
    private const int SignificandBits = 64;
    private const int MinExponent = -16445;
    private const int MaxExponent = 16320;
    private const int PrintedDecimals = 17;
    private const ulong PrintedScale = 100_000_000_000_000_000;

    // The value is the significand times two to the exponent. The top bit is set unless the value is subnormal.
    private readonly ulong _significand;
    private readonly int _exponent;
    private readonly bool _negative;

    private ExtendedFloat(bool negative, ulong significand, int exponent) =>
        (_negative, _significand, _exponent) = (negative, significand, exponent);

    /// <summary>Positive infinity. It also stands for the result of any sum that has an infinite term.</summary>
    public static ExtendedFloat NotFinite => new(false, 1UL << 63, MaxExponent + 1);

    public static ExtendedFloat MaxValue => new(false, ulong.MaxValue, MaxExponent);

    public bool IsFinite => _exponent <= MaxExponent;

    public bool IsZero => _significand == 0;

    private int Sign => IsZero ? 0 : _negative ? -1 : 1;

    public static bool operator <(ExtendedFloat left, ExtendedFloat right) => right > left;

    public static bool operator >(ExtendedFloat left, ExtendedFloat right) => left.Sign != right.Sign
        ? left.Sign > right.Sign
        : left.Sign * (left._exponent, left._significand).CompareTo((right._exponent, right._significand)) > 0;

    public static ExtendedFloat operator -(ExtendedFloat value) =>
        new(!value._negative, value._significand, value._exponent);

    public static ExtendedFloat operator +(ExtendedFloat left, ExtendedFloat right)
    {
        if (!left.IsFinite || !right.IsFinite)
        {
            return NotFinite;
        }

        if (left.IsZero || right.IsZero)
        {
            return left.IsZero ? right : left;
        }

        if ((left._exponent, left._significand).CompareTo((right._exponent, right._significand)) < 0)
        {
            (left, right) = (right, left);
        }

        const int GuardBits = 63;
        UInt128 larger = (UInt128)left._significand << GuardBits;
        UInt128 smaller = ShiftRightSticky((UInt128)right._significand << GuardBits, left._exponent - right._exponent);
        UInt128 sum = left._negative == right._negative ? larger + smaller : larger - smaller;
        return Round(left._negative, sum, left._exponent - GuardBits);
    }

    /// <inheritdoc cref="ExtendedFloatParser.TryParse"/>
    public static bool TryParse(ReadOnlySpan<byte> text, out ExtendedFloat value) =>
        ExtendedFloatParser.TryParse(text, out value);

    /// <summary>The float nearest to the magnitude times two to the exponent.</summary>
    public static ExtendedFloat Round(bool negative, UInt128 magnitude, int exponent)
    {
        if (magnitude == 0)
        {
            return default;
        }

        int bits = (int)UInt128.Log2(magnitude) + 1;
        int shift = Math.Max(bits - SignificandBits, MinExponent - exponent);
        UInt128 significand = shift <= 0 ? magnitude << -shift : ShiftRightToNearest(magnitude, shift);
        if (significand > ulong.MaxValue)
        {
            significand >>= 1;
            shift++;
        }

        return exponent + shift > MaxExponent
            ? (negative ? -NotFinite : NotFinite)
            : new(negative, (ulong)significand, exponent + shift);
    }

    public static ExtendedFloat FromInteger(long value) => Round(value < 0, (UInt128)Int128.Abs(value), 0);

    /// <summary>The value without its fraction, if that fits in 64 bits.</summary>
    public bool TryTruncate(out long value)
    {
        Int128 magnitude = _exponent <= -SignificandBits ? 0 : _significand >> -Math.Min(_exponent, 0);
        Int128 whole = _negative ? -magnitude : magnitude;
        value = (long)whole;
        return _exponent <= 0 && value == whole;
    }

    /// <summary>The value to 17 significant digits, as C's <c>%.17Lg</c> prints it.</summary>
    public string ToSignificantText()
    {
        string sign = _negative && !IsZero ? "-" : "";
        if (!IsFinite || IsZero)
        {
            return sign + (IsZero ? "0" : "inf");
        }

        // The estimate of the first digit's power of ten is never too high, and the loop raises it.
        int power = (int)Math.Floor((BitOperations.Log2(_significand) + _exponent) * Math.Log10(2)) - 1;
        BigInteger scaled;
        do
        {
            scaled = ScaledToNearest(PrintedDecimals - 1 - ++power);
        }
        while (scaled >= PrintedScale);

        string digits = scaled.ToString(CultureInfo.InvariantCulture);
        return sign + power switch
        {
            < -4 or >= PrintedDecimals =>
                WithPoint(digits, 1) + power.ToString("'e+'00;'e-'00", CultureInfo.InvariantCulture),
            < 0 => WithPoint(new string('0', -power) + digits, 1),
            _ => WithPoint(digits, power + 1),
        };

        static string WithPoint(string digits, int whole) => digits.Insert(whole, ".").TrimEnd('0').TrimEnd('.');
    }

    /// <summary>A finite value to 17 decimals, without an exponent, trailing zeros or a negative zero.</summary>
    public byte[] ToText()
    {
        if (_exponent > 0)
        {
            BigInteger integer = (BigInteger)_significand << _exponent;
            return Encoding.ASCII.GetBytes((_negative ? -integer : integer).ToString(CultureInfo.InvariantCulture));
        }

        UInt128 scaled = (UInt128)_significand * PrintedScale;
        scaled = _exponent == 0 ? scaled : ShiftRightToNearest(scaled, -_exponent);
        (UInt128 whole, UInt128 fraction) = UInt128.DivRem(scaled, PrintedScale);

        Span<byte> text = stackalloc byte[1 + IntegerText.MaxLength + 1 + PrintedDecimals];
        text[0] = (byte)'-';
        ((ulong)whole).TryFormat(text[1..], out int digits, default, CultureInfo.InvariantCulture);
        text[1 + digits] = (byte)'.';
        ((ulong)fraction).TryFormat(text[(2 + digits)..], out _, "D17", CultureInfo.InvariantCulture);
        int start = _negative && scaled != 0 ? 0 : 1;
        return text[start..(2 + digits + PrintedDecimals)].TrimEnd((byte)'0').TrimEnd((byte)'.').ToArray();
    }

    private static UInt128 ShiftRightSticky(UInt128 value, int shift)
    {
        UInt128 kept = shift < 128 ? value >> shift : 0;
        return kept << shift == value ? kept : kept | 1;
    }

    /// <summary>The magnitude times a power of ten, rounded to an integer.</summary>
    private BigInteger ScaledToNearest(int power)
    {
        BigInteger numerator = (_significand * BigInteger.Pow(10, Math.Max(power, 0))) << Math.Max(_exponent, 0);
        BigInteger denominator = BigInteger.Pow(10, Math.Max(-power, 0)) << Math.Max(-_exponent, 0);
        (BigInteger whole, BigInteger rest) = BigInteger.DivRem(numerator, denominator);
        return 2 * rest > denominator || (2 * rest == denominator && !whole.IsEven) ? whole + 1 : whole;
    }

    private static UInt128 ShiftRightToNearest(UInt128 value, int shift)
    {
        if (shift > 128)
        {
            return 0;
        }

        UInt128 kept = value >> (shift - 1) >> 1;
        UInt128 dropped = value - (kept << (shift - 1) << 1);
        UInt128 half = UInt128.One << (shift - 1);
        return dropped > half || (dropped == half && UInt128.IsOddInteger(kept)) ? kept + 1 : kept;
    }
}
