using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using RespLru.Hashing;
using RespLru.Text;

namespace RespLru.Values.Json;

/// <summary>A value that is in no document yet.</summary>
/// <param name="Node">The value.</param>
/// <param name="Depth">How many containers nest in it.</param>
internal readonly record struct ParsedJson(JsonNode Node, int Depth)
{
    public int CodedBytes => Node.Bytes.Length;
}

/// <summary>Turns JSON text into a coded value, so that bad text is refused before any document is touched.</summary>
internal ref struct JsonParser
{
    private readonly ReadOnlySpan<byte> _text;
    private readonly FloatPrecision _precision;
    private readonly JsonBuffer _coded;
    private Utf8JsonReader _reader;
    private List<ulong>? _nameHashes;
    private int _depth;

    private JsonParser(ReadOnlySpan<byte> text, FloatPrecision precision)
    {
        _text = text;
        _precision = precision;
        _coded = new JsonBuffer(text.Length + 16);
        _reader = new Utf8JsonReader(text, new JsonReaderOptions { MaxDepth = JsonValue.MaxDepth + 1 });
    }

    /// <exception cref="DocumentException">The text is not one JSON value, or nests too deeply.</exception>
    public static ParsedJson Parse(ReadOnlySpan<byte> text, FloatPrecision precision = FloatPrecision.AsGiven)
    {
        if (!Utf8.IsValid(text))
        {
            string cause = text is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] ? ": the text is UTF-16" : "";
            throw new DocumentException("Couldn't parse as UTF-8 string" + cause);
        }

        ReadOnlySpan<byte> mark = Encoding.UTF8.Preamble;
        return new JsonParser(text.StartsWith(mark) ? text[mark.Length..] : text, precision).ReadAll();
    }

    private ParsedJson ReadAll()
    {
        bool isWhole = false;
        try
        {
            _reader.Read();
            ReadValue();
            isWhole = true;
            _reader.Read();
            return new ParsedJson(_coded.NodeAt(0), _depth);
        }
        catch (JsonException error)
        {
            long line = error.LineNumber ?? 0;
            long column = error.BytePositionInLine ?? 0;
            bool isAtEnd = line == _text.Count((byte)'\n')
                && column >= _text.Length - _text.LastIndexOf((byte)'\n') - 1;
            throw isAtEnd
                ? Error("EOF while parsing a value", line, column)
                : Error(isWhole ? "trailing characters" : "expected value", line, column + 1);
        }
    }

    private void ReadValue()
    {
        switch (_reader.TokenType)
        {
            case JsonTokenType.StartArray or JsonTokenType.StartObject:
                ReadContainer(_reader.TokenType == JsonTokenType.StartObject);
                break;
            case JsonTokenType.String:
                _coded.WriteString(Unescaped());
                break;
            case JsonTokenType.Number:
                _coded.WriteNumber(JsonNumber.TryParse(_reader.ValueSpan, out JsonNumber number)
                    ? number
                    : throw ErrorAtToken("number out of range"));
                break;
            case JsonTokenType.Null:
                _coded.Write(JsonTag.Null);
                break;
            default:
                _coded.Write(_reader.GetBoolean() ? JsonTag.True : JsonTag.False);
                break;
        }
    }

    private void ReadContainer(bool isObject)
    {
        _depth = Math.Max(_depth, _reader.CurrentDepth + 1);
        if (_depth > JsonValue.MaxDepth)
        {
            throw ErrorAtToken("recursion limit exceeded");
        }

        int start = _coded.Length;
        int count = 0;
        _coded.Extend(JsonCoding.ParsedHeaderBytes);
        for (; _reader.Read() && _reader.TokenType is not (JsonTokenType.EndArray or JsonTokenType.EndObject); count++)
        {
            if (isObject)
            {
                _coded.WriteString(Unescaped());
                _reader.Read();
            }

            ReadValue();
        }

        WriteHeader(start, isObject, count);
        if (isObject && count > 1 && MayRepeatAName(_coded.NodeAt(start)))
        {
            DropRepeats(start);
        }
        else if (!isObject && _precision != FloatPrecision.AsGiven)
        {
            RoundIfFloats(start);
        }
    }

    private readonly void WriteHeader(int start, bool isObject, int count)
    {
        Span<byte> container = _coded.Written[start..];
        container[0] = (byte)(isObject ? JsonTag.ParsedObject : JsonTag.ParsedArray);
        BinaryPrimitives.WriteInt32LittleEndian(container[1..], container.Length - JsonCoding.ParsedHeaderBytes);
        BinaryPrimitives.WriteInt32LittleEndian(container[5..], count);
    }

    private bool MayRepeatAName(JsonNode container)
    {
        List<ulong> hashes = _nameHashes ??= [];
        hashes.Clear();
        for (JsonChildren members = container.Children(); members.MoveNext();)
        {
            hashes.Add(SipHash.Shared.Hash(members.Name));
        }

        Span<ulong> sorted = CollectionsMarshal.AsSpan(hashes);
        sorted.Sort();
        for (int i = 1; i < sorted.Length; i++)
        {
            if (sorted[i] == sorted[i - 1])
            {
                return true;
            }
        }

        return false;
    }

    // A repeated name keeps its first position and its last value.
    private readonly void DropRepeats(int start)
    {
        OrderedDictionary<byte[], JsonNode> kept = new(ByteStringComparer.Instance);
        for (JsonChildren members = new JsonNode(_coded.Written[start..].ToArray()).Children(); members.MoveNext();)
        {
            kept[members.Name.ToArray()] = members.Current;
        }

        _coded.Length = start + JsonCoding.ParsedHeaderBytes;
        foreach ((byte[] name, JsonNode value) in kept)
        {
            _coded.WriteString(name);
            _coded.Write(value.Bytes);
        }

        WriteHeader(start, isObject: true, kept.Count);
    }

    private readonly void RoundIfFloats(int start)
    {
        List<double> numbers = [];
        bool hasDouble = false;
        for (JsonChildren elements = _coded.NodeAt(start).Children(); elements.MoveNext();)
        {
            if (!elements.Current.IsNumeric)
            {
                return;
            }

            hasDouble |= elements.Current.Kind == JsonKind.Number;
            numbers.Add(elements.Current.Number.Real);
        }

        if (hasDouble)
        {
            _coded.Length = start + JsonCoding.ParsedHeaderBytes;
            foreach (double number in numbers)
            {
                _coded.WriteNumber(JsonNumber.OfDouble(_precision.Round(number)));
            }

            WriteHeader(start, isObject: false, numbers.Count);
        }
    }

    private readonly ReadOnlySpan<byte> Unescaped()
    {
        if (!_reader.ValueIsEscaped)
        {
            return _reader.ValueSpan;
        }

        try
        {
            byte[] text = GC.AllocateUninitializedArray<byte>(_reader.ValueSpan.Length);
            return text.AsSpan(0, _reader.CopyString(text));
        }
        catch (InvalidOperationException)
        {
            throw ErrorAtToken("lone surrogate in hex escape");
        }
    }

    private readonly DocumentException ErrorAtToken(string what)
    {
        ReadOnlySpan<byte> read = _text[..(int)_reader.BytesConsumed];
        return Error(what, read.Count((byte)'\n'), read.Length - read.LastIndexOf((byte)'\n') - 1);
    }

    private static DocumentException Error(string what, long linesBefore, long column) =>
        new(FormattableString.Invariant($"{what} at line {linesBefore + 1} column {column}"));
}
