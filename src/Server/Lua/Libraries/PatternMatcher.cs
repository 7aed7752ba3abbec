using System.Runtime.CompilerServices;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>Runs a <see cref="CompiledPattern"/> over a subject.</summary>
/// <remarks>
/// Each step remembers the stretch of the subject that it covers. The matcher moves right while steps can be placed,
/// and left until one can be resized, so it needs no recursion and no stack. That can take exponential time, as it
/// does in Lua, so every move spends from the budget and the script stays killable.
/// </remarks>
internal ref struct PatternMatcher
{
    public const int NoMatch = -1;

    private readonly Call _call;
    private readonly ReadOnlySpan<byte> _subject;
    private readonly CompiledPattern _pattern;
    private Captures _captures;

    public PatternMatcher(Call call, ReadOnlySpan<byte> subject, ReadOnlySpan<byte> pattern)
        : this(call, subject, new CompiledPattern(pattern, call.Budget))
    {
    }

    public PatternMatcher(Call call, ReadOnlySpan<byte> subject, CompiledPattern pattern)
    {
        _call = call;
        _subject = subject;
        _pattern = pattern;
    }

    /// <summary>Where a match that begins at an offset ends, or <see cref="NoMatch"/>.</summary>
    public int MatchAt(int offset)
    {
        Span<PatternStep> steps = _pattern.Steps;
        int index = 0;
        for (bool forward = true; (uint)index < (uint)steps.Length; index += forward ? 1 : -1)
        {
            _call.Budget.Spend();
            ref PatternStep step = ref steps[index];
            step.Start = forward ? offset : step.Start;
            step.End = offset = forward ? Place(step) : Resize(step);
            forward = offset != NoMatch;
        }

        return offset;
    }

    /// <summary>A capture of the last match. The first of a pattern that has none is the whole match.</summary>
    public readonly LuaValue Capture(int index, Range match)
    {
        if (index >= _pattern.CaptureCount)
        {
            return index == 0 ? _call.NewString(_subject[match]) : throw _call.Error("invalid capture index");
        }

        return (_pattern.OpenCaptures & (1u << index)) != 0 ? throw _call.Error("unfinished capture")
            : IsPosition(index) ? _captures[index].Start + 1
            : _call.NewString(TextOf(index));
    }

    /// <summary>Pushes the captures, or else the whole match if one is given, and returns their number.</summary>
    public readonly int PushCaptures(Range? match)
    {
        int count = Math.Max(_pattern.CaptureCount, match is null ? 0 : 1);
        for (int index = 0; index < count; index++)
        {
            _call.Thread.Push(Capture(index, match ?? default));
        }

        return count;
    }

    /// <summary>Where a step ends at its first try, or <see cref="NoMatch"/>.</summary>
    private int Place(in PatternStep step)
    {
        int start = step.Start;
        ReadOnlySpan<byte> rest = _subject[start..];
        switch (step.Kind)
        {
            case PatternStepKind.Longest:
                int length = 0;
                while (length < Math.Min(rest.Length, step.Most) && step.Set.Contains(rest[length]))
                {
                    length++;
                }

                _call.Budget.Spend(length);
                return length >= step.Least ? start + length : NoMatch;
            case PatternStepKind.Shortest:
                return start;
            case PatternStepKind.CaptureStart:
                return _captures[step.Capture].Start = start;
            case PatternStepKind.CaptureEnd:
                return _captures[step.Capture].End = start;
            case PatternStepKind.SameAsCapture when IsPosition(step.Capture):
                return NoMatch;
            case PatternStepKind.SameAsCapture:
                ReadOnlySpan<byte> earlier = TextOf(step.Capture);
                _call.Budget.SpendBytes(earlier.Length);
                return rest.StartsWith(earlier) ? start + earlier.Length : NoMatch;
            case PatternStepKind.Balanced:
                return BalancedLength(rest, step.Opener, step.Closer) is > 0 and int balanced
                    ? start + balanced
                    : NoMatch;
            case PatternStepKind.Frontier:
                return !step.Set.Contains(ByteAt(start - 1)) && step.Set.Contains(ByteAt(start)) ? start : NoMatch;
            case PatternStepKind.SubjectEnd:
                return rest.IsEmpty ? start : NoMatch;
            default:
                throw _call.Error(_pattern.Fault!);
        }
    }

    /// <summary>Where a placed step ends at its next try, or <see cref="NoMatch"/>.</summary>
    private readonly int Resize(in PatternStep step) => step.Kind switch
    {
        PatternStepKind.Longest when step.End - step.Start > step.Least => step.End - 1,
        PatternStepKind.Shortest when step.End < _subject.Length && step.Set.Contains(_subject[step.End]) =>
            step.End + 1,
        _ => NoMatch,
    };

    private readonly int BalancedLength(ReadOnlySpan<byte> text, byte opener, byte closer)
    {
        int length = 1;
        for (int open = text.StartsWith(opener) ? 1 : -1; open != 0;)
        {
            _call.Budget.Spend();
            int skipped = open < 0 ? -1 : text[length..].IndexOfAny(opener, closer);
            _call.Budget.SpendBytes(open > 0 && skipped < 0 ? text.Length - length : Math.Max(0, skipped));
            if (skipped < 0)
            {
                return 0;
            }

            length += skipped + 1;
            open += text[length - 1] == closer ? -1 : 1;
        }

        return length;
    }

    /// <summary>To a frontier, the subject has a zero byte beyond each end.</summary>
    private readonly byte ByteAt(int offset) => (uint)offset < (uint)_subject.Length ? _subject[offset] : default;

    private readonly bool IsPosition(int capture) => (_pattern.PositionCaptures & (1u << capture)) != 0;

    private readonly ReadOnlySpan<byte> TextOf(int capture) =>
        _subject[_captures[capture].Start.._captures[capture].End];

    [InlineArray(CompiledPattern.MaxCaptures)]
    private struct Captures
    {
        private (int Start, int End) _first;
    }
}
