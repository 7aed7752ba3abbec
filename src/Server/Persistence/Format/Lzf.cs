using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace RespLru.Persistence.Format;

/// <summary>The LZF compression format.</summary>
/// <remarks>
/// The top three bits of a control byte are a length. Zero means that the other five count the literal bytes that
/// follow, less one. Anything else is a copy of that many bytes plus two from earlier output, where 7 takes a further
/// length byte. The five bits and one more byte give the distance back, less one.
/// </remarks>
internal static class Lzf
{
    /// <summary>Three bytes can stand for the longest copy.</summary>
    public const int MaxExpansion = MaxCopy / 3;

    private const int MaxLiterals = 32;
    private const int MaxDistance = 1 << 13;
    private const int LongCopy = 7;
    private const int MaxCopy = LongCopy + byte.MaxValue + 2;
    private const int MaxTableBits = 12;
    private const int WordBytes = sizeof(ulong);

    /// <summary>The compressed length, or 0 if the result does not fit in <paramref name="output"/>.</summary>
    [SkipLocalsInit]
    public static int Compress(ReadOnlySpan<byte> input, Span<byte> output)
    {
        // Most strings are short, so the table of where four bytes were last seen is only as large as the input.
        int bits = Math.Min(BitOperations.Log2((uint)input.Length) + 1, MaxTableBits);
        Span<int> lastSeen = stackalloc int[1 << bits];
        lastSeen.Clear();
        int written = 0;
        int literalStart = 0;
        for (int position = 1; position <= input.Length - sizeof(uint);)
        {
            uint word = BinaryPrimitives.ReadUInt32LittleEndian(input[position..]);
            ref int slot = ref lastSeen[(int)((word * 0x9E3779B1) >> (32 - bits))];
            int earlier = slot;
            slot = position;
            if (position - earlier > MaxDistance || BinaryPrimitives.ReadUInt32LittleEndian(input[earlier..]) != word)
            {
                // The longer nothing has matched, the less likely a match is, and the longer the stride.
                position += 1 + ((position - literalStart) / MaxLiterals);
                continue;
            }

            int length = input.Slice(position, Math.Min(MaxCopy, input.Length - position))
                .CommonPrefixLength(input[earlier..]);
            if (!TryWriteLiterals(input[literalStart..position], output, ref written)
                || !TryWriteCopy(position - earlier, length, output, ref written))
            {
                return 0;
            }

            literalStart = position += length;
        }

        return TryWriteLiterals(input[literalStart..], output, ref written) ? written : 0;
    }

    /// <summary>True when the input is well formed and fills <paramref name="output"/> exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryExpand(ReadOnlySpan<byte> input, Span<byte> output)
    {
        int written = 0;
        for (int read = 0; read < input.Length;)
        {
            int control = input[read++];
            int length = control >> 5;
            if (length == 0)
            {
                length = control + 1;
                if (length <= WordBytes && input.Length - read >= WordBytes && output.Length - written >= WordBytes)
                {
                    CopyWord(input[read..], output[written..]);
                }
                else if (length > input.Length - read || !input.Slice(read, length).TryCopyTo(output[written..]))
                {
                    return false;
                }

                read += length;
            }
            else
            {
                if ((length == LongCopy ? 2 : 1) > input.Length - read)
                {
                    return false;
                }

                length += 2 + (length == LongCopy ? input[read++] : 0);
                int distance = (((control & 31) << 8) | input[read++]) + 1;
                if (distance > written || length > output.Length - written)
                {
                    return false;
                }

                if (distance >= WordBytes && output.Length - written - length >= WordBytes)
                {
                    for (int at = written; at < written + length; at += WordBytes)
                    {
                        CopyWord(output[(at - distance)..], output[at..]);
                    }
                }
                else
                {
                    Repeat(output.Slice(written - distance, distance + length), distance);
                }
            }

            written += length;
        }

        return written == output.Length;
    }

    /// <summary>Quicker than an exact copy of a short run. What it writes too much is overwritten later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyWord(ReadOnlySpan<byte> source, Span<byte> target) =>
        BinaryPrimitives.WriteUInt64LittleEndian(target, BinaryPrimitives.ReadUInt64LittleEndian(source));

    /// <summary>Fills a span with repeats of its start.</summary>
    private static void Repeat(Span<byte> span, int period)
    {
        for (int filled = period; filled < span.Length; filled *= 2)
        {
            span[..Math.Min(filled, span.Length - filled)].CopyTo(span[filled..]);
        }
    }

    private static bool TryWriteLiterals(ReadOnlySpan<byte> literals, Span<byte> output, ref int written)
    {
        if (literals.Length + ((literals.Length + MaxLiterals - 1) / MaxLiterals) > output.Length - written)
        {
            return false;
        }

        while (!literals.IsEmpty)
        {
            int length = Math.Min(literals.Length, MaxLiterals);
            output[written++] = (byte)(length - 1);
            literals[..length].CopyTo(output[written..]);
            written += length;
            literals = literals[length..];
        }

        return true;
    }

    private static bool TryWriteCopy(int distance, int length, Span<byte> output, ref int written)
    {
        if (output.Length - written < 3)
        {
            return false;
        }

        output[written++] = (byte)((Math.Min(length - 2, LongCopy) << 5) | ((distance - 1) >> 8));
        if (length - 2 >= LongCopy)
        {
            output[written++] = (byte)(length - 2 - LongCopy);
        }

        output[written++] = (byte)(distance - 1);
        return true;
    }
}
