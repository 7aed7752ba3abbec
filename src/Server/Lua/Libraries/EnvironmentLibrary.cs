using RespLru.Lua.Compiler;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>The basic functions that load code, swap environments and ask about memory.</summary>
internal static class EnvironmentLibrary
{
    public static void Open(LuaTable globals)
    {
        // The collector is .NET's, so its tuning is only remembered.
        var tuning = new Dictionary<string, long> { ["setpause"] = 200, ["setstepmul"] = 200 };
        globals.Define("collectgarbage", call => CollectGarbage(call, tuning));
        globals.Define("gcinfo", static call => call.Return(Math.Floor(KibibytesInUse(call))));
        globals.Define("getfenv", static call =>
            call.Return(FunctionAt(call, call[1].IsNil ? 1 : call[1])?.Environment ?? call.Thread.Environment));
        globals.Define("setfenv", SetEnvironment);
        globals.Define("load", Load);
        globals.Define("loadstring", static call => Compile(call, call.String(1), call.String(1)));
    }

    private static double KibibytesInUse(Call call) => call.Budget.BytesInUse / 1024.0;

    private static int CollectGarbage(Call call, Dictionary<string, long> tuning)
    {
        string option = call[1].IsNil
            ? "collect"
            : call.Option(1, "stop", "restart", "collect", "count", "step", "setpause", "setstepmul");
        long amount = call.Integer(2, 0);
        if (tuning.TryGetValue(option, out long previous))
        {
            tuning[option] = amount;
        }

        // Scripts collect in order to get a count without garbage. Freeing the memory is left to .NET.
        if (option == "collect")
        {
            call.Budget.SpendBytes(call.Budget.TakeCensus());
        }

        return call.Return(option switch { "count" => KibibytesInUse(call), "step" => (LuaValue)true, _ => previous });
    }

    /// <summary>The Lua function that an argument is, or that runs at its level; null for a library function.</summary>
    private static Closure? FunctionAt(Call call, LuaValue functionOrLevel)
    {
        if (functionOrLevel.Kind == LuaKind.Function)
        {
            return functionOrLevel.Reference as Closure;
        }

        long level = functionOrLevel.IsNumber ? Truncation.ToSigned(functionOrLevel.Number) : call.Integer(1);
        if (level < 0 || !call.Thread.Frame.TryGetLevel(level, out CallFrame? frame))
        {
            throw call.BadArgument(1, level < 0 ? "level must be non-negative" : "invalid level");
        }

        return (frame ?? throw call.Error($"no function environment for tail call at level {level}")).Closure;
    }

    private static int SetEnvironment(Call call)
    {
        LuaTable environment = call.Table(2);
        if (call[1].TryGetNumber(out double level) && level == 0)
        {
            call.Thread.Environment = environment;
            return 0;
        }

        Closure closure = FunctionAt(call, call[1])
            ?? throw call.Error("'setfenv' cannot change environment of given object");
        closure.Environment = environment;
        return call.Return(closure);
    }

    private static int Load(Call call)
    {
        LuaThread thread = call.Thread;
        LuaValue reader = call.Function(1);
        var source = new ByteBuilder(thread);
        int slot = thread.Top;
        while (true)
        {
            thread.Push(reader);
            if (!thread.TryCall(slot, 1, out LuaValue error))
            {
                return call.Return(LuaValue.Nil, error);
            }

            LuaValue piece = thread.Stack[thread.Top = slot];
            if (piece.ToText() is not { Length: > 0 } text)
            {
                return piece.IsNil || piece.IsText
                    ? Compile(call, source.ToLuaString(), new LuaString("=(load)"))
                    : call.Return(LuaValue.Nil, call.Error("reader function must return a string").Value);
            }

            source.Append(text.Span);
        }
    }

    private static int Compile(Call call, LuaString source, LuaString defaultName)
    {
        var chunk = new ChunkName((call[2].IsNil ? defaultName : call.String(2)).UpToNul);
        try
        {
            Prototype prototype = LuaCompiler.Compile(source.Span.ToArray(), chunk, call.Budget);
            return call.Return(new Closure(prototype, [], call.Thread.Environment));
        }
        catch (LuaException syntaxError)
        {
            return call.Return(LuaValue.Nil, syntaxError.Value);
        }
    }
}
