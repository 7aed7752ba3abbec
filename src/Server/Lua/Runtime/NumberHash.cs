using System.Runtime.CompilerServices;
using RespLru.Hashing;

namespace RespLru.Lua.Runtime;

/// <summary>Hashes the numbers that are table keys. It is seeded, since a client can choose them.</summary>
internal static class NumberHash
{
    /// <summary>Integers are hashed in runs of 16, so that neighbours' buckets share a cache line.</summary>
    private const int RunMask = 15;

    /// <summary>2^64 over the golden ratio: odd, and without a pattern in its bits.</summary>
    private const ulong Spread = 0x9E37_79B9_7F4A_7C15;

    private static readonly ulong Secret = SipHash.Shared.Hash("number"u8) | 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(double number)
    {
        int integer = double.ConvertToIntegerNative<int>(number);
        return integer == number
            ? Scramble((uint)(integer & ~RunMask)) ^ (integer & RunMask)
            : Scramble(BitConverter.DoubleToUInt64Bits(number));
    }

    /// <summary>A product carries bits only upward, so the high half is folded down before each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Scramble(ulong bits)
    {
        bits = (bits ^ (bits >> 32)) * Secret;
        return (int)(((bits ^ (bits >> 32)) * Spread) >> 32);
    }
}
