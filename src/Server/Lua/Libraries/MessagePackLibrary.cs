using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>The <c>cmsgpack</c> table, with the interface of lua-cmsgpack 0.4.0.</summary>
internal static class MessagePackLibrary
{
    public static LuaTable Create()
    {
        var library = new LuaTable();
        library.Define("_NAME", "cmsgpack");
        library.Define("_VERSION", "lua-cmsgpack 0.4.0");
        library.Define("pack", Pack);
        library.Define("unpack", static call => Unpack(call, limit: 0, offset: 0));
        library.Define("unpack_one", static call => Unpack(call, limit: 1, call.Integer(2, 0)));
        library.Define("unpack_limit", static call => Unpack(call, call.Integer(2), call.Integer(3, 0)));
        return library;
    }

    private static int Pack(Call call)
    {
        if (call.Count == 0)
        {
            throw call.BadArgument(0, "MessagePack pack needs input.");
        }

        var output = new ByteBuilder(call.Thread);
        for (int position = 1; position <= call.Count; position++)
        {
            new MessagePackEncoder(call.Budget, output).Write(call[position], depth: 0);
        }

        return call.Return(output.ToLuaString());
    }

    /// <summary>Returns all the values; or, given a limit or an offset, where to go on and then some values.</summary>
    private static int Unpack(Call call, long limit, long offset)
    {
        ReadOnlySpan<byte> input = call.String(1).Span;
        if (offset < 0 || limit < 0 || offset > input.Length)
        {
            throw call.Error(offset < 0 || limit < 0
                ? $"Invalid request to unpack with offset of {offset} and limit of {input.Length}."
                : $"Start offset {offset} greater than input length {input.Length}.");
        }

        bool wantsAll = limit == 0 && offset == 0;
        int first = call.Thread.Top;
        var decoder = new MessagePackDecoder(call, input[(int)offset..]);
        for (long count = 0; decoder.Remaining > 0 && (wantsAll || count < limit); count++)
        {
            call.Thread.Push(decoder.Read());
        }

        if (!wantsAll)
        {
            call.Thread.Insert(first, decoder.Remaining == 0 ? -1 : input.Length - decoder.Remaining);
        }

        return call.Thread.Top - first;
    }
}
