using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

/// <summary>Compiles Lua 5.1 source: to tokens, to a syntax tree, to instructions for the register machine.</summary>
internal static class LuaCompiler
{
    /// <exception cref="LuaException">The source has a syntax error.</exception>
    public static Prototype Compile(ReadOnlyMemory<byte> source, ChunkName chunk, Budget budget)
    {
        budget.Reserve(source.Length);
        var tokens = new TokenStream(source, chunk, budget);
        var scope = new FunctionScope(null, 0, tokens) { IsVararg = true };
        Block body = new StatementParser(tokens, scope).ParseBlock();
        return tokens.Current.Kind == TokenKind.End
            ? StatementCompiler.Compile(new FunctionExpression(scope, body), null, chunk)
            : throw tokens.Error("'<eof>' expected");
    }
}
