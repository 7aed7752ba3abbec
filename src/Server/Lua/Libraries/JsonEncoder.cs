using System.Buffers;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary><c>cjson.encode</c>. Bytes above ASCII pass through, whether or not they are UTF-8.</summary>
internal readonly struct JsonEncoder(Call call, JsonOptions options, ByteBuilder output)
{
    private static readonly SearchValues<byte> Escaped =
        SearchValues.Create([.. Enumerable.Range(0, ' ').Select(code => (byte)code), .. "\"\\/\x7f"u8]);

    /// <summary>
    /// The bytes that have a short escape. Each is at the index of its letter in <see cref="EscapeLetters"/>.
    /// </summary>
    public static ReadOnlySpan<byte> EscapedBytes => "\"\\/\b\f\n\r\t"u8;

    public static ReadOnlySpan<byte> EscapeLetters => "\"\\/bfnrt"u8;

    public static LuaString Encode(Call call, JsonOptions options)
    {
        var output = new ByteBuilder(call.Thread);
        new JsonEncoder(call, options, output).Write(call[1], depth: 1);
        return output.ToLuaString();
    }

    private void Write(LuaValue value, int depth)
    {
        call.Budget.Spend();
        switch (value.Kind)
        {
            case LuaKind.String:
                WriteString(value.AsString!.Span);
                break;
            case LuaKind.Number:
                WriteNumber(value.Number);
                break;
            case LuaKind.True or LuaKind.False:
                output.Append(value.IsTruthy ? "true"u8 : "false"u8);
                break;
            case LuaKind.Table when depth > options.MaxEncodeDepth || !LuaState.HasNativeStack:
                throw call.Error($"Cannot serialise, excessive nesting ({depth})");
            case LuaKind.Table when ArrayLength(value.AsTable!) is > 0 and long length:
                WriteArray(value.AsTable!, length, depth);
                break;
            case LuaKind.Table:
                WriteObject(value.AsTable!, depth);
                break;
            default:
                output.Append(value.IsNil || value.Reference == call.Thread.State.NullPointer
                    ? "null"u8
                    : throw Unserializable(value, "type not supported"));
                break;
        }
    }

    /// <summary>The largest key of a table whose keys are all positive integers; 0 if it is to be an object.</summary>
    private long ArrayLength(LuaTable table)
    {
        (int count, double largest, bool areIndexes) = KeySummary.Of(table, call.Budget);
        if (!areIndexes || largest > int.MaxValue)
        {
            return 0;
        }

        if (options.SparseRatio > 0 && largest > Math.Max((long)count * options.SparseRatio, options.SafeSparseLength))
        {
            return options.ConvertsSparseArrays ? 0 : throw Unserializable(table, "excessively sparse array");
        }

        return (long)largest;
    }

    private void WriteArray(LuaTable table, long length, int depth)
    {
        for (long i = 1; i <= length; i++)
        {
            output.Append(i == 1 ? '[' : ',');
            Write(table[(int)i], depth + 1);
        }

        output.Append(']');
    }

    private void WriteObject(LuaTable table, int depth)
    {
        output.Append('{');
        int start = output.Length;
        for (int position = 0; table.TryGetNext(ref position, out LuaValue key, out LuaValue value);)
        {
            output.Append(',', output.Length > start ? 1 : 0);
            if (key.IsNumber)
            {
                output.Append('"');
                WriteNumber(key.Number);
                output.Append('"');
            }
            else
            {
                WriteString((key.AsString ?? throw Unserializable(key, "table key must be a number or string")).Span);
            }

            output.Append(':');
            Write(value, depth + 1);
        }

        output.Append('}');
    }

    private void WriteNumber(double number)
    {
        if (!double.IsFinite(number) && !options.EncodesInvalidNumbers)
        {
            throw Unserializable(number, "must not be NaN or Inf");
        }

        Span<byte> buffer = stackalloc byte[NumberFormatter.MaxGeneralLength];
        output.Append(!double.IsFinite(number) && options.InvalidNumbersAreNull ? "null"u8
            : double.IsNaN(number) ? "nan"u8
            : NumberFormatter.General(number, buffer, options.NumberPrecision));
    }

    private void WriteString(ReadOnlySpan<byte> text)
    {
        output.Append('"');
        while (text.IndexOfAny(Escaped) is >= 0 and int special)
        {
            output.Append(text[..special]);
            output.Append('\\');
            if (EscapedBytes.IndexOf(text[special]) is >= 0 and int known)
            {
                output.Append(EscapeLetters[known]);
            }
            else
            {
                output.Append("u00"u8);
                Convert.TryToHexStringLower(text.Slice(special, 1), output.Extend(2), out _);
            }

            text = text[(special + 1)..];
        }

        output.Append(text);
        output.Append('"');
    }

    private LuaException Unserializable(LuaValue value, string reason) =>
        call.Error($"Cannot serialise {value.TypeName}: {reason}");
}
