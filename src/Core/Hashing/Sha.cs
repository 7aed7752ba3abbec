using System.Buffers.Binary;
using static System.Numerics.BitOperations;

namespace RespLru.Hashing;

/// <summary>SHA-1 and SHA-256, as FIPS 180-4 defines them.</summary>
/// <remarks>On Linux, .NET's own versions call OpenSSL, and abort the process where it is not installed.</remarks>
internal static class Sha
{
    private const int BlockBytes = 64;
    private const int BlockWords = BlockBytes / sizeof(uint);

    private delegate void MixBlock(Span<uint> state, ReadOnlySpan<byte> block);

    /// <summary>The first 32 bits of the fractions of the cube roots of the first 64 primes.</summary>
    private static ReadOnlySpan<uint> Sha256Constants =>
    [
        0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
        0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
        0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
        0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
        0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
        0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
        0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
        0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
    ];

    /// <summary>The 20 bytes that name a script.</summary>
    public static byte[] Sha1(ReadOnlySpan<byte> message) =>
        Digest(message, [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0], MixSha1);

    /// <summary>The 32 bytes that stand for a password.</summary>
    public static byte[] Sha256(ReadOnlySpan<byte> message) => Digest(
        message,
        [0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19],
        MixSha256);

    // Both pad the message to whole blocks with a 1 bit, zeros, and its length in bits.
    private static byte[] Digest(ReadOnlySpan<byte> message, Span<uint> state, MixBlock mix)
    {
        int restLength = message.Length % BlockBytes;
        Span<byte> ending = stackalloc byte[restLength + 1 + sizeof(long) <= BlockBytes ? BlockBytes : 2 * BlockBytes];
        ending.Clear();
        message[^restLength..].CopyTo(ending);
        ending[restLength] = 0x80;
        BinaryPrimitives.WriteInt64BigEndian(ending[^sizeof(long)..], 8L * message.Length);

        MixBlocks(message[..^restLength], state, mix);
        MixBlocks(ending, state, mix);

        byte[] digest = new byte[state.Length * sizeof(uint)];
        for (int i = 0; i < state.Length; i++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(digest.AsSpan(i * sizeof(uint)), state[i]);
        }

        return digest;
    }

    private static void MixBlocks(ReadOnlySpan<byte> blocks, Span<uint> state, MixBlock mix)
    {
        for (; !blocks.IsEmpty; blocks = blocks[BlockBytes..])
        {
            mix(state, blocks[..BlockBytes]);
        }
    }

    private static void ReadWords(ReadOnlySpan<byte> block, Span<uint> words)
    {
        for (int i = 0; i < BlockWords; i++)
        {
            words[i] = BinaryPrimitives.ReadUInt32BigEndian(block[(i * sizeof(uint))..]);
        }
    }

    private static void MixSha1(Span<uint> state, ReadOnlySpan<byte> block)
    {
        Span<uint> words = stackalloc uint[80];
        ReadWords(block, words);
        for (int i = BlockWords; i < words.Length; i++)
        {
            words[i] = RotateLeft(words[i - 3] ^ words[i - 8] ^ words[i - 14] ^ words[i - 16], 1);
        }

        (uint a, uint b, uint c, uint d, uint e) = (state[0], state[1], state[2], state[3], state[4]);
        for (int i = 0; i < words.Length; i++)
        {
            uint mixed = i switch
            {
                < 20 => Choose(b, c, d) + 0x5a827999,
                < 40 => (b ^ c ^ d) + 0x6ed9eba1,
                < 60 => Majority(b, c, d) + 0x8f1bbcdc,
                _ => (b ^ c ^ d) + 0xca62c1d6,
            };
            (a, b, c, d, e) = (RotateLeft(a, 5) + mixed + e + words[i], a, RotateLeft(b, 30), c, d);
        }

        AddTo(state, [a, b, c, d, e]);
    }

    private static void MixSha256(Span<uint> state, ReadOnlySpan<byte> block)
    {
        Span<uint> words = stackalloc uint[64];
        ReadWords(block, words);
        for (int i = BlockWords; i < words.Length; i++)
        {
            (uint far, uint near) = (words[i - 15], words[i - 2]);
            words[i] = words[i - 16] + words[i - 7]
                + (RotateRight(far, 7) ^ RotateRight(far, 18) ^ (far >> 3))
                + (RotateRight(near, 17) ^ RotateRight(near, 19) ^ (near >> 10));
        }

        (uint a, uint b, uint c, uint d) = (state[0], state[1], state[2], state[3]);
        (uint e, uint f, uint g, uint h) = (state[4], state[5], state[6], state[7]);
        for (int i = 0; i < words.Length; i++)
        {
            uint first = h + (RotateRight(e, 6) ^ RotateRight(e, 11) ^ RotateRight(e, 25)) + Choose(e, f, g)
                + Sha256Constants[i] + words[i];
            uint second = (RotateRight(a, 2) ^ RotateRight(a, 13) ^ RotateRight(a, 22)) + Majority(a, b, c);
            (a, b, c, d, e, f, g, h) = (first + second, a, b, c, d + first, e, f, g);
        }

        AddTo(state, [a, b, c, d, e, f, g, h]);
    }

    private static uint Choose(uint x, uint y, uint z) => (x & y) ^ (~x & z);

    private static uint Majority(uint x, uint y, uint z) => (x & y) ^ (x & z) ^ (y & z);

    private static void AddTo(Span<uint> state, ReadOnlySpan<uint> words)
    {
        for (int i = 0; i < state.Length; i++)
        {
            state[i] += words[i];
        }
    }
}
