using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.Unicode;

namespace RespLru.Values.Json.Paths;

/// <summary>Parses JSONPath and the older dotted paths, by recursive descent.</summary>
internal ref struct PathParser
{
    public const int MaxLength = 64 * 1024;

    // Together with a document's depth, these bound the stack that a search needs.
    private const int MaxFilterNesting = 4;
    private const int MaxConditionNesting = 32;
    private const int QuotedBytes = 64;

    private static readonly SearchValues<byte> NameEnds = SearchValues.Create(
        [.. Enumerable.Range(0, ' ' + 1).Select(blank => (byte)blank), .. ".,[]()*?@'\"<>=!&|\\"u8]);

    private static readonly SearchValues<byte> NumberParts = SearchValues.Create("0123456789+-.eE"u8);
    private static readonly Selector[] Wildcard = [new FilterSelector(null)];

    private readonly ReadOnlySpan<byte> _text;
    private int _next;
    private int _filters;
    private int _conditions;

    private PathParser(ReadOnlySpan<byte> text) => _text = text;

    private readonly ReadOnlySpan<byte> Rest => _text[_next..];

    /// <exception cref="DocumentException">It is not a path, or is past a limit.</exception>
    public static JsonPath Parse(ReadOnlySpan<byte> text) =>
        text.Length > MaxLength ? throw new DocumentException($"ERR a path may have at most {MaxLength} bytes")
        : !Utf8.IsValid(text) ? throw new DocumentException("Couldn't parse as UTF-8 string")
        : text is [(byte)'.'] ? JsonPath.LegacyRoot
        : new PathParser(text).ReadPath();

    private JsonPath ReadPath()
    {
        // "$a" is an older path to the member of that name.
        bool isLegacy = _text is not ([(byte)'$'] or [(byte)'$', (byte)'.' or (byte)'[', ..]);
        _next = isLegacy ? 0 : 1;
        List<PathStep> steps = [];
        if (isLegacy && _text is not [(byte)'.' or (byte)'[', ..])
        {
            steps.Add(new PathStep(false, ReadDotted()));
        }

        ReadSteps(steps);
        SkipBlanks();
        return Rest.IsEmpty ? new JsonPath([.. steps], isLegacy) : throw Expected("'.', '[', the end of the path");
    }

    private void ReadSteps(List<PathStep> steps)
    {
        while (Rest is [(byte)'.' or (byte)'[', ..])
        {
            bool isRecursive = Take(".."u8);
            _ = isRecursive || Take("."u8);
            steps.Add(new PathStep(isRecursive, Take("["u8) ? ReadBracketed() : ReadDotted()));
        }
    }

    private Selector[] ReadDotted()
    {
        if (Take("*"u8))
        {
            return Wildcard;
        }

        ReadOnlySpan<byte> name = TakeUpTo(Rest.IndexOfAny(NameEnds));
        return name.IsEmpty ? throw Expected("a name, '*', '['") : [new NameSelector(name.ToArray())];
    }

    private Selector[] ReadBracketed()
    {
        List<Selector> selectors = [];
        do
        {
            selectors.Add(ReadSelector());
        }
        while (TakeToken(","u8));

        return TakeToken("]"u8) ? [.. selectors] : throw Expected("',', ']'");
    }

    private Selector ReadSelector()
    {
        if (TakeToken("*"u8))
        {
            return Wildcard[0];
        }

        if (TakeToken("?"u8))
        {
            Nest(ref _filters, MaxFilterNesting, "filters");
            Condition condition = ReadJunction(needsAll: false);
            _filters--;
            return new FilterSelector(condition);
        }

        if (ReadQuoted() is { } name)
        {
            return new NameSelector(name);
        }

        long? start = ReadInteger();
        if (!TakeToken(":"u8))
        {
            return new IndexSelector(start ?? throw Expected("an index, a slice, a quoted name, '*', '?'"));
        }

        long? end = ReadInteger();
        long step = (TakeToken(":"u8) ? ReadInteger() : null) ?? 1;
        return step > 0 ? new SliceSelector(start ?? 0, end ?? long.MaxValue, step) : throw Expected("a step above 0");
    }

    // && binds more tightly than ||.
    private Condition ReadJunction(bool needsAll)
    {
        List<Condition> parts = [];
        do
        {
            parts.Add(needsAll ? ReadCondition() : ReadJunction(needsAll: true));
        }
        while (TakeToken(needsAll ? "&&"u8 : "||"u8));

        return parts.Count == 1 ? parts[0] : new Junction(needsAll, parts);
    }

    private Condition ReadCondition()
    {
        Nest(ref _conditions, MaxConditionNesting, "conditions");
        Condition condition;
        if (TakeToken("!"u8))
        {
            condition = new Negation(ReadCondition());
        }
        else if (TakeToken("("u8))
        {
            condition = ReadJunction(needsAll: false);
            _ = TakeToken(")"u8) ? true : throw Expected("a comparison, '&&', '||', ')'");
        }
        else
        {
            Operand left = ReadOperand();
            condition = ReadRelation() is { } relation ? new Comparison(left, relation, ReadOperand())
                : left.Literal is null ? new Existence(left)
                : throw Expected("a comparison");
        }

        _conditions--;
        return condition;
    }

    private Relation? ReadRelation() =>
        TakeToken("=="u8) ? Relation.Equal
        : Take("!="u8) ? Relation.NotEqual
        : Take("=~"u8) ? Relation.Matches
        : Take("<="u8) ? Relation.LessOrEqual
        : Take(">="u8) ? Relation.GreaterOrEqual
        : Take("<"u8) ? Relation.Less
        : Take(">"u8) ? Relation.Greater
        : null;

    private Operand ReadOperand()
    {
        bool isFromRoot = TakeToken("$"u8);
        if (isFromRoot || Take("@"u8))
        {
            List<PathStep> steps = [];
            ReadSteps(steps);
            return new Operand(null, isFromRoot, [.. steps]);
        }

        JsonNode literal =
            ReadQuoted() is { } text ? JsonNode.OfString(text)
            : Take("true"u8) ? JsonNode.Of(true)
            : Take("false"u8) ? JsonNode.Of(false)
            : Take("null"u8) ? new JsonNode([(byte)JsonTag.Null])
            : JsonNumber.TryParse(TakeUpTo(Rest.IndexOfAnyExcept(NumberParts)), out JsonNumber number)
                ? JsonNode.Of(number)
            : throw Expected("'@', '$', a number, a string, true, false, null");
        return new Operand(literal, false, []);
    }

    // A backslash escapes only itself and quotes, so a regular expression keeps its own.
    private byte[]? ReadQuoted()
    {
        SkipBlanks();
        if (Rest is not [(byte)'"' or (byte)'\'', ..])
        {
            return null;
        }

        byte quote = _text[_next++];
        List<byte> text = [];
        while (!Take([quote]))
        {
            _next += Rest is [(byte)'\\', (byte)'\\' or (byte)'"' or (byte)'\'', ..] ? 1 : 0;
            text.Add(Rest.IsEmpty ? throw Expected("a closing quote") : _text[_next++]);
        }

        return [.. text];
    }

    private long? ReadInteger()
    {
        SkipBlanks();
        bool found = Utf8Parser.TryParse(Rest, out long value, out int length);
        _next += length;
        return found ? value : null;
    }

    private ReadOnlySpan<byte> TakeUpTo(int end)
    {
        ReadOnlySpan<byte> taken = end < 0 ? Rest : Rest[..end];
        _next += taken.Length;
        return taken;
    }

    private bool Take(scoped ReadOnlySpan<byte> expected)
    {
        bool found = Rest.StartsWith(expected);
        _next += found ? expected.Length : 0;
        return found;
    }

    private bool TakeToken(scoped ReadOnlySpan<byte> expected)
    {
        SkipBlanks();
        return Take(expected);
    }

    private void SkipBlanks() => TakeUpTo(Rest.IndexOfAnyExcept(" \t\r\n"u8));

    private static void Nest(ref int depth, int limit, string what)
    {
        if (++depth > limit)
        {
            throw new DocumentException($"ERR a path may nest at most {limit} {what}");
        }
    }

    private readonly DocumentException Expected(string choices)
    {
        string before = Encoding.Latin1.GetString(_text[Math.Max(0, _next - QuotedBytes).._next]);
        string after = Encoding.Latin1.GetString(Rest[..Math.Min(Rest.Length, QuotedBytes)]);
        return new DocumentException($"Error occurred on position {_next + 1}, \"{before} ---->>>> {after}\", "
            + $"expected one of the following: {choices}.");
    }
}
