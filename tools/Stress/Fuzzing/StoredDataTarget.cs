using System.Buffers.Binary;
using RespLru.Persistence.Format;
using RespLru.Tests.Support;

namespace RespLru.Stress.Fuzzing;

/// <summary>What snapshots and DUMP payloads share: sample keys, a checksum, and the use of a loaded key.</summary>
internal abstract class StoredDataTarget : SocketlessTarget
{
    private static readonly Dictionary<string, string[]> UsesByType = new()
    {
        ["none"] = [],
        ["string"] = ["PFCOUNT k", "PFADD k x y", "PFMERGE merged k", "INCR k", "APPEND k x"],
        ["list"] = ["LRANGE k 0 -1", "LINSERT k BEFORE a b", "LREM k 0 1", "RPOP k 2"],
        ["set"] = ["SMEMBERS k", "SADD k 5 x", "SPOP k 2"],
        ["zset"] = ["ZRANGE k 0 -1 WITHSCORES", "ZADD k 2 a", "ZRANK k a", "ZPOPMAX k 2", "GEOPOS k a"],
        ["hash"] = ["HGETALL k", "HPTTL k FIELDS 2 a b", "HPERSIST k FIELDS 1 a", "HSET k b 1", "HDEL k c"],
        ["stream"] =
        [
            "XINFO STREAM k FULL", "XREVRANGE k + -", "XINFO CONSUMERS k g", "XPENDING k g - + 10", "XADD k * a 1",
            "XREADGROUP GROUP g one STREAMS k 0", "XREADGROUP GROUP g two STREAMS k >", "XAUTOCLAIM k g two 0 0",
            "XACK k g 5-1", "XDEL k 7-0", "XTRIM k MAXLEN 1", "XGROUP DELCONSUMER k g one", "XINFO GROUPS k",
        ],
    };

    /// <summary>Commands that each make one key, named k.</summary>
    protected static IReadOnlyList<string[]> Samples { get; } =
    [
        ["SET k -70000 PXAT 4000000000000"],
        [$"SET k {new string('a', 100)}"],
        ["PFADD k a b c"],
        ["RPUSH k a 1 '' -5000 70000 5000000000"],
        [$"RPUSH k {Numbered("item")}"],
        ["SADD k 3 1 70000"],
        ["SADD k b a 7"],
        [$"SADD k {Numbered("m")}"],
        ["ZADD k 1.5 a -inf b 3 d 1e-300 e"],
        [$"ZADD k {Numbered("1 m")}"],
        ["HSET k a v b 1"],
        [$"HSET k {Numbered("field")}"],
        [$"HSET k a {new string('v', 2100)} b 2 {Numbered("f")}", "HPEXPIREAT k 4000000000500 FIELDS 2 a f4"],
        [$"RPUSH k {new string('e', 9000)} {Numbered("item")}"],
        ["HSET k a 1 b 2 c 3", "HPEXPIREAT k 4000000000500 FIELDS 2 a b"],
        ["XGROUP CREATE k g 0 MKSTREAM"],
        [
            "XADD k 5-1 a 1 b x", "XADD k 5-2 a 2 b y", "XADD k 7-0 c 3", "XADD k 8-0 a 4 b z", "XGROUP CREATE k g 0",
            "XREADGROUP GROUP g one COUNT 2 STREAMS k >", "XREADGROUP GROUP g two COUNT 1 STREAMS k >", "XDEL k 5-2",
        ],
    ];

    protected static byte[] WithChecksum(byte[] bytes)
    {
        byte[] whole = [.. bytes, .. new byte[sizeof(ulong)]];
        BinaryPrimitives.WriteUInt64LittleEndian(whole.AsSpan(bytes.Length), Crc64.Append(0, bytes));
        return whole;
    }

    protected void Create(string[] sample) => Run(sample.Prepend("FLUSHALL").Select(RespClient.Split));

    protected Reply Restore(string key, byte[] payload) =>
        Run([[.. RespClient.Split($"RESTORE {key} 0"), payload, [.. "REPLACE"u8]]])[0];

    /// <summary>Reads and changes the key k. What it dumps, before and after, must restore.</summary>
    protected void UseKey()
    {
        RequireRoundTrip();
        Run(UsesByType[Run("TYPE k").Text!].Select(RespClient.Split));
        RequireRoundTrip();
    }

    private static string Numbered(string prefix) => string.Join(' ', Enumerable.Range(0, 140).Select(i => prefix + i));

    private void RequireRoundTrip()
    {
        Reply dump = Run("DUMP k");
        Verify();
        FindException.ThrowUnless(
            dump.IsNull || !Restore("copy", dump.Bytes.ToArray()).IsError, "The key's own dump does not restore.");
    }
}
