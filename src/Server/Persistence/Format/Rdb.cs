namespace RespLru.Persistence.Format;

/// <summary>Constants of Redis's snapshot format that both reading and writing need.</summary>
internal static class Rdb
{
    /// <summary>The first with a checksum at the file's end.</summary>
    public const int ChecksumVersion = 5;

    /// <summary>Valkey 9, which counts on from Redis's version 11 by itself.</summary>
    public const int ValkeyVersion = 80;

    /// <summary>Redis 2.6, which brought DUMP. It is the oldest that is written.</summary>
    public const int OldestVersion = 6;

    /// <summary>Redis 4.0, which brought binary scores.</summary>
    public const int BinaryScoresVersion = 8;

    /// <summary>Redis 7.0, which brought functions and the counters of streams.</summary>
    public const int UsualVersion = 10;

    /// <summary>Redis 7.4, which brought field expiry.</summary>
    public const int FieldExpiryVersion = 12;

    /// <summary>Redis 8.8. Version 13 brought the idempotent IDs of streams, and 14 their released entries.</summary>
    public const int NewestVersion = 14;

    // The first byte of a length holds six bits of it, or starts a longer form, or marks a specially stored string.
    public const byte Length14Bits = 0x40;
    public const byte Length32Bits = 0x80;
    public const byte Length64Bits = 0x81;
    public const byte Int8String = 0xC0;
    public const byte Int16String = 0xC1;
    public const byte Int32String = 0xC2;
    public const byte CompressedString = 0xC3;

    // The flags of a stream entry.
    public const int DeletedEntry = 1;
    public const int EntryWithNodeNames = 2;

    public const int StreamIdBytes = 16;

    public static ReadOnlySpan<byte> Magic => "REDIS"u8;

    public static ReadOnlySpan<byte> ValkeyMagic => "VALKEY"u8;

    /// <summary>
    /// Our own annotation, which Redis skips. It comes before a stream in a version too old to say when consumers were
    /// last active, and holds eight bytes for each, in the stream's order.
    /// </summary>
    public static ReadOnlySpan<byte> ActiveTimesAnnotation => "resplru-active-times"u8;

    /// <summary>The version for a <see cref="Storage.ValueBlocks.FormatLevel"/>. Each level is one past 12.</summary>
    public static int VersionFor(int formatLevel) => formatLevel == 0 ? UsualVersion : FieldExpiryVersion + formatLevel;
}
