namespace RespLru.Lua.Runtime;

/// <summary>A Lua error, which <c>pcall</c> can catch. Any value can be one.</summary>
internal sealed class LuaException(LuaValue value) : Exception
{
    public LuaValue Value { get; } = value;

    public override string Message => Value.ToText()?.ToString() ?? $"a {Value.TypeName} value";
}

/// <summary>Ends a script whatever it does: neither <c>pcall</c> nor a coroutine can catch it.</summary>
internal sealed class ScriptAbortedException(string message) : Exception(message);
