using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using RespLru.Engine;

namespace RespLru.Commands.Arrays;

/// <summary>Rewrites a POSIX extended regular expression over bytes as one of .NET's over characters.</summary>
/// <remarks>
/// .NET's engine that never backtracks runs it, so a match takes time in proportion to the text. Besides POSIX's syntax
/// it has what Redis adds: <c>\d</c>, <c>\s</c>, <c>\w</c>, word edges, <c>\x</c>, <c>\Q</c>,
/// <c>(?:</c> and <c>(?i)</c>.
/// </remarks>
internal sealed class PosixExpression
{
    private const int MaxRepeats = 255;
    private const int MaxDepth = 200;

    private readonly string _pattern;
    private readonly StringBuilder _output = new();
    private int _next;
    private int _depth;

    private PosixExpression(string pattern) => _pattern = pattern;

    private ReadOnlySpan<char> Rest => _pattern.AsSpan(_next);

    /// <summary>A byte past ASCII becomes a private-use character, which is no letter and has no other case.</summary>
    public static char CharOf(int value) => (char)(value < 0x80 ? value : 0xE000 + value);

    /// <param name="pattern">One character for each byte.</param>
    /// <param name="ignoreCase">Whether ASCII letters match in either case.</param>
    public static Regex Compile(string pattern, bool ignoreCase)
    {
        const RegexOptions Usual = RegexOptions.NonBacktracking | RegexOptions.Singleline
            | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;
        try
        {
            RegexOptions options = Usual | (ignoreCase ? RegexOptions.IgnoreCase : 0);

            // With a time-out, .NET 10 misses matches in a long text once an expression has many states.
            return new Regex(new PosixExpression(pattern).Rewrite(), options, Regex.InfiniteMatchTimeout);
        }
        catch (NotSupportedException)
        {
            throw Invalid("Its repetitions make it too large");
        }
        catch (RegexParseException)
        {
            throw Invalid("Invalid regexp");
        }
    }

    private static CommandException Invalid(string cause) => new($"ERR invalid regular expression: {cause}");

    private static string Literal(int value) => $@"\u{(int)CharOf(value):x4}";

    private static string NamedClass(ReadOnlySpan<char> name) => name switch
    {
        "alnum" => "0-9A-Za-z",
        "alpha" => "A-Za-z",
        "blank" => @" \t",
        "cntrl" => @"\x00-\x1f\x7f",
        "digit" => "0-9",
        "graph" => "!-~",
        "lower" => "a-z",
        "print" => " -~",
        "punct" => @"!-/:-@\[-`{-~",
        "space" => @" \t-\r",
        "upper" => "A-Z",
        "xdigit" => "0-9A-Fa-f",
        _ => throw Invalid("Unknown character class name"),
    };

    private string Rewrite()
    {
        for (bool hasOperand = false; _next < _pattern.Length;)
        {
            char mark = _pattern[_next++];
            if (mark is '*' or '+' or '?' or '{')
            {
                // A repetition of nothing matches the empty text.
                _output.Append(hasOperand ? "" : "(?:)").Append(mark == '{' ? ReadCounts() : $"{mark}");
                if (!Skip("?") && Rest is ['*' or '+', ..])
                {
                    throw Invalid("Invalid use of repetition operators");
                }

                hasOperand = true;
                continue;
            }

            hasOperand = mark is not ('(' or '|');
            _output.Append(mark switch
            {
                '(' => ReadGroupStart(),
                ')' when _depth > 0 => EndGroup(),
                '|' or '.' or '^' => $"{mark}",
                '$' => @"\z",
                '[' => ReadBracket(),
                '\\' => ReadEscape(),
                _ => Literal(mark),
            });
        }

        return _depth == 0 ? _output.ToString() : throw Invalid("Missing ')'");
    }

    private bool Skip(string text)
    {
        bool found = Rest.StartsWith(text, StringComparison.Ordinal);
        _next += found ? text.Length : 0;
        return found;
    }

    /// <summary>Reads past the next occurrence of some text, and returns what came before it.</summary>
    private ReadOnlySpan<char> ReadThrough(string end, string missing)
    {
        int length = Rest.IndexOf(end, StringComparison.Ordinal);
        ReadOnlySpan<char> text = length >= 0 ? Rest[..length] : throw Invalid(missing);
        _next += length + end.Length;
        return text;
    }

    private string ReadGroupStart()
    {
        string flags = Skip("?i") ? "i" : Skip("?-i") ? "-i" : "";
        if (flags.Length > 0 && Skip(")"))
        {
            return $"(?{flags})";
        }

        bool isSound = flags.Length > 0 ? Skip(":") : Skip("?:") || Rest is not ['?', ..];
        return !isSound ? throw Invalid("Invalid regexp")
            : ++_depth <= MaxDepth ? $"(?{flags}:"
            : throw Invalid($"Groups nested more than {MaxDepth} deep");
    }

    private string EndGroup()
    {
        _depth--;
        return ")";
    }

    private string ReadCounts()
    {
        string[] counts = ReadThrough("}", "Missing '}'").ToString().Split(',');
        (int? least, int? most) = (Count(counts[0]), Count(counts[^1]));
        return counts is [""] or { Length: > 2 } || least > most ? throw Invalid("Invalid contents of {}")
            : least > MaxRepeats || most > MaxRepeats
                ? throw Invalid($"Maximum repetition in {{}} larger than {MaxRepeats}")
                : $"{{{least ?? 0},{most}}}";

        static int? Count(string digits) => digits.Length == 0 ? null
            : int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int count) ? count
            : throw Invalid("Invalid contents of {}");
    }

    // In a bracket a backslash is itself, and so is a ] that comes first.
    private string ReadBracket()
    {
        var set = new StringBuilder(Skip("^") ? "[^" : "[");
        do
        {
            if (Skip("[:"))
            {
                set.Append(NamedClass(ReadThrough(":]", "Unknown character class name")));
            }
            else if (Rest is ['[', '.' or '=', ..])
            {
                throw Invalid("Unknown collating element");
            }
            else if (Rest is [char low, '-', not ']' and char high, ..])
            {
                set.Append(low <= high ? $"{Literal(low)}-{Literal(high)}" : throw Invalid("Invalid character range"));
                _next += "a-z".Length;
            }
            else
            {
                set.Append(Literal(Rest.IsEmpty ? throw Invalid("Missing ']'") : _pattern[_next++]));
            }
        }
        while (!Skip("]"));

        return set.Append(']').ToString();
    }

    private string ReadEscape() => (Rest.IsEmpty ? throw Invalid("Trailing backslash") : _pattern[_next++]) switch
    {
        >= '0' and <= '9' => throw new CommandException("ERR regular expression backreferences are not supported"),
        char known when "dDsSwWbBtnrfae".Contains(known) => $@"\{known}",

        // The engine cannot look ahead, so a word's start and its end are both just an edge.
        '<' or '>' => @"\b",
        'x' => Literal(ReadHex()),
        'Q' => ReadQuoted(),
        char other => Literal(other),
    };

    private int ReadHex()
    {
        ReadOnlySpan<char> digits;
        if (Skip("{"))
        {
            digits = ReadThrough("}", "Missing '}'");
        }
        else
        {
            int start = _next;
            while (_next < Math.Min(start + 2, _pattern.Length) && char.IsAsciiHexDigit(_pattern[_next]))
            {
                _next++;
            }

            digits = _pattern.AsSpan(start.._next);
        }

        return digits.IsEmpty ? 0
            : byte.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture,
                out byte value) ? value
            : throw Invalid("Invalid contents of {}");
    }

    private string ReadQuoted()
    {
        var text = new StringBuilder();
        while (!Skip(@"\E") && !Rest.IsEmpty)
        {
            text.Append(Literal(_pattern[_next++]));
        }

        return text.ToString();
    }
}
