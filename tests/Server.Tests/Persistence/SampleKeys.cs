using System.Globalization;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

/// <summary>Keys of every type, in sizes and shapes that make Redis use each of its encodings.</summary>
internal static class SampleKeys
{
    public const string Library = "#!lua name=sample\nredis.register_function('answer', function() return 42 end)";

    /// <summary>Each side of every boundary between the widths in which integers are stored.</summary>
    private static readonly string[] Integers =
    [
        .. new[] { 0, 6, 7, 12, 15, 23, 31 }
            .SelectMany(bits => new[] { (1L << bits) - 1, 1L << bits, -(1L << bits), -(1L << bits) - 1 })
            .Concat([long.MaxValue, long.MinValue])
            .Select(number => number.ToString(CultureInfo.InvariantCulture)),
    ];

    /// <summary>One small key of each type, so that a test can afford to damage every byte of their file.</summary>
    public static void AddSmall(RespClient client)
    {
        client.Run(
            "SET text 'hello \\r\\n world'", "SET '' ''", "SET number -70000", $"SET repeats {new string('a', 100)}",
            "SET expiring soon PXAT 4000000000123", "RPUSH list a 1 '' -5000", "SADD integers 3 1 2",
            "SADD words b a 7",
            "ZADD scores 1.5 a -inf b inf c 3 d 1e-300 e", "HSET hash f v n 1", "PFADD visitors a b c",
            "XADD stream 5-1 a 1 b x", "XADD stream 5-2 a 2 b y", "XADD stream 7-0 c 3", "XADD stream 8-0 a 4 b z",
            "XGROUP CREATE stream readers 0", "XREADGROUP GROUP readers one COUNT 2 STREAMS stream >",
            "XREADGROUP GROUP readers two COUNT 1 STREAMS stream >", "XGROUP CREATECONSUMER stream readers idle",
            "XDEL stream 5-2", "XGROUP CREATE stream late 8-0 ENTRIESREAD 4", "XGROUP CREATE empty group 0 MKSTREAM",
            "SELECT 2", "SET text elsewhere", "SELECT 0");
        Assert.Equal("sample", client.CallWith("FUNCTION", "LOAD", Library).Text);
    }

    public static void AddLarge(RespClient client)
    {
        var random = new Random(1);
        string[] many = [.. Enumerable.Range(0, 3000).Select(i => $"member:{i}")];

        // Around the boundaries in a string's length, and in the size that a listpack entry ends with.
        byte[][] sized =
            [.. new[] { 63, 64, 125, 126, 4095, 4096, 16_377, 16_378, 16_379, 16_383, 16_384 }.Select(Noise)];

        // Redis 7 and 8.8 cannot read each other's streams that have a value of this length.
        byte[][] portable = Array.FindAll(sized, value => value.Length != 16_378);
        object[][] commands =
        [
            ["SET", Noise(70), Noise(600_000)],
            ["SET", "prose", string.Join(' ', many)],
            ["MSET", .. Integers.Concat(["007", "+1", "-0", "1 "]).SelectMany(text => new[] { text, text })],
            ["RPUSH", "long list", .. Integers, .. many, .. sized],
            ["SADD", "wide integers", .. Integers],
            ["SADD", "large set", .. many],
            ["ZADD", "large scores", .. many.SelectMany((member, i) => new[] { $"{i / 2}.1", member })],
            ["HSET", "large hash", .. many.SelectMany(member => new[] { member, member.ToUpperInvariant() })],
            ["XADD", "long stream", "1-1", .. portable.SelectMany(value => new object[] { "field", value })],
            .. Enumerable.Range(1, 450).Select(
                i => new object[] { "XADD", "long stream", $"{(long)i * i * i * 99}-{i % 7}", $"f{i % 3}", i }),
            ["XADD", "long stream", "18446744073709551615-18446744073709551614", "last", ""],
            ["XGROUP", "CREATE", "long stream", "all", "0"],
            ["XREADGROUP", "GROUP", "all", "one", "COUNT", "300", "STREAMS", "long stream", ">"],
            ["XDEL", "long stream", "792-2"],
            ["PEXPIREAT", "large set", "4000000000000"],
        ];
        Assert.All(commands, command => Assert.False(client.CallWith(command).IsError));

        byte[] Noise(int length)
        {
            byte[] bytes = new byte[length];
            random.NextBytes(bytes);
            return bytes;
        }
    }

    /// <summary>Needs Redis 7.4.</summary>
    public static void AddExpiringFields(RespClient client) => client.Run(
        "HSET session a 1 b 2 c 3", "HPEXPIREAT session 4000000000500 FIELDS 1 b",
        "HPEXPIREAT session 4000000000000 FIELDS 1 c",
        $"HSET profile a 1 b 2 c {new string('c', 80)}", "HPEXPIREAT profile 4000000000000 FIELDS 1 a",
        "HPEXPIREAT profile 5000000000000 FIELDS 1 c");
}
