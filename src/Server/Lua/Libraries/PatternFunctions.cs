using System.Buffers;
using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>The string functions that take a pattern. As in Lua 5.1, a pattern ends at its first NUL byte.</summary>
internal static class PatternFunctions
{
    private const int MaxSearchedPrefix = 64;

    private static readonly SearchValues<byte> Specials = SearchValues.Create("^$*+?.([%-"u8);

    public static void Open(LuaTable library)
    {
        LuaValue iterate = new NativeFunction(Iterate);
        library.Define("find", static call => Search(call, givesPositions: true));
        library.Define("match", static call => Search(call, givesPositions: false));
        library.Define("gmatch", iterate);
        library.Define("gfind", iterate);
        library.Define("gsub", Substitute);
    }

    private static int Search(Call call, bool givesPositions)
    {
        ReadOnlySpan<byte> subject = call.String(1).Span;
        LuaString pattern = call.String(2);
        int start = (int)Math.Clamp(StringLibrary.Absolute(call.Integer(3, 1), subject.Length) - 1, 0, subject.Length);
        if (givesPositions && (call[4].IsTruthy || !pattern.UpToNul.ContainsAny(Specials)))
        {
            return IndexOf(call.Budget, subject[start..], pattern.Span) is >= 0 and int found
                ? call.Return(start + found + 1, start + found + pattern.Length)
                : call.Return(LuaValue.Nil);
        }

        bool anchored = pattern.Span is [(byte)'^', ..];
        var matcher = new PatternMatcher(call, subject, pattern.UpToNul[(anchored ? 1 : 0)..]);
        for (int last = anchored ? start : subject.Length; start <= last; start++)
        {
            if (matcher.MatchAt(start) is not PatternMatcher.NoMatch and int end)
            {
                return givesPositions
                    ? call.Return(start + 1, end) + matcher.PushCaptures(null)
                    : matcher.PushCaptures(start..end);
            }
        }

        return call.Return(LuaValue.Nil);
    }

    /// <summary>One search for a long needle could take quadratic time, and nothing could interrupt it.</summary>
    private static int IndexOf(Budget budget, ReadOnlySpan<byte> haystack, ReadOnlySpan<byte> needle)
    {
        ReadOnlySpan<byte> prefix = needle[..Math.Min(needle.Length, MaxSearchedPrefix)];
        for (int start = 0; haystack[start..].IndexOf(prefix) is >= 0 and int skipped; start++)
        {
            start += skipped;
            int common = haystack[start..].CommonPrefixLength(needle);
            if (common == needle.Length)
            {
                return start;
            }

            budget.SpendBytes(common);
        }

        return -1;
    }

    private static int Iterate(Call creation)
    {
        LuaString subject = creation.String(1);
        var pattern = new CompiledPattern(creation.String(2).UpToNul, creation.Budget);
        int resumeAt = 0;
        return creation.Return(new NativeFunction(NextMatch, subject, pattern));

        int NextMatch(Call call)
        {
            var matcher = new PatternMatcher(call, subject.Span, pattern);
            for (int start = resumeAt; start <= subject.Length; start++)
            {
                if (matcher.MatchAt(start) is not PatternMatcher.NoMatch and int end)
                {
                    resumeAt = Math.Max(end, start + 1);
                    return matcher.PushCaptures(start..end);
                }
            }

            return 0;
        }
    }

    private static int Substitute(Call call)
    {
        ReadOnlySpan<byte> subject = call.String(1).Span;
        ReadOnlySpan<byte> pattern = call.String(2).UpToNul;
        long limit = call.Integer(4, long.MaxValue);
        LuaString? template = call[3].ToText();
        if (template is null && call[3].Kind is not (LuaKind.Function or LuaKind.Table))
        {
            throw call.BadArgument(3, "string/function/table expected");
        }

        bool anchored = pattern is [(byte)'^', ..];
        var matcher = new PatternMatcher(call, subject, pattern[(anchored ? 1 : 0)..]);
        var output = new ByteBuilder(call.Thread);
        (int count, int copied) = (0, 0);
        for (int start = 0; count < limit && start <= (anchored ? 0 : subject.Length);)
        {
            int end = matcher.MatchAt(start);
            if (end != PatternMatcher.NoMatch)
            {
                output.Append(subject[copied..start]);
                if (template is null)
                {
                    output.Append(LookUp(call, matcher, start..end) is { } found ? found.Span : subject[start..end]);
                }
                else
                {
                    call.Budget.Spend(1 + template.Length);
                    Expand(template.Span, matcher, subject, start..end, output);
                }

                (count, copied) = (count + 1, end);
            }

            start = Math.Max(end, start + 1);
        }

        output.Append(subject[copied..]);
        return call.Return(output.ToLuaString(), count);
    }

    /// <summary>What a function or table gives for a match, or null if the match is to stay.</summary>
    private static LuaString? LookUp(Call call, in PatternMatcher matcher, Range match)
    {
        LuaThread thread = call.Thread;
        LuaValue result;
        if (call[3].Kind == LuaKind.Table)
        {
            call.Budget.Spend();
            result = Operators.GetIndex(thread, call[3], matcher.Capture(0, match));
        }
        else
        {
            int slot = thread.Top;
            thread.Push(call[3]);
            matcher.PushCaptures(match);
            thread.Call(slot, 1);
            result = thread.Stack[thread.Top = slot];
        }

        return result.IsTruthy
            ? result.ToText() ?? throw call.Error($"invalid replacement value (a {result.TypeName})")
            : null;
    }

    private static void Expand(
        ReadOnlySpan<byte> template, in PatternMatcher matcher, ReadOnlySpan<byte> subject, Range match,
        ByteBuilder output)
    {
        while (template.IndexOf((byte)'%') is >= 0 and int percent)
        {
            output.Append(template[..percent]);
            byte escaped = percent + 1 < template.Length ? template[percent + 1] : default;
            output.Append((char)escaped switch
            {
                '0' => subject[match],
                >= '1' and <= '9' => matcher.Capture(escaped - '1', match).ToText()!.Span,
                _ => [escaped],
            });
            template = template[Math.Min(percent + 2, template.Length)..];
        }

        output.Append(template);
    }
}
