namespace RespLru.Lua.Runtime;

/// <summary>A Lua value that lives on the heap.</summary>
internal abstract class LuaObject
{
    /// <summary>The last <see cref="MemoryCensus"/> that counted this object.</summary>
    public int CensusMark { get; set; }

    /// <summary>Reports what this object refers to, and returns about how many bytes it takes itself.</summary>
    public abstract long Measure(MemoryCensus census);
}

/// <summary>A local variable that closures share. It outlives the call that declared it.</summary>
internal sealed class Cell(LuaValue value) : LuaObject
{
    public LuaValue Value = value;

    public override long Measure(MemoryCensus census)
    {
        census.Visit(Value.Reference);
        return 40;
    }
}

/// <summary>An opaque value: <c>cjson.null</c>, or the result of <c>newproxy</c>.</summary>
internal sealed class Userdata : LuaObject
{
    public LuaTable? Metatable { get; init; }

    public override long Measure(MemoryCensus census)
    {
        census.Visit(Metatable);
        return 32;
    }
}
