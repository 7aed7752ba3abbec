using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

/// <summary>
/// What one <c>cjson</c> table's option functions have set. The options outlast a script, as in Redis.
/// </summary>
internal sealed class JsonOptions
{
    public int MaxEncodeDepth { get; set; } = 1000;

    public int MaxDecodeDepth { get; set; } = 1000;

    public int NumberPrecision { get; set; } = NumberFormatter.DefaultPrecision;

    /// <summary>Whether an excessively sparse array becomes an object, rather than an error.</summary>
    public bool ConvertsSparseArrays { get; set; }

    public int SparseRatio { get; set; } = 2;

    /// <summary>An array up to this long is never excessively sparse.</summary>
    public int SafeSparseLength { get; set; } = 10;

    public bool EncodesInvalidNumbers { get; set; }

    public bool InvalidNumbersAreNull { get; set; }

    public bool DecodesInvalidNumbers { get; set; } = true;

    /// <summary>Only remembered: it has no effect on the output.</summary>
    public bool KeepsBuffer { get; set; } = true;
}
