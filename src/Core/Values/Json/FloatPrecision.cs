using System.Globalization;

namespace RespLru.Values.Json;

/// <summary>What JSON.SET's FPHA option asks of arrays that hold only numbers, and not only integers.</summary>
internal enum FloatPrecision
{
    AsGiven,
    FP64,
    FP32,
    FP16,
    BF16,
}

/// <summary>Rounds numbers to a <see cref="FloatPrecision"/>.</summary>
internal static class FloatRounding
{
    private static readonly string[] Bf16Formats = ["G1", "G2", "G3", "G4"];

    /// <summary>The shortest decimal that stands for the nearest number of the narrow type: 0.1 stays 0.1.</summary>
    public static double Round(this FloatPrecision precision, double value)
    {
        CultureInfo culture = CultureInfo.InvariantCulture;
        string text = precision switch
        {
            FloatPrecision.FP64 => value.ToString(culture),
            FloatPrecision.FP32 => ((float)value).ToString(culture),
            FloatPrecision.FP16 => ((Half)value).ToString(culture),
            _ => Bf16Formats.Select(format => ToBf16(value).ToString(format, culture))
                .First(shown => ToBf16(double.Parse(shown, culture)) == ToBf16(value)),
        };
        double rounded = double.Parse(text, culture);
        return double.IsFinite(rounded)
            ? rounded
            : throw new DocumentException($"value out of range for {precision}");
    }

    // The upper half of a float, rounded to the nearest, and to the even one at a tie.
    private static float ToBf16(double value)
    {
        uint bits = BitConverter.SingleToUInt32Bits((float)value);
        return BitConverter.UInt32BitsToSingle((bits + 0x7FFF + ((bits >> 16) & 1)) & 0xFFFF0000);
    }
}
