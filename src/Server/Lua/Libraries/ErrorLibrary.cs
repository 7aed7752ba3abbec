using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>The basic functions that raise and catch errors.</summary>
internal static class ErrorLibrary
{
    public static void Open(LuaTable globals)
    {
        var errorField = new LuaString("err");
        globals.Define("assert", Assert);
        globals.Define("error", Error);
        globals.Define("pcall", call => ProtectedCall(call, errorField));
        globals.Define("xpcall", ProtectedCallWithHandler);
    }

    /// <summary>
    /// A message with the position of a level of the call stack before it. Other values pass unchanged.
    /// </summary>
    public static LuaException ErrorAtLevel(Call call, LuaValue error, long level)
    {
        if (level <= 0 || error.ToText() is not { } message)
        {
            return new LuaException(error);
        }

        call.Thread.Frame.TryGetLevel(level, out CallFrame? frame);
        call.Budget.Reserve(message.Length);
        return new LuaException(new LuaString((byte[])[.. new LuaString(frame?.Position ?? "").Span, .. message.Span]));
    }

    private static int Assert(Call call) => call.Any(1).IsTruthy
        ? call.Count
        : throw ErrorAtLevel(call, call[2].IsNil ? "assertion failed!" : new LuaString(call.String(2).UpToNul), 1);

    private static int Error(Call call) => throw ErrorAtLevel(call, call[1], call.Integer(2, 1));

    private static int ProtectedCall(Call call, LuaString errorField)
    {
        call.Any(1);
        if (call.Thread.TryCall(call.FirstSlot, Instruction.All, out LuaValue error))
        {
            return Succeed(call.Thread, call.FirstSlot);
        }

        // redis.call raises a table. Redis's pcall hands back its message, which is what older scripts expect.
        return call.Return(false, error.AsTable?[errorField] is { IsText: true } message ? message : error);
    }

    private static int ProtectedCallWithHandler(Call call)
    {
        LuaThread thread = call.Thread;
        LuaValue handler = call.Any(2);
        int slot = thread.Top;
        thread.Push(call[1]);
        if (thread.TryCall(slot, Instruction.All, out LuaValue error))
        {
            return Succeed(thread, slot);
        }

        thread.Push([handler, error]);
        bool handled = handler.Kind == LuaKind.Function && thread.TryCall(slot, 1, out _);
        return call.Return(false, handled ? thread.Stack[slot] : "error in error handling");
    }

    /// <summary>Returns true, and then the results that lie from a slot up.</summary>
    private static int Succeed(LuaThread thread, int slot)
    {
        thread.Insert(slot, true);
        return thread.Top - slot;
    }
}
