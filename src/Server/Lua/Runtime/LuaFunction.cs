namespace RespLru.Lua.Runtime;

internal abstract class LuaFunction : LuaObject;

/// <summary>A function written in Lua, with the variables that it captured.</summary>
internal sealed class Closure(Prototype prototype, Cell[] upvalues, LuaTable environment) : LuaFunction
{
    public Prototype Prototype { get; } = prototype;

    public Cell[] Upvalues { get; } = upvalues;

    /// <summary>Where the function looks for global names.</summary>
    public LuaTable Environment { get; set; } = environment;

    public override long Measure(MemoryCensus census)
    {
        census.Visit(Prototype);
        census.Visit(Environment);
        foreach (Cell cell in Upvalues)
        {
            census.Visit(cell);
        }

        return 48 + (Upvalues.Length == 0 ? 0 : 24 + (8 * Upvalues.Length));
    }
}

/// <summary>Pushes its results and returns how many there are.</summary>
internal delegate int NativeBody(Call call);

/// <summary>A library function, written in C#.</summary>
/// <param name="body">What it does.</param>
/// <param name="captured">The Lua objects that <paramref name="body"/> keeps alive, for the memory limit.</param>
internal sealed class NativeFunction(NativeBody body, params LuaObject[] captured) : LuaFunction
{
    public NativeBody Body { get; } = body;

    public TableIterator Iterator { get; init; }

    public override long Measure(MemoryCensus census)
    {
        foreach (LuaObject item in captured)
        {
            census.Visit(item);
        }

        return 128;
    }
}
