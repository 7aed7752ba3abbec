using System.Runtime.InteropServices;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class HashesGenerator : CommandGenerator
{
    public override Vocabulary Words => new()
    {
        { "number", Number },
        { "many", random => string.Join(' ', Enumerable.Range(0, random.Next(500, 520)).Select(i => $"f{i} {i}")) },
        { "expiry", "EXAT 4000000001", "PXAT 4000000000500", "EXAT 4000000003", "EX 0", "PXAT 1", "PX -1" },
        { "bad-time", "-1", "70368744177664", "9223372036854775807" },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("(HSET|HSET|HMSET) <key> {<member> <value>}", 10),
        new("HSET <key> <many>; HLEN <samekey>; HGET <samekey> f505; DEL <samekey>"),
        new("HSETNX <key> <member> <value>", 2),
        new("HDEL <key> {<member>}", 4),
        new("HINCRBY <key> <member> <int>", 3),
        new("HINCRBYFLOAT <key> <member> <number>", 5),
        new("(HGET|HEXISTS|HSTRLEN) <key> <member>", 5),
        new("HMGET <key> {<member>}", 2),
        new("HLEN <key>"),
        new("HGETALL <key>", 2, Compare.UnorderedPairs),
        new("(HKEYS|HVALS) <key>", 2, Compare.Unordered),
        new("HRANDFIELD <key> [<index> [WITHVALUES]]", 3, Compare.Shape),
        new("HRANDFIELD <key> 1000 WITHVALUES", 1, Compare.UnorderedPairs) { Mutates = false },
        new("HSCAN <key> 0 COUNT 1000 [MATCH <pattern>]", 2, WholeScan.OfPairs) { Mutates = false },
        new("HSCAN <key> 0 COUNT 1000 NOVALUES", 1, WholeScan.OfNames) { Mutates = false, Since = "7.4" },
        new("HEXPIREAT <key> (<unix-seconds>|<unix-seconds>|1) [NX|XX|GT|LT] FIELDS #{<member>}", 4) { Since = "7.4" },
        new("HPEXPIREAT <key> <unix-milliseconds> [NX|XX|GT|LT] FIELDS #{<member>}", 4) { Since = "7.4" },
        new("(HEXPIRE|HPEXPIRE) <key> (0|<bad-time>) FIELDS #{<member>}") { Since = "7.4", Mutates = false },
        new("(HEXPIRE <key> <seconds>|HPEXPIRE <key> <milliseconds>) FIELDS 1 a; HPERSIST <samekey> FIELDS 1 a")
        {
            Since = "7.4",
            Mutates = false,
        },
        new("HPERSIST <key> FIELDS #{<member>}", 2) { Since = "7.4" },
        new("(HEXPIRETIME|HPEXPIRETIME) <key> FIELDS #{<member>}", 4) { Since = "7.4" },
        new("(HTTL|HPTTL) <key> FIELDS #{<member>}", 2, Compare.Within(30_000)) { Since = "7.4" },
        new("HEXPIREAT <key> <unix-seconds> [NX|GT] FIELDS #{<member>} [NX|XX]") { Since = "8.8" },
        new("HGETDEL <key> FIELDS #{<member>}", 2) { Since = "8.8" },
        new("HGETEX <key> [<expiry>|PERSIST] FIELDS #{<member>} [<expiry>]", 4) { Since = "8.8" },
        new("HSETEX <key> [FNX|FXX] [<expiry>|KEEPTTL] FIELDS #{<member> <value>} [FNX]", 5) { Since = "8.8" },

        // A small hash shows the same order too.
        new("DEL <key>; HSET <samekey> c 1 a 2 b 3; HDEL <samekey> <member>; HSET <samekey> (a|e) 5; HKEYS <samekey>")
        {
            Mutates = false,
        },
        new("DEL <key>; HSET <samekey> c 1 a 2 d 3 b 4; {HEXPIREAT <samekey> <unix-seconds> FIELDS #{(a|b|c|d)};}"
            + " (HPERSIST <samekey> FIELDS 1 a|HSET <samekey> b 5|HINCRBY <samekey> c 1); HGETALL <samekey>")
        {
            Since = "7.4",
            Mutates = false,
        },
    ];

    // Redis counts in the platform's long double, which is the 80-bit float that we follow on x86 alone.
    private static string Number(Random random) =>
        RuntimeInformation.OSArchitecture != Architecture.X64 ? $"{random.Next(-99, 99)}.25"
        : random.Next(8) switch
        {
            0 => $"{random.NextInt64()}{random.NextInt64()}e{random.Next(-60, 0)}",
            1 => $"0x{random.NextInt64():x}.{random.Next():x}p-{random.Next(90)}",
            2 => $"-{random.Next(1000)}e{random.Next(-5000, 5000)}",
            _ => $"{random.Next(-9999, 9999)}.{random.Next(1000)}",
        };
}
