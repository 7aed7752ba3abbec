using System.Buffers.Text;
using System.Numerics;

namespace RespLru.Text;

/// <summary>The decimal digits of a double, by Grisu2.</summary>
/// <remarks>
/// The algorithm is Florian Loitsch's, from "Printing Floating-Point Numbers Quickly and Accurately with Integers"
/// (PLDI 2010).
/// Every number between the midpoints to a double's two neighbours reads back as that double. Both midpoints are
/// scaled by a power of ten into 64-bit fixed point, and digits of the upper one are taken until what is left of it
/// is less than the gap between them. Scaling rounds, so the gap is narrowed by one unit at each end. The digits
/// always read back exactly, but about one double in a thousand gets more of them than it needs. Redis prints those
/// longer spellings, which is why the runtime's own shortest form will not do.
/// </remarks>
internal static class Grisu
{
    public const int MaxDigits = 18;

    private const int FirstPower = -348;
    private const int PowerStep = 8;
    private const double Log10Of2 = 0.3010299956639812;

    /// <summary>Leaves four bits free, so that multiplying a fraction by ten cannot overflow.</summary>
    private const int MaxFractionBits = 60;

    /// <summary>The top 64 bits, rounded, of 1e-348, 1e-340, ... 1e340.</summary>
    private static ReadOnlySpan<ulong> PowersOfTen =>
    [
        0xfa8fd5a0081c0288, 0xbaaee17fa23ebf76, 0x8b16fb203055ac76, 0xcf42894a5dce35ea, 0x9a6bb0aa55653b2d,
        0xe61acf033d1a45df, 0xab70fe17c79ac6ca, 0xff77b1fcbebcdc4f, 0xbe5691ef416bd60c, 0x8dd01fad907ffc3c,
        0xd3515c2831559a83, 0x9d71ac8fada6c9b5, 0xea9c227723ee8bcb, 0xaecc49914078536d, 0x823c12795db6ce57,
        0xc21094364dfb5637, 0x9096ea6f3848984f, 0xd77485cb25823ac7, 0xa086cfcd97bf97f4, 0xef340a98172aace5,
        0xb23867fb2a35b28e, 0x84c8d4dfd2c63f3b, 0xc5dd44271ad3cdba, 0x936b9fcebb25c996, 0xdbac6c247d62a584,
        0xa3ab66580d5fdaf6, 0xf3e2f893dec3f126, 0xb5b5ada8aaff80b8, 0x87625f056c7c4a8b, 0xc9bcff6034c13053,
        0x964e858c91ba2655, 0xdff9772470297ebd, 0xa6dfbd9fb8e5b88f, 0xf8a95fcf88747d94, 0xb94470938fa89bcf,
        0x8a08f0f8bf0f156b, 0xcdb02555653131b6, 0x993fe2c6d07b7fac, 0xe45c10c42a2b3b06, 0xaa242499697392d3,
        0xfd87b5f28300ca0e, 0xbce5086492111aeb, 0x8cbccc096f5088cc, 0xd1b71758e219652c, 0x9c40000000000000,
        0xe8d4a51000000000, 0xad78ebc5ac620000, 0x813f3978f8940984, 0xc097ce7bc90715b3, 0x8f7e32ce7bea5c70,
        0xd5d238a4abe98068, 0x9f4f2726179a2245, 0xed63a231d4c4fb27, 0xb0de65388cc8ada8, 0x83c7088e1aab65db,
        0xc45d1df942711d9a, 0x924d692ca61be758, 0xda01ee641a708dea, 0xa26da3999aef774a, 0xf209787bb47d6b85,
        0xb454e4a179dd1877, 0x865b86925b9bc5c2, 0xc83553c5c8965d3d, 0x952ab45cfa97a0b3, 0xde469fbd99a05fe3,
        0xa59bc234db398c25, 0xf6c69a72a3989f5c, 0xb7dcbf5354e9bece, 0x88fcf317f22241e2, 0xcc20ce9bd35c78a5,
        0x98165af37b2153df, 0xe2a0b5dc971f303a, 0xa8d9d1535ce3b396, 0xfb9b7cd9a4a7443c, 0xbb764c4ca7a44410,
        0x8bab8eefb6409c1a, 0xd01fef10a657842c, 0x9b10a4e5e9913129, 0xe7109bfba19c0c9d, 0xac2820d9623bf429,
        0x80444b5e7aa7cf85, 0xbf21e44003acdd2d, 0x8e679c2f5e44ff8f, 0xd433179d9c8cb841, 0x9e19db92b4e31ba9,
        0xeb96bf6ebadf77d9, 0xaf87023b9bf0ee6b,
    ];

    /// <summary>A positive, finite value as the returned digits times ten to <paramref name="exponent"/>.</summary>
    public static Span<byte> Digits(double value, Span<byte> buffer, out int exponent)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        ulong stored = bits & ((1UL << 52) - 1);
        int biased = (int)(bits >> 52);
        ulong quarters = (biased == 0 ? stored : stored | (1UL << 52)) << 2;

        // Below a power of two the neighbour is half as far away.
        int shift = BitOperations.LeadingZeroCount(quarters + 2);
        ulong upper = (quarters + 2) << shift;
        ulong lower = (quarters - (stored == 0 ? 1UL : 2UL)) << shift;
        int binaryExponent = Math.Max(biased, 1) - 1077 - shift;

        int index = FirstPowerThatFits(binaryExponent);
        ulong power = PowersOfTen[index];
        upper = Scale(upper, power) - 1;
        exponent = -(FirstPower + (index * PowerStep));
        ulong digits = Shorten(
            upper,
            gap: upper - (Scale(lower, power) + 1),
            excess: upper - Scale(quarters << shift, power),
            FractionBits(binaryExponent, index),
            ref exponent);
        Utf8Formatter.TryFormat(digits, buffer, out int length);
        return buffer[..length];
    }

    /// <summary>The least power in the table that leaves no more than <see cref="MaxFractionBits"/>.</summary>
    private static int FirstPowerThatFits(int binaryExponent)
    {
        // This is FractionBits <= MaxFractionBits, solved for the power of ten and rounded up to the table's step.
        int leastPower = (int)Math.Ceiling(-(binaryExponent + 1 + MaxFractionBits) * Log10Of2);
        return (leastPower - FirstPower + PowerStep - 1) / PowerStep;
    }

    // 1741647 / 2^19 is log2(10).
    private static int FractionBits(int binaryExponent, int index) =>
        -(binaryExponent + (((FirstPower + (index * PowerStep)) * 1741647) >> 19) + 1);

    private static ulong Scale(ulong value, ulong power) => Math.BigMul(value, power, out ulong low) + (low >> 63);

    /// <summary>The fewest digits within <paramref name="gap"/> of the upper bound, nearest the value.</summary>
    private static ulong Shorten(ulong upper, ulong gap, ulong excess, int fractionBits, ref int exponent)
    {
        ulong unit = 1UL << fractionBits;
        ulong digits = upper >> fractionBits;
        ulong rest = upper & (unit - 1);

        // Drop whole digits for as long as the number stays inside the gap.
        while (rest <= gap && digits >= 10 && rest + (digits % 10 * unit) <= gap)
        {
            rest += digits % 10 * unit;
            digits /= 10;
            unit *= 10;
            exponent++;
        }

        // Or add fractional digits until it gets there.
        while (rest > gap)
        {
            rest *= 10;
            gap *= 10;
            excess *= 10;
            digits = (digits * 10) + (rest >> fractionBits);
            rest &= unit - 1;
            exponent--;
        }

        // The digits now lie `rest` below the upper bound, and the value lies `excess` below it. Lower the last digit
        // by the whole number of units nearest to that difference, or by as many as the gap has room for.
        ulong unitsToValue = excess > rest ? (excess - rest + ((unit - 1) / 2)) / unit : 0;
        return digits - Math.Min(unitsToValue, (gap - rest) / unit);
    }
}
