using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class StringsGenerator : CommandGenerator
{
    public override Vocabulary Words => new()
    {
        { "offset", "0", "1", "3", "20", "300", "-1", "536870912" },
        { "bad-time", "0", "-1", "9223372036854775807" },

        // The digests of "hello" and of nothing, and two that cannot be one.
        { "digest", "9555e8555c62dcfd", "9555E8555C62DCFD", "2d06800538d394c2", "zzzzzzzzzzzzzzzz", "9555" },
        { "bound", "0", "3", "-20", "1000", "9223372036854775807", "-9223372036854775808" },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("GET <key>", 4),
        new("SET <key> (<value>|<int>)", 4),
        new("SET <key> <value> [NX|XX] [GET] [EX <seconds>|PX <milliseconds>|KEEPTTL]", 4),
        new("SET <key> <value> (EXAT <unix-seconds>|PXAT <unix-milliseconds>) [GET]"),
        new("SET <key> <value> {NX|XX|GET|KEEPTTL|EX <seconds>|PX <milliseconds>}", 2),
        new("SET <key> <value> (EX <bad-time>|PX <bad-time>|EXAT <bad-time>)"),
        new("SET <key> <value> PXAT 1 [GET]; EXISTS <samekey>"),
        new("GETEX <key> [EX <seconds>|PX <milliseconds>|EXAT <unix-seconds>|PXAT 1|EX <bad-time>] [PERSIST]", 3),
        new("GETDEL <key>"),
        new("(GETSET|SETNX) <key> <value>", 2),
        new("(SETEX <key> <seconds>|PSETEX <key> <milliseconds>|SETEX <key> <bad-time>) <value>", 2),
        new("MGET {<key>}", 2),
        new("(MSET|MSETNX) {<key> <value>}", 2),
        new("(INCR|DECR) <key>", 3),
        new("(INCRBY|DECRBY) <key> <int>", 3),

        // Sums of these are exact, so the real server's long double does not matter.
        new("SET <key> (<float>|abc) KEEPTTL; INCRBYFLOAT <samekey> (<float>|<float>|inf|nan|x)", 2)
        {
            Mutates = false,
        },
        new("APPEND <key> <value>", 2),
        new("STRLEN <key>"),
        new("(GETRANGE|SUBSTR) <key> (<index>|<int>) (<index>|<int>)", 3),
        new("SETRANGE <key> <offset> <value>", 2),
        new("LCS <key> <key> [LEN] [IDX] [MINMATCHLEN <count>] [WITHMATCHLEN]", 3),
        new("SET <key> <value> {(IFEQ|IFEQ|IFNE) <value>|GET|KEEPTTL|EX <seconds>}", 3) { Since = "8.4" },
        new("SET <key> (hello|'') (IFDEQ|IFDNE) <digest> [NX|XX|PXAT 1]", 3) { Since = "8.4" },
        new("DELEX <key> [(IFEQ|IFNE) <value>|(IFDEQ|IFDNE) <digest>]", 3) { Since = "8.4" },
        new("DIGEST <key>") { Since = "8.4" },
        new("MSETEX #{<key> <value>} [NX|XX] [EX <seconds>|PXAT <unix-milliseconds>|KEEPTTL|EX <bad-time>]", 3)
        {
            Since = "8.4",
        },
        new("INCREX <key> [BYINT <int>] [LBOUND <bound>] [UBOUND <bound>] [SATURATE]"
            + " [EX <seconds>|PXAT <unix-milliseconds>|EXAT 1|PERSIST] [ENX]", 6) { Since = "8.8" },
        new("SET <key> (<float>|inf) KEEPTTL; INCREX <samekey> BYFLOAT (<float>|<float>|inf)"
            + " [LBOUND (<float>|-inf)] [UBOUND (<float>|inf|x)] [SATURATE] [PERSIST]", 3)
        {
            Since = "8.8",
            Mutates = false,
        },
    ];
}
