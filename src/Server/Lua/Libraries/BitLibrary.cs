using System.Buffers.Binary;
using System.Globalization;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>Lua BitOp: operations on 32 bits, with signed results.</summary>
internal static class BitLibrary
{
    /// <summary>Adding this rounds a double to an integer, which it leaves in the low bits of the mantissa.</summary>
    private const double IntegerBias = (1L << 52) + (1L << 51);

    public static LuaTable Create()
    {
        var library = new LuaTable();
        library.Define("tobit", static call => call.Return(Bits(call, 1)));
        library.Define("bnot", static call => call.Return(~Bits(call, 1)));
        library.Define("bswap", static call => call.Return(BinaryPrimitives.ReverseEndianness(Bits(call, 1))));
        library.Define("band", static call => Fold(call, static (x, y) => x & y));
        library.Define("bor", static call => Fold(call, static (x, y) => x | y));
        library.Define("bxor", static call => Fold(call, static (x, y) => x ^ y));
        library.Define("lshift", static call => call.Return(Bits(call, 1) << Bits(call, 2)));
        library.Define("rshift", static call => call.Return(Bits(call, 1) >>> Bits(call, 2)));
        library.Define("arshift", static call => call.Return(Bits(call, 1) >> Bits(call, 2)));
        library.Define("rol", static call => call.Return(int.RotateLeft(Bits(call, 1), Bits(call, 2))));
        library.Define("ror", static call => call.Return(int.RotateRight(Bits(call, 1), Bits(call, 2))));
        library.Define("tohex", ToHex);
        return library;
    }

    private static int Bits(Call call, int position) =>
        (int)BitConverter.DoubleToInt64Bits(call.Number(position) + IntegerBias);

    private static int Fold(Call call, Func<int, int, int> combine)
    {
        int result = Bits(call, 1);
        for (int position = call.Count; position > 1; position--)
        {
            result = combine(result, Bits(call, position));
        }

        return call.Return(result);
    }

    private static int ToHex(Call call)
    {
        int value = Bits(call, 1);
        long digits = call.Count < 2 ? 8 : Bits(call, 2);
        string text = value.ToString(digits < 0 ? "X8" : "x8", CultureInfo.InvariantCulture);
        return call.Return(text[^(int)Math.Min(Math.Abs(digits), 8)..]);
    }
}
