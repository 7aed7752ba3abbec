using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using RespLru.Engine;
using RespLru.Text;

namespace RespLru.Commands.Arrays;

internal enum TestKind
{
    Exact,
    Substring,
    Glob,
    Regex,
}

/// <summary>One of ARGREP's tests, with the position of its operand in the request.</summary>
internal readonly record struct ElementTest(TestKind Kind, int Operand)
{
    public Regex? Expression { get; init; }
}

/// <summary>Runs ARGREP's tests, and keeps the latest regular expressions, which are slow to build.</summary>
internal sealed class ElementMatcher
{
    private const int MaxExpressionBytes = 2048;
    private const int MaxKeptExpressions = 32;
    private const int MaxStackChars = 256;

    private Dictionary<(string Pattern, bool IgnoresCase), Regex>? _expressions;

    public static bool Passes(in ElementTest test, ReadOnlySpan<byte> operand, ReadOnlySpan<byte> text,
        bool ignoreCase) =>
        test.Kind switch
        {
            TestKind.Exact => ignoreCase ? EqualsIgnoringCase(text, operand) : text.SequenceEqual(operand),
            TestKind.Substring => ignoreCase ? ContainsIgnoringCase(text, operand) : text.IndexOf(operand) >= 0,
            TestKind.Glob => Glob.IsStrictMatch(operand, text, ignoreCase),
            _ => IsMatch(test.Expression!, text),
        };

    public ElementTest Prepare(ElementTest test, ReadOnlySpan<byte> operand, bool ignoreCase)
    {
        if (test.Kind != TestKind.Regex)
        {
            return test;
        }

        if (operand.IsEmpty || operand.Length > MaxExpressionBytes)
        {
            throw new CommandException(operand.IsEmpty
                ? "ERR regular expression is empty"
                : $"ERR regular expression is too long, maximum is {MaxExpressionBytes} bytes");
        }

        (string Pattern, bool IgnoresCase) key = (Encoding.Latin1.GetString(operand), ignoreCase);
        _expressions ??= [];
        if (!_expressions.TryGetValue(key, out Regex? expression))
        {
            if (_expressions.Count == MaxKeptExpressions)
            {
                _expressions.Clear();
            }

            _expressions[key] = expression = PosixExpression.Compile(key.Pattern, ignoreCase);
        }

        return test with { Expression = expression };
    }

    private static bool IsMatch(Regex expression, ReadOnlySpan<byte> text)
    {
        char[]? rented = text.Length > MaxStackChars ? ArrayPool<char>.Shared.Rent(text.Length) : null;
        Span<char> chars = rented is null ? stackalloc char[text.Length] : rented.AsSpan(0, text.Length);
        for (int i = 0; i < text.Length; i++)
        {
            chars[i] = PosixExpression.CharOf(text[i]);
        }

        bool isMatch = expression.IsMatch(chars);
        if (rented is not null)
        {
            ArrayPool<char>.Shared.Return(rented);
        }

        return isMatch;
    }

    private static byte Lower(byte value) => char.IsAsciiLetterUpper((char)value) ? (byte)(value | 0x20) : value;

    // Unlike Ascii.EqualsIgnoreCase, this takes any bytes.
    private static bool EqualsIgnoringCase(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right)
    {
        int same = 0;
        while (left.Length == right.Length && same < left.Length && Lower(left[same]) == Lower(right[same]))
        {
            same++;
        }

        return left.Length == right.Length && same == left.Length;
    }

    private static bool ContainsIgnoringCase(ReadOnlySpan<byte> text, ReadOnlySpan<byte> part)
    {
        for (; text.Length >= part.Length; text = text[1..])
        {
            if (EqualsIgnoringCase(text[..part.Length], part))
            {
                return true;
            }
        }

        return false;
    }
}
