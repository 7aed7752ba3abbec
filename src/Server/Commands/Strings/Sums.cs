using System.Runtime.CompilerServices;
using RespLru.Engine;
using RespLru.Text;

namespace RespLru.Commands.Strings;

/// <summary>The arithmetic of counters, in strings and in hashes. A sum that cannot be stored is an error.</summary>
internal static class Sums
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long OfIntegers(long value, long amount)
    {
        long sum = value + amount;
        return (amount < 0 ? sum > value : sum < value) ? throw Errors.Overflow() : sum;
    }

    /// <summary>The sum as the text that is both stored and replied with.</summary>
    public static byte[] OfFloats(ExtendedFloat value, ExtendedFloat amount)
    {
        ExtendedFloat sum = value + amount;
        return sum.IsFinite ? sum.ToText() : throw Errors.NotFinite();
    }
}
