using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>The <c>cjson</c> table, with the interface of Lua CJSON 2.1.0.</summary>
internal static class JsonLibrary
{
    public static LuaTable Create(LuaState state)
    {
        var options = new JsonOptions();
        var library = new LuaTable();
        library.Define("_NAME", "cjson");
        library.Define("_VERSION", "2.1.0");
        library.Define("null", state.NullPointer);
        library.Define("new", static call => call.Return(Create(call.Thread.State)));
        library.Define("encode", call => call.Return(JsonEncoder.Encode(WithOneArgument(call), options)));
        library.Define("decode", call => call.Return(JsonDecoder.Decode(WithOneArgument(call), options)));
        library.Define("encode_max_depth", call => call.Return(
            options.MaxEncodeDepth = Integer(AtMost(call, 1), 1, options.MaxEncodeDepth, 1)));
        library.Define("decode_max_depth", call => call.Return(
            options.MaxDecodeDepth = Integer(AtMost(call, 1), 1, options.MaxDecodeDepth, 1)));
        library.Define("encode_number_precision", call => call.Return(options.NumberPrecision =
            Integer(AtMost(call, 1), 1, options.NumberPrecision, 1, NumberFormatter.DefaultPrecision)));
        library.Define("encode_keep_buffer", call => call.Return(
            options.KeepsBuffer = Switch(AtMost(call, 1), options.KeepsBuffer)));
        library.Define("decode_invalid_numbers", call => call.Return(
            options.DecodesInvalidNumbers = Switch(AtMost(call, 1), options.DecodesInvalidNumbers)));
        library.Define("encode_invalid_numbers", call => SetInvalidNumbers(AtMost(call, 1), options));
        library.Define("encode_sparse_array", call => call.Return(
            options.ConvertsSparseArrays = Switch(AtMost(call, 3), options.ConvertsSparseArrays),
            options.SparseRatio = Integer(call, 2, options.SparseRatio, 0),
            options.SafeSparseLength = Integer(call, 3, options.SafeSparseLength, 0)));
        return library;
    }

    private static Call WithOneArgument(Call call) =>
        call.Count == 1 ? call : throw call.BadArgument(1, "expected 1 argument");

    private static Call AtMost(Call call, int arguments) =>
        call.Count <= arguments ? call : throw call.BadArgument(arguments + 1, "found too many arguments");

    private static int Integer(Call call, int position, int current, int min, int max = int.MaxValue) =>
        call.Integer(position, current) is long value && value >= min && value <= max
            ? (int)value
            : throw call.BadArgument(1, $"expected integer between {min} and {max}");

    private static bool Switch(Call call, bool current) => call[1].Kind switch
    {
        LuaKind.Nil => current,
        LuaKind.True or LuaKind.False => call[1].IsTruthy,
        _ => call.Option(1, "off", "on") == "on",
    };

    private static int SetInvalidNumbers(Call call, JsonOptions options)
    {
        if (!call[1].IsNil)
        {
            bool asNull = call[1].Equals((LuaValue)"null");
            (options.EncodesInvalidNumbers, options.InvalidNumbersAreNull) = (asNull || Switch(call, false), asNull);
        }

        return call.Return(options.InvalidNumbersAreNull ? "null" : options.EncodesInvalidNumbers);
    }
}
