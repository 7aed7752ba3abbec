namespace RespLru.Lua.Compiler;

/// <summary>
/// Decides where a number in source code ends. It takes in whatever might have been meant as part of one, so that
/// <c>3x</c> and <c>1.2.3</c> are each reported as one malformed number, as they are in Redis.
/// </summary>
internal static class Numeral
{
    private enum State
    {
        /// <summary>There have been only digits and points.</summary>
        BeforeLetters,

        /// <summary>The first letter was an E, and has just been read. Nowhere else can a sign belong.</summary>
        AtExponent,

        /// <summary>A point or a sign now starts an operator, as in <c>0xA..1</c> and <c>0xE+1</c>.</summary>
        AfterLetter,
        Ended,
    }

    public static ReadOnlySpan<byte> AtStartOf(ReadOnlySpan<byte> source)
    {
        State state = State.BeforeLetters;
        int length = 0;
        while (length < source.Length && (state = After(state, (char)source[length])) != State.Ended)
        {
            length++;
        }

        return source[..length];
    }

    private static State After(State state, char next) => (state, next) switch
    {
        (State.BeforeLetters, '.' or (>= '0' and <= '9')) => State.BeforeLetters,
        (State.BeforeLetters, 'e' or 'E') => State.AtExponent,
        (State.AtExponent, '+' or '-') => State.AfterLetter,
        _ => char.IsAsciiLetterOrDigit(next) || next == '_' ? State.AfterLetter : State.Ended,
    };
}
