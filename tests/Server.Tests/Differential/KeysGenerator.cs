using RespLru.Tests.Support;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class KeysGenerator : CommandGenerator
{
    private static readonly Comparison CloseSeconds = Compare.Within(Wait.Limit.TotalSeconds);
    private static readonly Comparison CloseMilliseconds = Compare.Within(Wait.Limit.TotalMilliseconds);

    public override Vocabulary Words => new()
    {
        { "db", "0", "0", "0", "1", "2", "-1", "16" },
        { "type", "string", "list", "set", "hash", "zset", "stream" },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("SET <key> <value>", 8),
        new("(DEL|UNLINK) {<anykey>}"),
        new("(EXISTS|TOUCH) {<anykey>}", 2),
        new("TYPE <anykey>"),
        new("(RENAME|RENAMENX) <anykey> <anykey>", 2),
        new("COPY <anykey> <anykey> [DB <db>] [REPLACE]", 2),
        new("MOVE <anykey> <db>"),
        new("SELECT <db>; DBSIZE; GET <key>; SELECT 0"),
        new("(SWAPDB <db> <db>|DBSIZE|DBSIZE|SELECT 2; FLUSHDB [SYNC|ASYNC]; SELECT 0)") { Mutates = false },
        new("KEYS (<pattern>|keys:*)", 1, Compare.Unordered),
        new("SCAN 0 COUNT 10000 [MATCH <pattern>] [TYPE <type>]", 1, WholeScan.OfNames) { Mutates = false },
        new("SCAN (junk|0 COUNT 0|0 COUNT junk|0 MATCH|0 junk 1)") { Mutates = false },
        new("RANDOMKEY", 1, Compare.Shape),
        new("OBJECT (IDLETIME|REFCOUNT|ENCODING) <anykey>"),
        new("(EXPIRE <anykey> <seconds>|PEXPIRE <anykey> <milliseconds>) [NX|XX|GT|LT] [XX|GT]", 3),
        new("(EXPIREAT <anykey> <unix-seconds>|PEXPIREAT <anykey> <unix-milliseconds>) [NX|XX|GT|LT]", 3),
        new("(EXPIRE|PEXPIRE|EXPIREAT) <key> (0|-1|9223372036854775807|-9223372036854775808) [NX|XX|GT|LT]"),
        new("(TTL|EXPIRETIME) <anykey>", 2, CloseSeconds),
        new("(PTTL|PEXPIRETIME) <anykey>", 2, CloseMilliseconds),
        new("PERSIST <anykey>"),
        new("(PING [<value>]|ECHO <value>|NOSUCHCOMMAND [{a|hello}])"),
    ];
}
