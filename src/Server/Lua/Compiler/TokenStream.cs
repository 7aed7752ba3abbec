using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

/// <summary>The parser's position among the tokens, and the errors that point at it.</summary>
internal sealed class TokenStream
{
    public const string TooDeep = "chunk has too many syntax levels";

    private const int MaxNesting = 198;

    /// <summary>About what a token costs by the time that it is a syntax node and then an instruction.</summary>
    private const int BytesPerToken = 192;

    private readonly Lexer _lexer;
    private readonly Budget _budget;
    private Token? _following;
    private int _nesting;
    private long _treeBytes;

    public TokenStream(ReadOnlyMemory<byte> source, ChunkName chunk, Budget budget)
    {
        _lexer = new Lexer(source, chunk);
        _budget = budget;
        Chunk = chunk;
        Current = _lexer.Next();
    }

    public ChunkName Chunk { get; }

    public Token Current { get; private set; }

    public Token Following => _following ??= _lexer.Next();

    /// <summary>The line of the last token taken.</summary>
    public int LastLine { get; private set; } = 1;

    public Token Take()
    {
        // The syntax tree is out of a census's sight, so it is held to the limit by itself.
        _budget.Spend();
        if ((_treeBytes += BytesPerToken) > _budget.LimitBytes)
        {
            throw new ScriptAbortedException(Budget.OutOfMemory);
        }

        Token taken = Current;
        LastLine = taken.Line;
        Current = Following;
        _following = null;
        return taken;
    }

    public bool TryTake(string symbol)
    {
        bool found = Current.Symbol == symbol;
        if (found)
        {
            Take();
        }

        return found;
    }

    public void Take(string symbol)
    {
        if (!TryTake(symbol))
        {
            throw Error($"'{symbol}' expected");
        }
    }

    public void TakeClosing(string closing, string opening, int openingLine)
    {
        if (Current.Symbol != closing && Current.Line != openingLine)
        {
            throw Error($"'{closing}' expected (to close '{opening}' at line {openingLine})");
        }

        Take(closing);
    }

    public string TakeName() => Current.Kind == TokenKind.Name ? Take().Text : throw Error("'<name>' expected");

    public void Nest()
    {
        if (++_nesting > MaxNesting || !LuaState.HasNativeStack)
        {
            throw LimitError(TooDeep);
        }
    }

    public void Unnest() => _nesting--;

    public LuaException Error(string message) =>
        LimitError(Current.Text == "char(0)" ? message : $"{message} near '{Current.Text}'");

    public LuaException LimitError(string message) => new(Chunk.InSyntaxError(Current.Line) + message);
}
