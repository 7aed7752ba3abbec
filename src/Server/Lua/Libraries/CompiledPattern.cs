using System.Numerics;
using System.Runtime.CompilerServices;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>A Lua pattern (section 5.4.1 of the manual) as a flat list of steps.</summary>
/// <remarks>Patterns have no alternation, so which captures are open at each step is known before any match.</remarks>
internal sealed class CompiledPattern : LuaObject
{
    public const int MaxCaptures = 32;

    private const byte Escape = (byte)'%';

    private static readonly ByteSet AnyByte = ByteSet.Where(_ => true);

    /// <summary>What each byte means after a percent sign.</summary>
    private static readonly ByteSet[] Escaped = BuildEscapes();

    private readonly PatternStep[] _steps;
    private readonly int _count;

    public CompiledPattern(ReadOnlySpan<byte> text, Budget budget)
    {
        budget.Reserve(BytesFor(text.Length));
        _steps = new PatternStep[text.Length];
        for (; !text.IsEmpty && Fault is null; _count++)
        {
            text = text[Read(text, ref _steps[_count])..];
        }
    }

    public Span<PatternStep> Steps => _steps.AsSpan(0, _count);

    public int CaptureCount { get; private set; }

    /// <summary>A bit for each capture that is never closed.</summary>
    public uint OpenCaptures { get; private set; }

    /// <summary>A bit for each capture written <c>()</c>, which gives a position.</summary>
    public uint PositionCaptures { get; private set; }

    /// <summary>The error that a <see cref="PatternStepKind.Malformed"/> step raises.</summary>
    public string? Fault { get; private set; }

    public override long Measure(MemoryCensus census) => 80 + BytesFor(_steps.Length);

    private static long BytesFor(int steps) => (long)steps * Unsafe.SizeOf<PatternStep>();

    private static ByteSet[] BuildEscapes()
    {
        var sets = new ByteSet[byte.MaxValue + 1];
        for (int value = 0; value < sets.Length; value++)
        {
            sets[value].AddRange(value, value);
        }

        Name('a', char.IsAsciiLetter);
        Name('c', c => c is < ' ' or '\x7f');
        Name('d', char.IsAsciiDigit);
        Name('l', char.IsAsciiLetterLower);
        Name('p', c => c is > ' ' and < '\x7f' && !char.IsAsciiLetterOrDigit(c));
        Name('s', c => c is ' ' or (>= '\t' and <= '\r'));
        Name('u', char.IsAsciiLetterUpper);
        Name('w', char.IsAsciiLetterOrDigit);
        Name('x', char.IsAsciiHexDigit);
        Name('z', c => c == 0);
        return sets;

        void Name(char letter, Func<char, bool> isMember)
        {
            sets[letter] = sets[char.ToUpperInvariant(letter)] = ByteSet.Where(isMember);
            sets[char.ToUpperInvariant(letter)].Invert();
        }
    }

    /// <summary>Fills in the step that the text starts with, and returns its length.</summary>
    private int Read(ReadOnlySpan<byte> text, ref PatternStep step)
    {
        switch (text)
        {
            case [(byte)'(', ..] when CaptureCount == MaxCaptures:
                return Fail(ref step, "too many captures");
            case [(byte)'(', .. var rest]:
                (step.Kind, step.Capture) = (PatternStepKind.CaptureStart, (byte)CaptureCount++);
                bool isPosition = rest.StartsWith((byte)')');
                PositionCaptures |= isPosition ? 1u << step.Capture : 0;
                OpenCaptures |= isPosition ? 0 : 1u << step.Capture;
                return isPosition ? 2 : 1;
            case [(byte)')', ..] when OpenCaptures == 0:
                return Fail(ref step, "invalid pattern capture");
            case [(byte)')', ..]:
                (step.Kind, step.Capture) = (PatternStepKind.CaptureEnd, (byte)BitOperations.Log2(OpenCaptures));
                OpenCaptures ^= 1u << step.Capture;
                return 1;
            case [(byte)'$']:
                step.Kind = PatternStepKind.SubjectEnd;
                return 1;
            case [Escape, (byte)'b', byte opener, byte closer, ..]:
                (step.Kind, step.Opener, step.Closer) = (PatternStepKind.Balanced, opener, closer);
                return 4;
            case [Escape, (byte)'b', ..]:
                return Fail(ref step, "unbalanced pattern");
            case [Escape, (byte)'f', (byte)'[', ..]:
                step.Kind = PatternStepKind.Frontier;
                return 2 + ReadBrackets(text[2..], ref step);
            case [Escape, (byte)'f', ..]:
                return Fail(ref step, "missing '[' after '%f' in pattern");
            case [Escape, >= (byte)'0' and <= (byte)'9' and byte digit, ..]:
                (step.Kind, step.Capture) = (PatternStepKind.SameAsCapture, (byte)(digit - '1'));
                return step.Capture < CaptureCount && (OpenCaptures & (1u << step.Capture)) == 0
                    ? 2
                    : Fail(ref step, "invalid capture index");
            default:
                return ReadRun(text, ref step);
        }
    }

    private int ReadRun(ReadOnlySpan<byte> text, ref PatternStep step)
    {
        int length = 1;
        switch (text)
        {
            case [Escape]:
                return Fail(ref step, "malformed pattern (ends with '%')");
            case [Escape, byte name, ..]:
                (step.Set, length) = (Escaped[name], 2);
                break;
            case [(byte)'[', ..]:
                length = ReadBrackets(text, ref step);
                break;
            case [(byte)'.', ..]:
                step.Set = AnyByte;
                break;
            default:
                step.Set.AddRange(text[0], text[0]);
                break;
        }

        char suffix = Fault is null && length < text.Length ? (char)text[length] : '\0';
        step.Kind = suffix == '-' ? PatternStepKind.Shortest : step.Kind;
        step.Least = suffix is '*' or '-' or '?' ? 0 : 1;
        step.Most = suffix is '*' or '-' or '+' ? int.MaxValue : 1;
        return step.Least == step.Most ? length : length + 1;
    }

    private int ReadBrackets(ReadOnlySpan<byte> text, ref PatternStep step)
    {
        bool isNegated = text is [_, (byte)'^', ..];
        int first = isNegated ? 2 : 1;

        // A closing bracket in first place is a member.
        int end = first;
        while (end < text.Length && (end == first || text[end] != ']'))
        {
            end += text[end] == Escape ? 2 : 1;
        }

        if (end >= text.Length)
        {
            return Fail(ref step, "malformed pattern (missing ']')");
        }

        for (ReadOnlySpan<byte> members = text[first..end]; !members.IsEmpty;)
        {
            if (members is [Escape, byte name, ..])
            {
                step.Set.Add(Escaped[name]);
                members = members[2..];
            }
            else
            {
                int last = members is [_, (byte)'-', _, ..] ? 2 : 0;
                step.Set.AddRange(members[0], members[last]);
                members = members[(last + 1)..];
            }
        }

        if (isNegated)
        {
            step.Set.Invert();
        }

        return end + 1;
    }

    private int Fail(ref PatternStep step, string error)
    {
        (step.Kind, Fault) = (PatternStepKind.Malformed, error);
        return 0;
    }
}
