namespace RespLru.Text;

/// <summary>Redis's glob patterns: <c>*</c>, <c>?</c>, <c>[a-z]</c>, <c>[^a]</c> and backslash escapes.</summary>
/// <remarks>
/// Every token but a star takes exactly one byte, so after a mismatch only the latest star needs to try again.
/// That bounds the time by pattern length times text length, with no recursion.
/// </remarks>
internal static class Glob
{
    /// <summary>As Redis matches: no pattern but the empty one matches empty text, not even stars.</summary>
    public static bool IsStrictMatch(ReadOnlySpan<byte> pattern, ReadOnlySpan<byte> text, bool ignoreCase = false) =>
        text.IsEmpty ? pattern.IsEmpty : IsMatch(pattern, text, ignoreCase);

    public static bool IsMatch(ReadOnlySpan<byte> pattern, ReadOnlySpan<byte> text, bool ignoreCase = false)
    {
        int position = 0;
        int afterStar = -1;
        int starText = 0;
        for (int index = 0; index < text.Length;)
        {
            if (position < pattern.Length && pattern[position] == '*')
            {
                afterStar = ++position;
                starText = index;
                if (position == pattern.Length)
                {
                    return true;
                }
            }
            else if (position < pattern.Length && MatchToken(pattern, ref position, text[index], ignoreCase))
            {
                index++;
            }
            else if (afterStar < 0)
            {
                return false;
            }
            else
            {
                position = afterStar;
                index = ++starText;
            }
        }

        return !pattern[position..].ContainsAnyExcept((byte)'*');
    }

    private static bool MatchToken(ReadOnlySpan<byte> pattern, ref int position, byte character, bool ignoreCase)
    {
        byte token = pattern[position++];
        switch (token)
        {
            case (byte)'?':
                return true;
            case (byte)'[':
                return MatchClass(pattern, ref position, character, ignoreCase);
            case (byte)'\\' when position < pattern.Length:
                token = pattern[position++];
                break;
        }

        return Fold(token, ignoreCase) == Fold(character, ignoreCase);
    }

    // A class with no closing bracket runs to the end of the pattern, and a range may be written backwards.
    private static bool MatchClass(ReadOnlySpan<byte> pattern, ref int position, byte character, bool ignoreCase)
    {
        bool negated = position < pattern.Length && pattern[position] == '^';
        position += negated ? 1 : 0;
        int wanted = Fold(character, ignoreCase);
        bool found = false;
        while (position < pattern.Length)
        {
            byte token = pattern[position++];
            if (token == ']')
            {
                break;
            }

            if (token == '\\' && position < pattern.Length)
            {
                found |= pattern[position++] == character;
            }
            else if (position + 1 < pattern.Length && pattern[position] == '-')
            {
                int first = Fold(token, ignoreCase);
                int last = Fold(pattern[position + 1], ignoreCase);
                found |= wanted >= Math.Min(first, last) && wanted <= Math.Max(first, last);
                position += 2;
            }
            else
            {
                found |= Fold(token, ignoreCase) == wanted;
            }
        }

        return found != negated;
    }

    private static int Fold(byte character, bool ignoreCase) =>
        ignoreCase && char.IsAsciiLetterUpper((char)character) ? character | 0x20 : character;
}
