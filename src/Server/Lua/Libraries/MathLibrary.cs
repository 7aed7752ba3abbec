using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

internal static class MathLibrary
{
    private const double RadiansPerDegree = Math.PI / 180;

    public static LuaTable Create()
    {
        var library = new LuaTable();
        ReadOnlySpan<(string, Func<double, double>)> unary =
        [
            ("abs", Math.Abs), ("ceil", Math.Ceiling), ("floor", Math.Floor), ("sqrt", Math.Sqrt),
            ("exp", Math.Exp), ("log", Math.Log), ("log10", Math.Log10),
            ("sin", Math.Sin), ("cos", Math.Cos), ("tan", Math.Tan),
            ("asin", Math.Asin), ("acos", Math.Acos), ("atan", Math.Atan),
            ("sinh", Math.Sinh), ("cosh", Math.Cosh), ("tanh", Math.Tanh),
            ("deg", static x => x / RadiansPerDegree), ("rad", static x => x * RadiansPerDegree),
        ];
        foreach ((string name, Func<double, double> function) in unary)
        {
            library.Define(name, call => call.Return(function(call.Number(1))));
        }

        LuaValue remainder = new NativeFunction(static call => call.Return(call.Number(1) % call.Number(2)));
        library.Define("fmod", remainder);
        library.Define("mod", remainder);
        library.Define("atan2", static call => call.Return(Math.Atan2(call.Number(1), call.Number(2))));
        library.Define("pow", static call => call.Return(Math.Pow(call.Number(1), call.Number(2))));
        library.Define("ldexp", static call =>
            call.Return(Math.ScaleB(call.Number(1), int.CreateSaturating(call.Integer(2)))));
        library.Define("frexp", SplitExponent);
        library.Define("modf", SplitFraction);
        library.Define("max", static call => Extreme(call, largest: true));
        library.Define("min", static call => Extreme(call, largest: false));
        library.Define("huge", double.PositiveInfinity);
        library.Define("pi", Math.PI);

        var generator = new Rand48();
        library.Define("random", call => Random(call, generator.NextFraction()));
        library.Define("randomseed", call =>
        {
            generator.Seed((uint)call.Integer(1));
            return 0;
        });
        return library;
    }

    private static int Extreme(Call call, bool largest)
    {
        double best = call.Number(1);
        for (int position = 2; position <= call.Count; position++)
        {
            double candidate = call.Number(position);
            best = (largest ? candidate > best : candidate < best) ? candidate : best;
        }

        return call.Return(best);
    }

    private static int SplitExponent(Call call)
    {
        double value = call.Number(1);
        int exponent = value == 0 || !double.IsFinite(value) ? 0 : Math.ILogB(value) + 1;
        return call.Return(Math.ScaleB(value, -exponent), exponent);
    }

    private static int SplitFraction(Call call)
    {
        double value = call.Number(1);
        double whole = Math.Truncate(value);
        return call.Return(whole, Math.CopySign(double.IsInfinity(value) ? 0 : value - whole, value));
    }

    private static int Random(Call call, double fraction)
    {
        if (call.Count is 0 or > 2)
        {
            return call.Count == 0 ? call.Return(fraction) : throw call.Error("wrong number of arguments");
        }

        double low = call.Count == 2 ? call.Integer(1) : 1;
        double high = call.Integer(call.Count);
        return low <= high
            ? call.Return(Math.Floor(fraction * (high - low + 1)) + low)
            : throw call.BadArgument(call.Count, "interval is empty");
    }

    /// <summary>POSIX's <c>lrand48</c>, so that a seed gives the sequence that it gives in Redis.</summary>
    private sealed class Rand48
    {
        private const ulong Multiplier = 0x5_DEEC_E66D;
        private const ulong Increment = 0xB;
        private const ulong LowSeedBits = 0x330E;

        private ulong _state = (0x1234_ABCDUL << 16) | LowSeedBits;

        public void Seed(uint seed) => _state = ((ulong)seed << 16) | LowSeedBits;

        public double NextFraction()
        {
            _state = ((_state * Multiplier) + Increment) & ((1UL << 48) - 1);
            return (double)((_state >> 17) % int.MaxValue) / int.MaxValue;
        }
    }
}
