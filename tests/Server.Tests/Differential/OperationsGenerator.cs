using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

/// <summary>The operational commands whose replies do not depend on which server gives them.</summary>
internal sealed class OperationsGenerator : CommandGenerator
{
    // No name has a zero byte, since Redis stops checking there and we do not.
    public override Vocabulary Words => new() { { "name", "worker", "''", "'two words'", "\"line\\n\"", "~!" } };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("SET <key> <value>", 2),
        new("MEMORY USAGE <anykey> [SAMPLES <int>]", 2),
        new("CLIENT SETNAME <name>; CLIENT GETNAME", 2) { Mutates = false },
        new("CLIENT SETINFO (LIB-NAME|lib-ver|other) <name>", 2) { Since = "7.4", Mutates = false },
        new("CLIENT NO-EVICT (on|off|<value>)"),
        new("CLIENT KILL ID 999999 [TYPE (pubsub|replica|odd)] [SKIPME (yes|odd)] [USER (default|odd)]")
        {
            Mutates = false,
        },
        new("CLIENT UNBLOCK <int> [TIMEOUT|ERROR|odd]"),
        new("COMMAND GETKEYS (MSET|BLPOP|RENAME|OBJECT ENCODING|BITOP AND|PING) {<key>}", 3) { Since = "7.4" },
        new("COMMAND GETKEYS (ZUNIONSTORE <key>|EVAL script|LMPOP|BZMPOP 0|SINTERCARD) #{<key>} [LEFT]", 3)
        {
            Since = "7.4",
        },
        new("COMMAND GETKEYS XREAD [COUNT 1] STREAMS (<key> 0|<key> <key> 0 0|<key>)")
        {
            Since = "7.4",
            Mutates = false,
        },
        new("COMMAND GETKEYSANDFLAGS (SET <key> v [GET]|SORT <key> [STORE <key>]|BITFIELD <key> [SET u8 0 1])")
        {
            Since = "7.4",
            Mutates = false,
        },
        new("(ACL WHOAMI|ACL USERS|ACL CAT|CLUSTER INFO|CLUSTER KEYSLOT <key>|READONLY|READWRITE)") { Mutates = false },
        new("ACL GENPASS [<int>]", 1, Compare.Shape),
        new("(LATENCY HISTORY <value>|LATENCY RESET|SLOWLOG GET (0|-2|odd))") { Mutates = false },
        new("(WAIT 0|WAITAOF (0|1|2) 0) <int>") { Since = "7.4", Mutates = false },
    ];
}
