using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>The <c>string</c> table, and those of its functions that take no pattern.</summary>
internal static class StringLibrary
{
    public static LuaTable Create(LuaState state)
    {
        var library = new LuaTable();
        library.Define("byte", Bytes);
        library.Define("char", FromBytes);
        library.Define("dump", static call => throw call.Error("unable to dump given function"));
        library.Define("format", StringFormatter.Format);
        library.Define("len", static call => call.Return(call.String(1).Length));
        library.Define("lower", static call => FlipCase(call, 'A', 'Z'));
        library.Define("upper", static call => FlipCase(call, 'a', 'z'));
        library.Define("rep", Repeat);
        library.Define("reverse", Reverse);
        library.Define("sub", static call =>
            call.Return(call.NewString(Slice(call.String(1).Span, call.Integer(2), call.Integer(3, -1)))));
        PatternFunctions.Open(library);

        state.StringMetatable = new LuaTable();
        state.StringMetatable.Define("__index", library);
        return library;
    }

    /// <summary>A position from 1, where a negative one counts back from the end.</summary>
    public static long Absolute(long position, int length) =>
        position >= 0 ? position : Math.Max(length + position + 1, 0);

    private static ReadOnlySpan<byte> Slice(ReadOnlySpan<byte> text, long first, long last)
    {
        first = Math.Max(Absolute(first, text.Length), 1);
        last = Math.Min(Absolute(last, text.Length), text.Length);
        return first <= last ? text[(int)(first - 1)..(int)last] : [];
    }

    private static int Bytes(Call call)
    {
        ReadOnlySpan<byte> text = call.String(1).Span;
        long first = call.Integer(2, 1);
        ReadOnlySpan<byte> bytes = Slice(text, first, call.Integer(3, first));
        if (!call.HasRoomFor(bytes.Length))
        {
            throw call.Error("stack overflow (string slice too long)");
        }

        foreach (byte code in bytes)
        {
            call.Thread.Push(code);
        }

        return bytes.Length;
    }

    private static int FromBytes(Call call)
    {
        byte[] bytes = new byte[call.Count];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = call.Integer(i + 1) is >= 0 and <= byte.MaxValue and long code
                ? (byte)code
                : throw call.BadArgument(i + 1, "invalid value");
        }

        return call.Return(new LuaString(bytes));
    }

    private static int FlipCase(Call call, char first, char last)
    {
        byte[] bytes = Copy(call);
        foreach (ref byte letter in bytes.AsSpan())
        {
            letter ^= (byte)(letter >= first && letter <= last ? 0x20 : 0);
        }

        return call.Return(new LuaString(bytes));
    }

    private static int Reverse(Call call)
    {
        byte[] bytes = Copy(call);
        Array.Reverse(bytes);
        return call.Return(new LuaString(bytes));
    }

    private static int Repeat(Call call)
    {
        ReadOnlySpan<byte> piece = call.String(1).Span;
        long length = piece.Length * Math.Clamp(call.Integer(2), 0, int.MaxValue);
        call.Budget.Reserve(length);
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)length);
        for (int filled = 0; filled < bytes.Length; filled += piece.Length)
        {
            piece = filled == 0 ? piece : bytes.AsSpan(0, Math.Min(filled, bytes.Length - filled));
            piece.CopyTo(bytes.AsSpan(filled));
        }

        return call.Return(new LuaString(bytes));
    }

    private static byte[] Copy(Call call)
    {
        LuaString text = call.String(1);
        call.Budget.Reserve(text.Length);
        return text.Span.ToArray();
    }
}
