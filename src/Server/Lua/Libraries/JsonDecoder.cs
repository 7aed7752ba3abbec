using System.Globalization;
using System.Text;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>
/// <c>cjson.decode</c>. System.Text.Json would not do: this takes any bytes in strings and C's spellings of numbers,
/// and scripts match on its error messages.
/// </summary>
internal ref struct JsonDecoder(Call call, JsonOptions options, ReadOnlySpan<byte> text)
{
    // Tokens go by the names that the error messages use. A bad token goes by what is wrong with it.
    private const string End = "T_END";
    private const string ObjectBegin = "T_OBJ_BEGIN";
    private const string ObjectEnd = "T_OBJ_END";
    private const string ArrayBegin = "T_ARR_BEGIN";
    private const string ArrayEnd = "T_ARR_END";
    private const string Colon = "T_COLON";
    private const string Comma = "T_COMMA";
    private const string Text = "T_STRING";
    private const string Number = "T_NUMBER";
    private const string Boolean = "T_BOOLEAN";
    private const string Null = "T_NULL";
    private const string InvalidNumber = "invalid number";

    private readonly ReadOnlySpan<byte> _text = text;
    private int _position;
    private int _tokenStart;
    private string _token = End;
    private LuaValue _value;

    public static LuaValue Decode(Call call, JsonOptions options)
    {
        LuaString text = call.String(1);
        if (text.Span is [0, _, ..] or [_, 0, ..])
        {
            throw call.Error("JSON parser does not support UTF-16 or UTF-32");
        }

        var decoder = new JsonDecoder(call, options, text.UpToNul);
        decoder.Advance();
        LuaValue value = decoder.ReadValue(depth: 1);
        return decoder.Advance() == End ? value : throw decoder.Unexpected("the end");
    }

    private LuaValue ReadValue(int depth)
    {
        if (_token is not (ObjectBegin or ArrayBegin))
        {
            return _token is Text or Number or Boolean or Null ? _value : throw Unexpected("value");
        }

        if (depth > options.MaxDecodeDepth || !LuaState.HasNativeStack)
        {
            throw call.Error($"Found too many nested data structures ({depth}) at character {_position}");
        }

        bool isObject = _token == ObjectBegin;
        string closing = isObject ? ObjectEnd : ArrayEnd;

        // On the stack while it grows, where the memory limit can see it.
        var table = new LuaTable();
        call.Thread.Push(table);
        for (int index = 1; Advance() != closing; index++)
        {
            if (index > 1)
            {
                Expect(Comma, isObject ? "comma or object end" : "comma or array end");
            }

            LuaValue key = isObject ? Expect(Text, "object key string") : index;
            if (isObject)
            {
                Expect(Colon, "colon");
            }

            table[key] = ReadValue(depth + 1);
        }

        call.Thread.Top--;
        return table;
    }

    private LuaValue Expect(string token, string description)
    {
        LuaValue value = _token == token ? _value : throw Unexpected(description);
        Advance();
        return value;
    }

    private readonly LuaException Unexpected(string expected) =>
        call.Error($"Expected {expected} but found {_token} at character {_tokenStart + 1}");

    private string Advance()
    {
        call.Budget.Spend();
        ReadOnlySpan<byte> rest = _text[_position..].TrimStart(" \t\n\r"u8);
        _tokenStart = _text.Length - rest.Length;
        _position = _tokenStart + (rest.IsEmpty ? 0 : 1);
        return _token = rest.IsEmpty ? End : (char)rest[0] switch
        {
            '{' => ObjectBegin,
            '}' => ObjectEnd,
            '[' => ArrayBegin,
            ']' => ArrayEnd,
            ':' => Colon,
            ',' => Comma,
            '"' => ReadString(),
            '-' or (>= '0' and <= '9') => ReadNumber(rest),
            _ when rest.StartsWith("true"u8) => Literal(Boolean, true, 4),
            _ when rest.StartsWith("false"u8) => Literal(Boolean, false, 5),
            _ when rest.StartsWith("null"u8) => Literal(Null, call.Thread.State.NullPointer, 4),
            '+' when options.DecodesInvalidNumbers => ReadNumber(rest),
            'i' or 'I' or 'n' or 'N' when options.DecodesInvalidNumbers && ReadNumber(rest) == Number => Number,
            _ => "invalid token",
        };
    }

    private string Literal(string token, LuaValue value, int length)
    {
        (_value, _position) = (value, _tokenStart + length);
        return token;
    }

    private string ReadNumber(ReadOnlySpan<byte> rest)
    {
        int length = NumberParser.ParsePrefix(rest, out double number);
        bool isBeyondJson = rest[(rest[0] == '-' ? 1 : 0)..]
            is [> (byte)'9', ..] or [(byte)'0', (byte)'x' or (byte)'X' or (>= (byte)'0' and <= (byte)'9'), ..];
        return length == 0 || (isBeyondJson && !options.DecodesInvalidNumbers)
            ? InvalidNumber
            : Literal(Number, number, length);
    }

    private string ReadString()
    {
        int top = call.Thread.Top;
        ByteBuilder? unescaped = null;
        while (_text[_position..].IndexOfAny("\"\\"u8) is >= 0 and int run)
        {
            ReadOnlySpan<byte> plain = _text.Slice(_position, run);
            _position += run;
            if (_text[_position] == '"')
            {
                unescaped?.Append(plain);
                _value = unescaped?.ToLuaString() ?? call.NewString(plain);
                (call.Thread.Top, _position) = (top, _position + 1);
                return Text;
            }

            (unescaped ??= new ByteBuilder(call.Thread)).Append(plain);
            if (!TryUnescape(unescaped))
            {
                _tokenStart = _position;
                return _text[_position..] is [_, (byte)'u', ..] ? "invalid unicode escape code" : "invalid escape code";
            }
        }

        _tokenStart = _text.Length;
        return "unexpected end of string";
    }

    private bool TryUnescape(ByteBuilder output)
    {
        if (_text[_position..] is [_, byte letter, ..]
            && JsonEncoder.EscapeLetters.IndexOf(letter) is >= 0 and int known)
        {
            output.Append(JsonEncoder.EscapedBytes[known]);
            _position += 2;
            return true;
        }

        // One code unit, or else a surrogate pair.
        if (CodeUnitAt(_position) is not { } first
            || !(Rune.TryCreate(first, out Rune rune)
                || Rune.TryCreate(first, CodeUnitAt(_position + 6) ?? '\0', out rune)))
        {
            return false;
        }

        rune.EncodeToUtf8(output.Extend(rune.Utf8SequenceLength));
        _position += 6 * rune.Utf16SequenceLength;
        return true;
    }

    private readonly char? CodeUnitAt(int offset) =>
        _text[offset..] is [(byte)'\\', (byte)'u', _, _, _, _, ..] escape
        && ushort.TryParse(escape[2..6], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ushort unit)
            ? (char)unit
            : null;
}
