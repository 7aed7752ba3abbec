using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

/// <summary>One Lua universe: its globals, its main thread and its limits. It shares nothing with any other.</summary>
internal sealed class LuaState
{
    /// <summary>How deeply C# may call Lua that calls C#, through pcall, gsub, sort, metamethods and resume.</summary>
    private const int MaxNativeDepth = 200;

    public LuaState(ILuaHost host)
    {
        Budget = new Budget(this, host);
        MainThread = new LuaThread(this, Globals);
    }

    public Budget Budget { get; }

    public LuaTable Globals { get; } = new();

    public LuaThread MainThread { get; }

    public MetamethodNames Metamethods { get; } = new();

    public LuaTable? StringMetatable { get; set; }

    /// <summary>The userdata that stands for JSON's null.</summary>
    public Userdata NullPointer { get; } = new();

    public int NativeDepth { get; set; }

    /// <summary>Whether a recursive C# method may go one level deeper. A real overflow would end the process.</summary>
    public static bool HasNativeStack => RuntimeHelpers.TryEnsureSufficientExecutionStack();

    public bool CanNestDeeper => NativeDepth < MaxNativeDepth && HasNativeStack;

    public LuaTable? MetatableOf(in LuaValue value) => value.Reference switch
    {
        LuaTable table => table.Metatable,
        LuaString => StringMetatable,
        Userdata userdata => userdata.Metatable,
        _ => null,
    };

    public LuaValue Metamethod(in LuaValue value, LuaString name) => MetatableOf(value)?[name] ?? default;

    public void VisitRoots(MemoryCensus census)
    {
        census.Visit(Globals);
        census.Visit(MainThread);
    }
}

/// <summary>The keys of a metatable. Each state has its own, since a census marks the strings that it meets.</summary>
internal sealed class MetamethodNames
{
    private readonly LuaString[] _arithmetic =
        [new("__add"), new("__sub"), new("__mul"), new("__div"), new("__mod"), new("__pow"), new("__unm")];

    public LuaString Index { get; } = new("__index");

    public LuaString NewIndex { get; } = new("__newindex");

    public LuaString Call { get; } = new("__call");

    public LuaString Concat { get; } = new("__concat");

    public LuaString Length { get; } = new("__len");

    public LuaString Equal { get; } = new("__eq");

    public LuaString Less { get; } = new("__lt");

    public LuaString LessOrEqual { get; } = new("__le");

    public LuaString ToText { get; } = new("__tostring");

    public LuaString Metatable { get; } = new("__metatable");

    public LuaString Arithmetic(OpCode code) => _arithmetic[code - OpCode.Add];
}
