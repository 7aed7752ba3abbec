using System.Buffers.Binary;
using System.Globalization;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>Operations on 32 bits with signed results, by the documented API of Mike Pall's Lua BitOp.</summary>
internal static class BitLibrary
{
    /// <summary>The API defines its results for numbers of less than this magnitude.</summary>
    private const double DefinedRange = 1L << 51;

    private const int FractionBits = 52;

    public static LuaTable Create()
    {
        var library = new LuaTable();
        library.Define("tobit", static call => call.Return(Bits(call, 1)));
        library.Define("bnot", static call => call.Return(~Bits(call, 1)));
        library.Define("bswap", static call => call.Return(BinaryPrimitives.ReverseEndianness(Bits(call, 1))));
        library.Define("band", static call => call.Return(Tally(call).InAll));
        library.Define("bor", static call => call.Return(Tally(call).InAny));
        library.Define("bxor", static call => call.Return(Tally(call).InOddNumber));
        library.Define("lshift", static call => call.Return(Bits(call, 1) << Bits(call, 2)));
        library.Define("rshift", static call => call.Return(Bits(call, 1) >>> Bits(call, 2)));
        library.Define("arshift", static call => call.Return(Bits(call, 1) >> Bits(call, 2)));
        library.Define("rol", static call => call.Return(int.RotateLeft(Bits(call, 1), Bits(call, 2))));
        library.Define("ror", static call => call.Return(int.RotateRight(Bits(call, 1), Bits(call, 2))));
        library.Define("tohex", ToHex);
        return library;
    }

    private static int Bits(Call call, int position) => ToBits(call.Number(position));

    /// <summary>The nearest integer, or the even one in a tie, modulo 2^32.</summary>
    private static int ToBits(double number) =>
        Math.Abs(number) < DefinedRange ? (int)(long)Math.Round(number, MidpointRounding.ToEven) : Overflow(number);

    /// <summary>
    /// Hash functions multiply their way out of the defined range, and must still get the answer that Redis gives:
    /// the last 32 significant bits of the number plus three times the range.
    /// </summary>
    private static int Overflow(double number)
    {
        double magnitude = Math.Abs(number + (3 * DefinedRange));
        return double.IsNormal(magnitude) ? (int)(long)Math.ScaleB(magnitude, FractionBits - Math.ILogB(magnitude)) : 0;
    }

    /// <summary>The bits that are set in all of a call's arguments, in any, and in an odd number of them.</summary>
    private static (int InAll, int InAny, int InOddNumber) Tally(Call call)
    {
        int first = Bits(call, 1);
        (int inAll, int inAny, int inOddNumber, int lastWrong) = (first, first, first, 0);
        for (int position = 2; position <= call.Count; position++)
        {
            lastWrong = call.TryGetNumber(position, out double number) ? lastWrong : position;
            int bits = ToBits(number);
            (inAll, inAny, inOddNumber) = (inAll & bits, inAny | bits, inOddNumber ^ bits);
        }

        // If several arguments after the first are wrong, Redis's message names the last.
        return lastWrong == 0 ? (inAll, inAny, inOddNumber) : throw call.WrongType(lastWrong, "number");
    }

    private static int ToHex(Call call)
    {
        int value = Bits(call, 1);
        long digits = call.Count < 2 ? 8 : Bits(call, 2);
        string text = value.ToString(digits < 0 ? "X8" : "x8", CultureInfo.InvariantCulture);
        return call.Return(text[^(int)Math.Min(Math.Abs(digits), 8)..]);
    }
}
