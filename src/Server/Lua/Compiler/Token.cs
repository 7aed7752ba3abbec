using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

internal enum TokenKind
{
    /// <summary>A keyword or a piece of punctuation, told apart by its text.</summary>
    Symbol,
    Name,
    Literal,
    End,
}

/// <param name="Kind">What sort of token it is.</param>
/// <param name="Text">Its spelling, as error messages quote it.</param>
/// <param name="Line">The line on which it ends.</param>
/// <param name="Value">The number or string, for a literal.</param>
internal readonly record struct Token(TokenKind Kind, string Text, int Line, LuaValue Value = default)
{
    /// <summary>The text of a keyword or punctuation, and null for any other token.</summary>
    public string? Symbol => Kind == TokenKind.Symbol ? Text : null;
}
