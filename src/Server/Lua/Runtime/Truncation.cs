namespace RespLru.Lua.Runtime;

/// <summary>Cuts a number's fraction off. One that is out of range gives what it gives in Redis on x64.</summary>
internal static class Truncation
{
    private const double TwoToThe63 = -(double)long.MinValue;

    /// <summary>Whatever does not fit becomes the smallest integer.</summary>
    public static long ToSigned(double number) => Math.Abs(number) < TwoToThe63 ? (long)number : long.MinValue;

    /// <summary>A negative number wraps around, and one that is too large becomes 0.</summary>
    public static ulong ToUnsigned(double number) =>
        number >= TwoToThe63 ? (number < ulong.MaxValue ? (ulong)number : 0) : (ulong)ToSigned(number);
}
