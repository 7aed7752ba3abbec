using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RespLru.Values;

/// <summary>A string as bits. Bit 0 is the highest bit of the first byte, and ranges include both ends.</summary>
internal static class Bitmap
{
    /// <summary>Bits past the end read as clear.</summary>
    public static bool Get(ReadOnlySpan<byte> bytes, long bit) =>
        bit >> 3 < bytes.Length && (bytes[(int)(bit >> 3)] & MaskOf(bit)) != 0;

    public static void Set(Span<byte> bytes, long bit, bool value)
    {
        ref byte target = ref bytes[(int)(bit >> 3)];
        target = (byte)(value ? target | MaskOf(bit) : target & ~MaskOf(bit));
    }

    /// <summary>The number of set bits in a range that lies within the string.</summary>
    public static long Count(ReadOnlySpan<byte> bytes, long firstBit, long lastBit)
    {
        bytes = Covering(bytes, firstBit, lastBit);
        return Count(bytes)
            - BitOperations.PopCount((uint)(bytes[0] & ~MaskFrom(firstBit)))
            - BitOperations.PopCount((uint)(bytes[^1] & ~MaskThrough(lastBit)));
    }

    /// <summary>The first bit with a given value in a range that lies within the string, or -1.</summary>
    public static long IndexOf(ReadOnlySpan<byte> bytes, bool value, long firstBit, long lastBit)
    {
        bytes = Covering(bytes, firstBit, lastBit);
        byte barren = value ? byte.MinValue : byte.MaxValue;
        int index = 0;
        int matches = (bytes[0] ^ barren) & MaskFrom(firstBit);
        if (matches == 0)
        {
            index = bytes[1..].IndexOfAnyExcept(barren) + 1;
            if (index == 0)
            {
                return -1;
            }

            matches = bytes[index] ^ barren;
        }

        long found = (((firstBit >> 3) + index) << 3) + byte.LeadingZeroCount((byte)matches);
        return found <= lastBit ? found : -1;
    }

    /// <summary>Folds a source, padded with zeros, into a target that is at least as long.</summary>
    /// <remarks>
    /// An operation that sets the first source against the others takes that one last, when the target holds the
    /// union of the others. For <see cref="BitOperation.One"/>, see <see cref="CombineOnce"/>.
    /// </remarks>
    public static void Combine(BitOperation operation, Span<byte> target, ReadOnlySpan<byte> source)
    {
        Span<Vector<byte>> targets = MemoryMarshal.Cast<byte, Vector<byte>>(target);
        ReadOnlySpan<Vector<byte>> sources = MemoryMarshal.Cast<byte, Vector<byte>>(source);
        for (int i = 0; i < sources.Length; i++)
        {
            targets[i] = Apply(operation, targets[i], sources[i]);
        }

        for (int i = sources.Length * Vector<byte>.Count; i < source.Length; i++)
        {
            target[i] = Apply(operation, new(target[i]), new(source[i]))[0];
        }

        if (operation is BitOperation.And or BitOperation.Diff or BitOperation.AndOr)
        {
            target[source.Length..].Clear();
        }
    }

    /// <summary>
    /// Folds a source into the bits that have been seen exactly once, and into all that have been seen.
    /// </summary>
    public static void CombineOnce(Span<byte> once, Span<byte> seen, ReadOnlySpan<byte> source)
    {
        Span<Vector<byte>> onces = MemoryMarshal.Cast<byte, Vector<byte>>(once);
        Span<Vector<byte>> seens = MemoryMarshal.Cast<byte, Vector<byte>>(seen);
        ReadOnlySpan<Vector<byte>> sources = MemoryMarshal.Cast<byte, Vector<byte>>(source);
        for (int i = 0; i < sources.Length; i++)
        {
            onces[i] = Vector.ConditionalSelect(sources[i], ~seens[i], onces[i]);
            seens[i] |= sources[i];
        }

        for (int i = sources.Length * Vector<byte>.Count; i < source.Length; i++)
        {
            once[i] = (byte)((source[i] & ~seen[i]) | (~source[i] & once[i]));
            seen[i] |= source[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<byte> Apply(BitOperation operation, Vector<byte> target, Vector<byte> source) =>
        operation switch
        {
            BitOperation.And or BitOperation.AndOr => target & source,
            BitOperation.Diff => ~target & source,
            BitOperation.Diff1 => target & ~source,
            BitOperation.Or => target | source,
            BitOperation.Xor => target ^ source,
            _ => ~source,
        };

    // Harley and Seal's method. Each bit column of the vectors has a three-bit counter, held across ones, twos and
    // fours. Adding eight vectors takes seven full adders, and only the carry out of the counters is counted.
    private static long Count(ReadOnlySpan<byte> bytes)
    {
        const int Block = 8;
        ReadOnlySpan<Vector<ulong>> vectors = MemoryMarshal.Cast<byte, Vector<ulong>>(bytes);
        int tail = vectors.Length / Block * Block * Vector<byte>.Count;
        Vector<ulong> ones = default, twos = default, fours = default;
        long eights = 0;
        for (; vectors.Length >= Block; vectors = vectors[Block..])
        {
            Vector<ulong> first = Add(ref ones, vectors[0], vectors[1]);
            Vector<ulong> second = Add(ref ones, vectors[2], vectors[3]);
            Vector<ulong> third = Add(ref ones, vectors[4], vectors[5]);
            Vector<ulong> fourth = Add(ref ones, vectors[6], vectors[7]);
            eights += Count(Add(ref fours, Add(ref twos, first, second), Add(ref twos, third, fourth)));
        }

        long count = (8 * eights) + (4 * Count(fours)) + (2 * Count(twos)) + Count(ones);
        foreach (byte rest in bytes[tail..])
        {
            count += BitOperations.PopCount(rest);
        }

        return count;
    }

    // A full adder in every bit column. Returns the carries.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> Add(ref Vector<ulong> sum, Vector<ulong> left, Vector<ulong> right)
    {
        Vector<ulong> either = left ^ right;
        Vector<ulong> carries = (left & right) | (either & sum);
        sum ^= either;
        return carries;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Count(Vector<ulong> vector)
    {
        int count = 0;
        for (int lane = 0; lane < Vector<ulong>.Count; lane++)
        {
            count += BitOperations.PopCount(vector[lane]);
        }

        return count;
    }

    private static ReadOnlySpan<byte> Covering(ReadOnlySpan<byte> bytes, long firstBit, long lastBit) =>
        bytes[(int)(firstBit >> 3)..((int)(lastBit >> 3) + 1)];

    private static int MaskOf(long bit) => 0x80 >> (int)(bit & 7);

    private static int MaskFrom(long bit) => 0xff >> (int)(bit & 7);

    private static int MaskThrough(long bit) => 0xff & ~(0x7f >> (int)(bit & 7));
}
