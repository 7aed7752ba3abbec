using System.Text;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

/// <summary>Splits source into tokens, by section 2.1 of the Lua 5.1 manual.</summary>
internal sealed class Lexer(ReadOnlyMemory<byte> source, ChunkName chunk)
{
    private const int EndOfSource = -1;
    private const string EndText = "<eof>";

    /// <summary>A string is quoted in an error message only up to this length.</summary>
    private const int MaxQuotedBytes = 1024;

    private readonly List<byte> _string = [];
    private int _position;
    private int _line = 1;

    private int Current => Peek(0);

    public Token Next()
    {
        SkipSpaceAndComments();
        int start = _position;
        switch (Current)
        {
            case EndOfSource:
                return new Token(TokenKind.End, EndText, _line);
            case '"' or '\'':
                return ReadQuotedString();
            case '[' when LongBracketLevel() is >= 0 and int level:
                ReadLongBracket(level, "string");
                return StringToken(TextFrom(start, MaxQuotedBytes));
            case '[' when Peek(1) == '=':
                throw Error("invalid long string delimiter", "[" + new string('=', EqualsSignsAhead()));
            case (>= '0' and <= '9') or '.' when IsDigit(Current) || IsDigit(Peek(1)):
                return ReadNumber();
            case int letter when IsNamePart(letter):
                SkipWhile(IsNamePart);
                string word = TextFrom(start);
                return new Token(IsKeyword(word) ? TokenKind.Symbol : TokenKind.Name, word, _line);
            case < ' ' or 127:
                return new Token(TokenKind.Symbol, $"char({source.Span[_position++]})", _line);
            default:
                _position += (Current, Peek(1), Peek(2)) switch
                {
                    ('.', '.', '.') => 3,
                    ('.', '.', _) or ('=' or '~' or '<' or '>', '=', _) => 2,
                    _ => 1,
                };
                return new Token(TokenKind.Symbol, TextFrom(start), _line);
        }
    }

    private static bool IsKeyword(string word) => word is "and" or "break" or "do" or "else" or "elseif" or "end"
        or "false" or "for" or "function" or "if" or "in" or "local" or "nil" or "not" or "or" or "repeat"
        or "return" or "then" or "true" or "until" or "while";

    private static bool IsDigit(int c) => c is >= '0' and <= '9';

    private static bool IsNamePart(int c) => c == '_' || char.IsAsciiLetterOrDigit((char)c);

    private static bool IsNewline(int c) => c is '\n' or '\r';

    private int Peek(int ahead) => _position + ahead < source.Length ? source.Span[_position + ahead] : EndOfSource;

    private string TextFrom(int start, int maxLength = int.MaxValue) =>
        Encoding.Latin1.GetString(source.Span.Slice(start, Math.Min(_position - start, maxLength)));

    private LuaException Error(string message, string near) =>
        new($"{chunk.InSyntaxError(_line)}{message} near '{near}'");

    private void SkipWhile(Func<int, bool> belongs)
    {
        while (Current != EndOfSource && belongs(Current))
        {
            _position++;
        }
    }

    /// <summary>Skips LF, CR, CRLF or LFCR, each of which ends one line.</summary>
    private void SkipNewline()
    {
        _position += IsNewline(Peek(1)) && Peek(1) != Current ? 2 : 1;
        _line++;
    }

    private void SkipSpaceAndComments()
    {
        while (true)
        {
            if (IsNewline(Current))
            {
                SkipNewline();
            }
            else if (Current is ' ' or '\t' or '\v' or '\f')
            {
                _position++;
            }
            else if (Current == '-' && Peek(1) == '-')
            {
                _position += 2;
                if (Current == '[' && LongBracketLevel() is >= 0 and int level)
                {
                    ReadLongBracket(level, "comment");
                }
                else
                {
                    SkipWhile(static c => !IsNewline(c));
                }
            }
            else
            {
                return;
            }
        }
    }

    private Token ReadNumber()
    {
        ReadOnlySpan<byte> numeral = Numeral.AtStartOf(source.Span[_position..]);
        _position += numeral.Length;
        string text = Encoding.Latin1.GetString(numeral);
        return NumberParser.TryParse(numeral, out double number)
            ? new Token(TokenKind.Literal, text, _line, number)
            : throw Error("malformed number", text);
    }

    private Token ReadQuotedString()
    {
        char quote = (char)source.Span[_position++];
        _string.Clear();
        while (Current != quote)
        {
            if (Current == EndOfSource || IsNewline(Current))
            {
                throw Error("unfinished string", Current == EndOfSource ? EndText : QuotedSoFar(quote));
            }

            byte next = source.Span[_position++];
            if (next != '\\')
            {
                _string.Add(next);
            }
            else if (Current != EndOfSource)
            {
                _string.Add(ReadEscape(quote));
            }
        }

        _position++;
        return StringToken(QuotedSoFar(quote) + quote);
    }

    private byte ReadEscape(char quote)
    {
        if (IsNewline(Current))
        {
            SkipNewline();
            return (byte)'\n';
        }

        if (!IsDigit(Current))
        {
            byte letter = source.Span[_position++];
            return "abfnrtv"u8.IndexOf(letter) is >= 0 and int known ? "\a\b\f\n\r\t\v"u8[known] : letter;
        }

        int code = 0;
        for (int digits = 0; digits < 3 && IsDigit(Current); digits++)
        {
            code = (code * 10) + (source.Span[_position++] - '0');
        }

        return code <= byte.MaxValue ? (byte)code : throw Error("escape sequence too large", QuotedSoFar(quote));
    }

    private string QuotedSoFar(char quote) => quote + Encoding.Latin1.GetString([.. _string.Take(MaxQuotedBytes)]);

    private Token StringToken(string text) => new(TokenKind.Literal, text, _line, new LuaString(_string.ToArray()));

    private int EqualsSignsAhead()
    {
        int count = 0;
        while (Peek(count + 1) == '=')
        {
            count++;
        }

        return count;
    }

    /// <summary>At a bracket: the number of equals signs between it and a second like it, or -1.</summary>
    private int LongBracketLevel() => EqualsSignsAhead() is int level && Peek(level + 1) == Current ? level : -1;

    private void ReadLongBracket(int level, string what)
    {
        _position += level + 2;
        _string.Clear();
        if (IsNewline(Current))
        {
            SkipNewline();
        }

        while (Current != ']' || LongBracketLevel() != level)
        {
            if (Current == EndOfSource)
            {
                throw Error($"unfinished long {what}", EndText);
            }

            if (level == 0 && Current == '[' && Peek(1) == '[')
            {
                throw Error("nesting of [[...]] is deprecated", "[");
            }

            if (IsNewline(Current))
            {
                SkipNewline();
                _string.Add((byte)'\n');
            }
            else
            {
                _string.Add(source.Span[_position++]);
            }
        }

        _position += level + 2;
    }
}
