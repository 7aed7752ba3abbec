using System.Globalization;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class SortedSetsGenerator : CommandGenerator
{
    private const string Limit = "[LIMIT <count> (<count>|<int>)]";
    private const string Combining = "[AGGREGATE (SUM|MIN|MAX)]";

    // Ranges by name are defined only where all scores are equal.
    private const string SameScores = "DEL <key>; ZADD <samekey> {0 <member>} {0 <member>}";

    public override Vocabulary Words => new()
    {
        { "score", "0", "1", "1", "2", "3", "-1", "2.5", "-0.25", "0.1", "1e3", "inf", "-inf", "0x10" },
        { "bound", "-inf", "+inf", "0", "1", "(1", "2.5", "(3", "1000", "(-inf", "(inf", "(", "1e400", "nan" },
        { "name", "-", "+", "[a", "(a", "[c", "(e", "[", "(", "[2", "b" },
        { "weight", "1", "2", "-1", "0", "0.3", "inf" },
        { "timeout", "0", "0.5", "-1", "soon" },
        { "any-double", random => AnyDouble(random).ToString(CultureInfo.InvariantCulture) },
        { "many", ManyMembers },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("ZADD <key> {<score> <member>} {<score> <member>}", 10),
        new("ZADD <key> <many> [<many>] [<many>]"),
        new("ZADD <key> [NX|XX] [GT|LT] [CH] {<score> <member>}", 5),
        new("ZADD <key> [NX|XX] [GT|LT] [CH] INCR <score> <member>", 4),
        new("ZINCRBY <key> <score> <member>", 2),
        new("ZADD <key> <any-double> a; ZSCORE <samekey> a", 4),
        new("ZREM <key> {<member>}", 2),
        new("(ZCARD <key>|ZSCORE <key> <member>|ZMSCORE <key> {<member>})", 3),
        new("(ZRANK|ZREVRANK) <key> <member>", 2) { Mutates = false },
        new("(ZRANK|ZREVRANK) <key> <member> WITHSCORE", 2) { Since = "7.4" },
        new("ZCOUNT <key> <bound> <bound>", 2),
        new("(ZRANGE|ZREVRANGE) <key> (<index>|<int>) (<index>|<int>) [WITHSCORES]", 4),
        new("ZRANGE <key> <index> <index> {REV|WITHSCORES|BYSCORE|LIMIT 1 <int>}", 2),
        new($"ZRANGE <key> <bound> <bound> BYSCORE [REV] {Limit} [WITHSCORES]", 4),
        new($"(ZRANGEBYSCORE|ZREVRANGEBYSCORE) <key> <bound> <bound> [WITHSCORES] {Limit}", 4),
        new($"ZRANGESTORE <key> <key> (<index> <index> [REV]|<bound> <bound> BYSCORE [REV] {Limit})", 2),
        new("(ZREMRANGEBYRANK <key> <index> <index>|ZREMRANGEBYSCORE <key> <bound> <bound>)", 2),
        new($"{SameScores}; ZRANGE <samekey> <name> <name> BYLEX [REV] {Limit}; "
            + $"(ZRANGEBYLEX|ZREVRANGEBYLEX) <samekey> <name> <name> {Limit} [WITHSCORES]; "
            + "(ZLEXCOUNT|ZREMRANGEBYLEX) <samekey> <name> <name>; "
            + $"ZRANGESTORE <key> <samekey> <name> <name> BYLEX [REV] {Limit}", 2) { Mutates = false },
        new("(ZPOPMIN|ZPOPMAX) <key> [<count>|<count>|<int>]", 3),
        new("ZMPOP #{<key>} (MIN|MAX) [COUNT <count>|COUNT <int>]", 2),
        new($"(ZUNION|ZINTER) #{{<key>}} {Combining} [WITHSCORES]", 3),
        new($"(ZUNION|ZINTER) 3 <key> <key> <key> WEIGHTS <weight> <weight> <weight> {Combining} WITHSCORES", 3),
        new($"(ZUNIONSTORE|ZINTERSTORE) <key> 2 <key> <key> [WEIGHTS <weight> <weight>] {Combining}", 2),
        new("(ZDIFF #{<key>} [WITHSCORES]|ZDIFFSTORE <key> #{<key>})", 2),
        new("(ZUNION|ZINTER) 2 <key> <key> [WEIGHTS 2 -3] AGGREGATE COUNT WITHSCORES", 2) { Since = "8.8" },
        new("ZINTERCARD #{<key>} [LIMIT <count>|LIMIT <int>]"),
        new("SADD <key> {<member>}; (ZUNION|ZINTER|ZDIFF) 2 (<samekey> <key>|<key> <samekey>) WITHSCORES; "
            + "DEL <samekey>"),
        new("ZRANDMEMBER <key> [<index> [WITHSCORES]]", 2, Compare.Shape),
        new("ZSCAN <key> 0 COUNT 100000 [MATCH <pattern>]", 2, WholeScan.OfPairs) { Mutates = false, Since = "7.4" },

        // Nothing blocks inside a transaction. Redis 7.0 spells the scores with more digits.
        new("MULTI; (BZPOPMIN|BZPOPMAX) {<key>} <timeout>; EXEC", 1, Compare.Within(0)) { Mutates = false },
        new("MULTI; BZMPOP (0|0.5) #{<key>} (MIN|MAX) [COUNT <count>]; EXEC", 1, Compare.Within(0)) { Mutates = false },
    ];

    private static string ManyMembers(Random random) =>
        string.Join(' ', Enumerable.Range(0, 70).Select(_ => $"{random.Next(-9, 30)} m{random.Next(400)}"));

    private static double AnyDouble(Random random) => random.Next(2) == 0
        ? BitConverter.Int64BitsToDouble(random.NextInt64(1L << 52, 0x7FF0L << 48))
        : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 25));
}
