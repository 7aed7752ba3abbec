namespace RespLru.Lua.Libraries;

internal enum PatternStepKind : byte
{
    /// <summary>
    /// From <see cref="PatternStep.Least"/> to <see cref="PatternStep.Most"/> bytes of a set, most first.
    /// </summary>
    Longest,

    /// <summary>Any number of bytes of a set, fewest first.</summary>
    Shortest,
    CaptureStart,
    CaptureEnd,
    SameAsCapture,
    Balanced,
    Frontier,
    SubjectEnd,

    /// <summary>Where the pattern stops making sense. That is an error only for a match that gets this far.</summary>
    Malformed,
}

/// <summary>One step of a compiled Lua pattern, and where the current attempt has placed it.</summary>
internal struct PatternStep
{
    public PatternStepKind Kind;
    public byte Capture;
    public byte Opener;
    public byte Closer;
    public int Least;
    public int Most;
    public ByteSet Set;

    public int Start;
    public int End;
}
