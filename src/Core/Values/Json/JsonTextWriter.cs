using System.Buffers;

namespace RespLru.Values.Json;

/// <summary>Writes values as JSON text, and can pause in the middle of one.</summary>
/// <remarks>
/// <c>Utf8JsonWriter</c> would not do: JSON.GET indents with any strings, and RedisJSON escapes only what it must.
/// </remarks>
internal sealed class JsonTextWriter(IJsonOutput output)
{
    private static readonly SearchValues<byte> Escaped =
        SearchValues.Create([.. Enumerable.Range(0, ' ').Select(control => (byte)control), (byte)'"', (byte)'\\']);

    // The containers that Continue is in, outermost first.
    private JsonChildren[] _open = [];
    private int _openCount;
    private int _level;
    private bool _isFirstEntry;

    public byte[] Indent { get; set; } = [];

    public byte[] Newline { get; set; } = [];

    /// <summary>What follows the colon after a name.</summary>
    public byte[] Space { get; set; } = [];

    public static byte[] TextOf(JsonNode value)
    {
        var text = new JsonBuffer();
        new JsonTextWriter(text).Write(value);
        return text.Written.ToArray();
    }

    public void Write(JsonNode value)
    {
        Begin(value);
        Continue(long.MaxValue);
    }

    /// <summary>Writes a scalar, or starts a container for <see cref="Continue"/> to finish.</summary>
    public void Begin(JsonNode value)
    {
        switch (value.Kind)
        {
            case JsonKind.Null:
                output.Write("null"u8);
                break;
            case JsonKind.Boolean:
                output.Write(value.Tag == JsonTag.True ? "true"u8 : "false"u8);
                break;
            case JsonKind.Integer or JsonKind.Number:
                Write(value.Number);
                break;
            case JsonKind.String:
                WriteString(value.Text);
                break;
            default:
                if (_openCount == _open.Length)
                {
                    Array.Resize(ref _open, (2 * _openCount) + 2);
                }

                _open[_openCount++] = value.Children();
                Open(value.IsObject);
                break;
        }
    }

    /// <summary>Writes up to so many entries, and tells whether more remain.</summary>
    public bool Continue(long entries)
    {
        for (; _openCount > 0 && entries > 0; entries--)
        {
            ref JsonChildren children = ref _open[_openCount - 1];
            if (!children.MoveNext())
            {
                _openCount--;
                Close(children.IsObject);
                continue;
            }

            if (children.IsObject)
            {
                NextMember(children.Name);
            }
            else
            {
                NextElement();
            }

            Begin(children.Current);
        }

        return _openCount > 0;
    }

    public void Open(bool isObject)
    {
        output.Write(isObject ? "{"u8 : "["u8);
        _level++;
        _isFirstEntry = true;
    }

    public void NextElement()
    {
        if (!_isFirstEntry)
        {
            output.Write(","u8);
        }

        _isFirstEntry = false;
        BreakLine();
    }

    public void NextMember(ReadOnlySpan<byte> name)
    {
        NextElement();
        WriteString(name);
        output.Write(":"u8);
        if (Space.Length > 0)
        {
            output.Write(Space);
        }
    }

    public void Close(bool isObject)
    {
        _level--;
        if (!_isFirstEntry)
        {
            BreakLine();
        }

        _isFirstEntry = false;
        output.Write(isObject ? "}"u8 : "]"u8);
    }

    public void Write(JsonNumber number) => output.Write(number.Format(stackalloc byte[JsonNumber.MaxTextLength]));

    public void WriteString(ReadOnlySpan<byte> text)
    {
        output.Write("\""u8);
        for (int next; (next = text.IndexOfAny(Escaped)) >= 0; text = text[(next + 1)..])
        {
            output.Write(text[..next]);
            WriteEscape(text[next]);
        }

        output.Write(text);
        output.Write("\""u8);
    }

    private void WriteEscape(byte character)
    {
        ReadOnlySpan<byte> hex = "0123456789abcdef"u8;
        if ("\"\\\b\f\n\r\t"u8.IndexOf(character) is >= 0 and var known)
        {
            output.Write([(byte)'\\', "\"\\bfnrt"u8[known]]);
        }
        else
        {
            output.Write("\\u00"u8);
            output.Write([hex[character >> 4], hex[character & 15]]);
        }
    }

    private void BreakLine()
    {
        if (Newline.Length > 0)
        {
            output.Write(Newline);
        }

        for (int i = 0; Indent.Length > 0 && i < _level; i++)
        {
            output.Write(Indent);
        }
    }
}
