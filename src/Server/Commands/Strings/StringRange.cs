namespace RespLru.Commands.Strings;

/// <summary>Some of a string's bytes or bits. Both ends are included, and negative ones count from the end.</summary>
/// <remarks>Unlike an <see cref="IndexRange"/>, one that ends before the string still takes in position 0.</remarks>
internal readonly record struct StringRange(long Start, long End)
{
    public static StringRange Whole => new(0, -1);

    /// <summary>GETRANGE and BITCOUNT take such a range as empty even if both ends would be clipped to 0.</summary>
    public bool IsBackwards => Start < 0 && End < 0 && Start > End;

    /// <summary>The range is empty if the first position comes after the last.</summary>
    public (long First, long Last) Clip(long length) => (
        Math.Clamp(Start < 0 ? Start + length : Start, 0, length),
        Math.Min(length - 1, Math.Max(0, End < 0 ? End + length : End)));
}
