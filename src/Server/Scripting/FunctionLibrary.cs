using RespLru.Lua.Runtime;

namespace RespLru.Scripting;

/// <summary>A function that FCALL can call.</summary>
internal sealed record RegisteredFunction(string Name, LuaFunction Callback, ScriptTraits Traits, string? Description);

/// <summary>What FUNCTION LOAD makes of one source.</summary>
internal sealed record FunctionLibrary(string Name, byte[] Source, IReadOnlyCollection<RegisteredFunction> Functions)
{
    /// <summary>Redis gives this for a function's name too.</summary>
    public const string InvalidName = "ERR Library names can only contain letters, numbers, or underscores(_) "
        + "and must be at least one character long";

    public static bool IsValidName(string name) =>
        name.Length > 0 && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');
}
