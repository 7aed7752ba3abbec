namespace RespLru.Cluster;

/// <summary>Which of a cluster's slots a key belongs to, as the Redis Cluster specification defines it.</summary>
internal static class HashSlot
{
    public const int Count = 16384;

    /// <summary>Stands for a command that names no key.</summary>
    public const int None = -1;

    /// <summary>The specification's checksum is CRC-16/XMODEM.</summary>
    private const int Polynomial = 0x1021;

    /// <summary>If the key has text between its first <c>{</c> and the next <c>}</c>, only that text counts.</summary>
    public static int Of(ReadOnlySpan<byte> key)
    {
        int crc = 0;
        foreach (byte next in TagOf(key) is { IsEmpty: false } tag ? tag : key)
        {
            crc ^= next << 8;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc << 1) ^ (-((crc >> 15) & 1) & Polynomial);
            }
        }

        return crc & (Count - 1);
    }

    /// <summary>The slot of every key that a SORT pattern can make, or <see cref="None"/> if they may differ.</summary>
    public static int OfPattern(ReadOnlySpan<byte> pattern) =>
        TagOf(pattern.IndexOf((byte)'*') is >= 0 and int star ? pattern[..star] : pattern) is { IsEmpty: false }
            ? Of(pattern)
            : None;

    private static ReadOnlySpan<byte> TagOf(ReadOnlySpan<byte> key)
    {
        ReadOnlySpan<byte> rest = key.IndexOf((byte)'{') is >= 0 and int open ? key[(open + 1)..] : default;
        return rest[..Math.Max(0, rest.IndexOf((byte)'}'))];
    }
}
