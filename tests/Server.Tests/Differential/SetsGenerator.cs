using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class SetsGenerator : CommandGenerator
{
    public override Vocabulary Words => new()
    {
        { "limit", "0", "1", "2", "-1" },
        { "many", random => string.Join(' ', Enumerable.Range(random.Next(-9, 9), random.Next(120, 520))) },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("SADD <key> {<member>}", 10),
        new("SADD <key> {<int>}", 4),
        new("SADD <key> <many>; SADD <samekey> <member>; SINTERCARD 2 <samekey> <key>; DEL <samekey>"),
        new("SREM <key> {(<member>|<int>)}", 4),
        new("SMOVE <key> <key> (<member>|<int>)", 4),
        new("SPOP <key> [<index>]; SCARD <samekey>; DEL <samekey>", 2, Compare.Shape),
        new("SCARD <key>"),
        new("SISMEMBER <key> (<member>|<int>)", 2),
        new("SMISMEMBER <key> {(<member>|<int>)}", 2),
        new("SMEMBERS <key>", 2, Compare.Unordered),
        new("SRANDMEMBER <key> [<index>]", 2, Compare.Shape),
        new("SSCAN <key> 0 COUNT 1000 [MATCH <pattern>]", 1, WholeScan.OfNames) { Mutates = false },
        new("(SINTER|SUNION|SDIFF) {<key>}", 5, Compare.Unordered),
        new("(SINTERSTORE|SUNIONSTORE|SDIFFSTORE) <key> {<key>}", 4),
        new("SINTERCARD #{<key>} [LIMIT <limit>]", 2),
        new("SUNIONCARD #{<key>} [APPROX] [LIMIT <limit>]", 2) { Since = "8.10" },
        new("SUNIONCARD 6 <key> <key> <key> <key> <key> <key> [LIMIT <limit>]") { Since = "8.10" },
        new("SDIFFCARD #{<key>} [LIMIT <limit>]", 2) { Since = "8.10" },

        // A small set shows the same order too.
        new("DEL <key>; SADD <samekey> {<int>}; SMEMBERS <samekey>") { Mutates = false },
        new("DEL <key>; SADD <samekey> {<int>} {(a|b|<int>)}; SMEMBERS <samekey>") { Mutates = false, Since = "7.4" },
    ];
}
