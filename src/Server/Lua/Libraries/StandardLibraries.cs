using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>The libraries that Redis gives its scripts. None reaches a file, a process, a module or .NET.</summary>
internal static class StandardLibraries
{
    public static void Open(LuaState state, TimeProvider clock)
    {
        LuaTable globals = state.Globals;
        BaseLibrary.Open(globals);
        ErrorLibrary.Open(globals);
        EnvironmentLibrary.Open(globals);
        globals.Define("string", StringLibrary.Create(state));
        globals.Define("table", TableLibrary.Create());
        globals.Define("math", MathLibrary.Create());
        globals.Define("coroutine", CoroutineLibrary.Create());
        globals.Define("bit", BitLibrary.Create());
        globals.Define("struct", StructLibrary.Create());
        globals.Define("cjson", JsonLibrary.Create(state));
        globals.Define("cmsgpack", MessagePackLibrary.Create());

        long started = clock.GetTimestamp();
        var os = new LuaTable();
        os.Define("clock", call => call.Return(clock.GetElapsedTime(started).TotalSeconds));
        globals.Define("os", os);
    }
}
