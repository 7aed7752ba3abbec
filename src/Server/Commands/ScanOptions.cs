using System.Buffers.Text;
using RespLru.Engine;
using RespLru.Text;
using RespLru.Values;

namespace RespLru.Commands;

/// <summary>The arguments that SCAN, HSCAN, SSCAN and ZSCAN share.</summary>
internal readonly ref struct ScanOptions
{
    private const int DefaultCount = 10;

    private readonly ReadOnlySpan<byte> _pattern;
    private readonly bool _hasPattern;

    /// <summary>Reads the options from <paramref name="first"/> on.</summary>
    public ScanOptions(CommandContext context, int first, ValueKind? scanned = null)
    {
        Count = DefaultCount;
        for (int i = first; i < context.Count; i++)
        {
            bool hasValue = i + 1 < context.Count;
            if (hasValue && context.Is(i, "count"u8))
            {
                long count = context.Integer(++i);
                Count = count >= 1 ? (int)Math.Min(count, int.MaxValue) : throw Errors.Syntax();
            }
            else if (hasValue && context.Is(i, "match"u8))
            {
                _pattern = context[++i];
                _hasPattern = !_pattern.SequenceEqual("*"u8);
            }
            else if (hasValue && context.Is(i, "type"u8) && scanned is null)
            {
                TypePosition = ++i;
            }
            else if (context.Is(i, "novalues"u8))
            {
                NoValues = scanned == ValueKind.Hash
                    ? true
                    : throw new CommandException("ERR NOVALUES option can only be used in HSCAN");
            }
            else
            {
                throw Errors.Syntax();
            }
        }
    }

    public int Count { get; }

    /// <summary>The position of SCAN's type name, or 0.</summary>
    public int TypePosition { get; }

    public bool NoValues { get; }

    public static ulong ParseCursor(ReadOnlySpan<byte> text)
    {
        text = text.StartsWith((byte)'+') ? text[1..] : text;
        return Utf8Parser.TryParse(text, out ulong cursor, out int length) && length == text.Length
            ? cursor
            : throw new CommandException("ERR invalid cursor");
    }

    public bool Matches(ReadOnlySpan<byte> name) =>
        !_hasPattern || Glob.IsStrictMatch(_pattern, name);
}
