using RespLru.Tests.Support;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class StreamsGenerator : CommandGenerator
{
    // Idle times are either next to nothing or set far beyond this, so both servers agree on which side they fall.
    private const long LongIdleMilliseconds = 1_000_000_000;
    private const string Trim = "(MAXLEN <length>|MAXLEN = <length>|MINID <id>|MAXLEN ~ <length>|MINID ~ <id>)";

    private static readonly Comparison IgnoringClocks = Compare.By(reply => reply.Transform(WithoutTimes));

    public override Vocabulary Words
    {
        get
        {
            // IDs drift upward and stay close together, so that most of them name a recent entry.
            int newest = 5;
            return new()
            {
                { "new", random => $"{newest += random.Next(12) / 11}-*" },
                { "id", random => $"{newest - random.Next(4)}{(random.Next(4) == 0 ? "" : $"-{random.Next(3)}")}" },
                { "odd", "0", "0-0", "0-*", "+1", "007-01", "1-", "1-1-1", "(", "$", "18446744073709551616" },
                { "references", "KEEPREF", "DELREF", "ACKED", "ACKED" },
                { "length", "0", "2", "5", "20", "20", "100" },
                { "group", "g", "g", "g", "h" },
                { "consumer", "alice", "bob", "''" },
                { "idle", "0", "0", "-1", $"{LongIdleMilliseconds}" },
                { "large", random => new string('v', random.Next(2000)) },
            };
        }
    }

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("XADD <key> <new> f (<value>|<int>|<large>)", 30),
        new($"XADD <key> [NOMKSTREAM] [{Trim}] (<new>|<new>|<id>|<odd>) {{<member> <value>}}", 6),
        new($"XTRIM <key> {Trim} [LIMIT <count>]", 2),
        new("XDEL <key> {<id>}", 4),
        new("XLEN <key>"),
        new(@"XRANGE <key> (-|<id>|\(<id>|<odd>) (+|<id>|\(<id>) [COUNT <index>]", 3),
        new(@"XREVRANGE <key> (+|<id>|\(<id>|<odd>) (-|<id>|\(<id>) [COUNT <index>]", 3),
        new("XSETID <key> <id> [ENTRIESADDED (<length>|-1)] [MAXDELETEDID <id>]") { Since = "7.4" },
        new("XREAD [COUNT <index>] STREAMS (<key>|<key> <key> <id>) (<id>|0|$|<odd>)", 3),
        new("XADD <key> <new> f v; XREAD STREAMS <samekey> +") { Since = "7.4", Mutates = false },
        new("XGROUP CREATE <key> <group> (0|$|<id>) [MKSTREAM] [ENTRIESREAD <index>]", 8),
        new("XGROUP SETID <key> <group> (0|$|-|<id>) [ENTRIESREAD <index>]", 2),
        new("XGROUP (DESTROY <key> <group>|DELCONSUMER <key> <group> <consumer>)"),

        // 7.0 makes a consumer only when it is given an entry, so it has fewer of them.
        new("XGROUP CREATECONSUMER <key> <group> <consumer>") { Since = "7.4" },
        new(@"XREADGROUP GROUP <group> <consumer> [COUNT <index>] [NOACK] STREAMS (<key>|<key> <key> \>) \>", 4),
        new(@"XREADGROUP GROUP <group> <consumer> COUNT <count> STREAMS <key> (\>|\>|0|<id>|<odd>)", 10),
        new("XACK <key> <group> {<id>}", 3),
        new("XPENDING <key> <group>", 2),
        new(@"XPENDING <key> <group> [IDLE <idle>] (-|<id>|\(<id>) (+|<id>) (<index>|100) [<consumer>]", 5,
            IgnoringClocks),
        new("XCLAIM <key> <group> <consumer> <idle> {<id>} "
            + $"[IDLE {2 * LongIdleMilliseconds}|TIME <unix-milliseconds>] "
            + "[RETRYCOUNT <index>] [FORCE] [JUSTID] [LASTID <id>]", 5),
        new(@"XAUTOCLAIM <key> <group> <consumer> <idle> (-|0|<id>|\(<id>) [COUNT <count>] [JUSTID]", 4),
        new("XINFO STREAM <key>", 2, IgnoringClocks),
        new("XINFO (GROUPS <key>|CONSUMERS <key> <group>|STREAM <key> FULL [COUNT <index>])", 10, IgnoringClocks)
        {
            Since = "7.4",
        },
        new($"XADD <key> <references> {Trim} <new> f v", 2) { Since = "8.2" },
        new($"XTRIM <key> {Trim} [LIMIT <count>] <references>", 2) { Since = "8.2" },
        new("XDELEX <key> [<references>] IDS #{<id>} [<references>]", 3) { Since = "8.2" },
        new("XACKDEL <key> <group> [<references>] IDS #{<id>}", 3) { Since = "8.2" },
        new(@"XREADGROUP GROUP <group> <consumer> [COUNT <count>] CLAIM <idle> [NOACK] STREAMS <key> (\>|\>|0)", 5,
            IgnoringClocks) { Since = "8.4" },
        new("XNACK <key> <group> (SILENT|FAIL|FATAL) IDS #{<id>} [RETRYCOUNT <index>] [FORCE]", 5) { Since = "8.8" },
    ];

    private static RespReply WithoutTimes(RespReply part)
    {
        RespReply[] items = [.. part.Items];
        for (int i = 1; i < items.Length; i++)
        {
            // A pending entry is an ID, perhaps an owner, a time and a count.
            bool varies = (i == items.Length - 2 && items[0].Text is [>= '0' and <= '9', ..])
                || items[i - 1].Text is "idle" or "inactive" or "seen-time" or "active-time";
            if (varies && items[i] is { Kind: ':', Number: >= 0 })
            {
                items[i] = items[i] with { Bytes = items[i].Number >= LongIdleMilliseconds ? [1] : [] };
            }
        }

        return part with { Items = items };
    }
}
