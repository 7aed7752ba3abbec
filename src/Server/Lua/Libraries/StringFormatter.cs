using System.Text;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary><c>string.format</c>: the part of C's <c>printf</c> that Lua allows, and <c>%q</c>.</summary>
internal static class StringFormatter
{
    private const int MaxFlags = 5;
    private const int NoPrecision = -1;

    /// <summary>From this length on, a plain <c>%s</c> keeps the whole string, NUL bytes and all.</summary>
    private const int VerbatimLength = 100;

    public static int Format(Call call)
    {
        ReadOnlySpan<byte> format = call.String(1).Span;
        var output = new ByteBuilder(call.Thread);
        int position = 1;
        while (format.IndexOf((byte)'%') is >= 0 and int percent)
        {
            output.Append(format[..percent]);
            format = format[(percent + 1)..];
            if (format is [(byte)'%', ..])
            {
                output.Append('%');
                format = format[1..];
            }
            else if (++position > call.Count)
            {
                throw call.BadArgument(position, "no value");
            }
            else
            {
                Append(call, position, ReadSpecifier(call, ref format), output);
            }
        }

        output.Append(format);
        return call.Return(output.ToLuaString());
    }

    private static Specifier ReadSpecifier(Call call, ref ReadOnlySpan<byte> format)
    {
        ReadOnlySpan<byte> flags = format[..^format.TrimStart("-+ #0"u8).Length];
        format = flags.Length <= MaxFlags
            ? format[flags.Length..]
            : throw call.Error("invalid format (repeated flags)");
        int width = ReadTwoDigits(ref format);
        int precision = NoPrecision;
        if (format is [(byte)'.', ..])
        {
            format = format[1..];
            precision = ReadTwoDigits(ref format);
        }

        char conversion = format.IsEmpty ? '\0' : (char)format[0];
        format = format.IsEmpty ? format : format[1..];
        return char.IsAsciiDigit(conversion)
            ? throw call.Error("invalid format (width or precision too long)")
            : new Specifier(flags, width, precision, conversion);
    }

    private static int ReadTwoDigits(ref ReadOnlySpan<byte> format)
    {
        int value = 0;
        for (int digits = 0; digits < 2 && format is [>= (byte)'0' and <= (byte)'9', ..]; digits++)
        {
            value = (value * 10) + (format[0] - '0');
            format = format[1..];
        }

        return value;
    }

    private static void Append(Call call, int position, Specifier specifier, ByteBuilder output)
    {
        switch (specifier.Conversion)
        {
            case 'd' or 'i':
                long signed = call.Integer(position);
                AppendInteger(specifier, specifier.Sign(signed < 0), (ulong)Int128.Abs(signed), output);
                break;
            case 'u' or 'o' or 'x' or 'X':
                AppendInteger(specifier, [], Truncation.ToUnsigned(call.Number(position)), output);
                break;
            case 'e' or 'E' or 'f' or 'g' or 'G':
                AppendFloat(specifier, call.Number(position), output);
                break;
            case 'c':
                byte code = (byte)call.Integer(position);
                int width = code != 0 ? specifier.Width : specifier.Has('-') ? 0 : specifier.Width - 1;
                Pad(specifier with { Width = width }, [], code == 0 ? [] : [code], mayZeroFill: false, output);
                break;
            case 's':
                LuaString text = call.String(position);
                bool isCut = specifier.Precision != NoPrecision;
                ReadOnlySpan<byte> shown = !isCut && text.Length >= VerbatimLength ? text.Span : text.UpToNul;
                shown = isCut ? shown[..Math.Min(shown.Length, specifier.Precision)] : shown;
                Pad(specifier, [], shown, mayZeroFill: false, output);
                break;
            case 'q':
                AppendQuoted(call.String(position).Span, output);
                break;
            default:
                throw call.Error($"invalid option '%{specifier.Conversion.ToString().Trim('\0')}' to 'format'");
        }
    }

    private static void AppendInteger(Specifier specifier, ReadOnlySpan<byte> prefix, ulong value, ByteBuilder output)
    {
        uint radix = specifier.Conversion switch { 'o' => 8, 'x' or 'X' => 16, _ => 10 };
        bool alternate = specifier.Has('#');
        ReadOnlySpan<byte> alphabet = specifier.Conversion == 'X' ? "0123456789ABCDEF"u8 : "0123456789abcdef"u8;
        Span<byte> digits = stackalloc byte[128];
        digits.Fill((byte)'0');
        int count = 0;
        for (ulong rest = value; rest != 0; rest /= radix)
        {
            digits[^++count] = alphabet[(int)(rest % radix)];
        }

        count += alternate && radix == 8 ? 1 : 0;
        count = Math.Max(count, specifier.Precision == NoPrecision ? 1 : specifier.Precision);
        if (alternate && radix == 16 && value != 0)
        {
            prefix = specifier.Conversion == 'X' ? "0X"u8 : "0x"u8;
        }

        Pad(specifier, prefix, digits[^count..], specifier.Precision == NoPrecision, output);
    }

    private static void AppendFloat(Specifier specifier, double value, ByteBuilder output)
    {
        Span<byte> text = stackalloc byte[NumberFormatter.MaxLength];
        int precision = specifier.Precision == NoPrecision ? 6 : specifier.Precision;
        char style = char.ToLowerInvariant(specifier.Conversion);
        text = text[..NumberFormatter.Magnitude(value, style, precision, specifier.Has('#'), text)];
        if (style != specifier.Conversion)
        {
            Ascii.ToUpperInPlace(text, out _);
        }

        Pad(specifier, specifier.Sign(double.IsNegative(value)), text, double.IsFinite(value), output);
    }

    private static void Pad(
        Specifier specifier, ReadOnlySpan<byte> prefix, ReadOnlySpan<byte> body, bool mayZeroFill, ByteBuilder output)
    {
        int padding = specifier.Width - prefix.Length - body.Length;
        bool after = specifier.Has('-');
        bool zeros = mayZeroFill && !after && specifier.Has('0');
        output.Append(' ', after || zeros ? 0 : padding);
        output.Append(prefix);
        output.Append('0', zeros ? padding : 0);
        output.Append(body);
        output.Append(' ', after ? padding : 0);
    }

    private static void AppendQuoted(ReadOnlySpan<byte> text, ByteBuilder output)
    {
        output.Append('"');
        foreach (byte next in text)
        {
            output.Append((char)next switch
            {
                '"' or '\\' or '\n' => [(byte)'\\', next],
                '\r' => "\\r"u8,
                '\0' => "\\000"u8,
                _ => [next],
            });
        }

        output.Append('"');
    }

    private readonly ref struct Specifier(ReadOnlySpan<byte> flags, int width, int precision, char conversion)
    {
        private readonly ReadOnlySpan<byte> _flags = flags;

        public int Width { get; init; } = width;

        public int Precision { get; } = precision;

        public char Conversion { get; } = conversion;

        public bool Has(char flag) => _flags.Contains((byte)flag);

        public ReadOnlySpan<byte> Sign(bool negative) => negative ? "-"u8 : Has('+') ? "+"u8 : Has(' ') ? " "u8 : [];
    }
}
