using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RespLru.Persistence.Format;

/// <summary>
/// CRC-64/REDIS: the Jones polynomial, reflected, from zero.
/// </summary>
/// <remarks>
/// Tables take eight bytes a step. Where the processor multiplies without carries, a long input is first folded into
/// 16 bytes that have the same checksum (Gopal and others, 2009).
/// </remarks>
internal static class Crc64
{
    private const ulong ReflectedPolynomial = 0x95AC9329AC4BC9B5;
    private const int TableLength = 256;
    private const int MinFoldedBytes = 64;

    // Table n gives the effect of a byte that is followed by n zero bytes.
    private static readonly ulong[] Tables = BuildTables();

    // They move each half of a 128-bit block on by one block. A reflected product gains a factor of x by itself.
    private static readonly Vector128<ulong> FoldFactors = Vector128.Create(PowerOfX(128 + 64 - 1), PowerOfX(128 - 1));

    public static ulong Append(ulong crc, ReadOnlySpan<byte> bytes)
    {
        if (Pclmulqdq.IsSupported && bytes.Length >= MinFoldedBytes)
        {
            ReadOnlySpan<Vector128<ulong>> blocks = MemoryMarshal.Cast<byte, Vector128<ulong>>(bytes);
            crc = AppendByFolding(crc, blocks);
            bytes = bytes[(blocks.Length * Vector128<byte>.Count)..];
        }

        return AppendByTables(crc, bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong AppendByFolding(ulong crc, ReadOnlySpan<Vector128<ulong>> blocks)
    {
        Vector128<ulong> factors = FoldFactors;
        Vector128<ulong> folded = blocks[0] ^ Vector128.CreateScalar(crc);
        foreach (Vector128<ulong> block in blocks[1..])
        {
            folded = block ^ Pclmulqdq.CarrylessMultiply(folded, factors, 0x00)
                ^ Pclmulqdq.CarrylessMultiply(folded, factors, 0x11);
        }

        ReadOnlySpan<ulong> halves = [folded[0], folded[1]];
        return AppendByTables(0, MemoryMarshal.AsBytes(halves));
    }

    private static ulong AppendByTables(ulong crc, ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<ulong> tables = Tables.AsSpan(0, sizeof(ulong) * TableLength);
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc ^= BinaryPrimitives.ReadUInt64LittleEndian(bytes);
            crc = tables[(7 * TableLength) + (byte)crc] ^ tables[(6 * TableLength) + (byte)(crc >> 8)]
                ^ (tables[(5 * TableLength) + (byte)(crc >> 16)] ^ tables[(4 * TableLength) + (byte)(crc >> 24)])
                ^ (tables[(3 * TableLength) + (byte)(crc >> 32)] ^ tables[(2 * TableLength) + (byte)(crc >> 40)]
                    ^ (tables[TableLength + (byte)(crc >> 48)] ^ tables[(byte)(crc >> 56)]));
        }

        foreach (byte next in bytes)
        {
            crc = tables[(byte)crc ^ next] ^ (crc >> 8);
        }

        return crc;
    }

    private static ulong TimesX(ulong remainder) => (remainder >> 1) ^ ((remainder & 1) * ReflectedPolynomial);

    private static ulong PowerOfX(int exponent)
    {
        ulong remainder = 1UL << 63;
        for (; exponent > 0; exponent--)
        {
            remainder = TimesX(remainder);
        }

        return remainder;
    }

    private static ulong[] BuildTables()
    {
        ulong[] tables = new ulong[sizeof(ulong) * TableLength];
        for (int i = 0; i < tables.Length; i++)
        {
            ulong crc = i < TableLength ? (ulong)i : tables[i - TableLength];
            for (int bit = 0; bit < 8; bit++)
            {
                crc = TimesX(crc);
            }

            tables[i] = crc;
        }

        return tables;
    }
}
