using RespLru.Tests.Support;

namespace RespLru.Tests.Api;

public sealed class DataViewTests : ServerTest
{
    [Fact]
    public void Reads_are_typed_and_leave_no_trace()
    {
        Client.Run("SET b text EX 90", "HSET a g 2 f 1", "CONFIG RESETSTAT");
        Assert.Equal(["a", "b"], Server.Data.GetKeys());
        Assert.Equal(["b"], Server.Data.GetKeys("b*"));
        Assert.Equal([new("f", "1"), new("g", "2")], Server.Data.GetHash("a").ToArray());
        Assert.Equal(("text", TimeSpan.FromSeconds(90)), (Server.Data.GetString("b"), Server.Data.GetTimeToLive("b")));
        Assert.Null(Server.Data.GetString("b", database: 1));
        Assert.Null(Server.Data.GetTimeToLive("a"));
        Assert.Empty(Server.Data.GetHash("missing"));
        Assert.Throws<ErrorReplyException>(() => Server.Data.GetString("a"));
        Assert.Throws<ErrorReplyException>(() => Server.Data.GetHash("b"));
        Assert.Throws<ArgumentOutOfRangeException>(() => Server.Data.GetString("b", database: 16));

        Assert.Equal(("0", "0"), (Client.Info("keyspace_hits"), Client.Info("keyspace_misses")));
        Client.Run("CONFIG SET maxkeys 1");
        Assert.Equal(["a"], Server.Data.GetKeys());
    }

    [Fact]
    public void The_dump_gives_each_key_one_line()
    {
        Assert.Equal("(no keys)", Server.Data.Dump());
        Client.Run("SET a \"two\\nlines\" EX 60", "RPUSH b x 'é\"'", "SADD c y x", "ZADD d 1.5 x", "HSET e f v",
            "HEXPIRE e 5 FIELDS 1 f", "XADD f 1-1 name ada", "SELECT 2", $"SET long x{new string('é', 150)}",
            $"RPUSH many {string.Join(' ', Enumerable.Repeat(0, 23))}");
        string[] lines =
        [
            """db0 "a" string "two\x0alines" ttl 00:01:00""",
            """db0 "b" list ["x", "é\""]""",
            """db0 "c" set {"x", "y"}""",
            """db0 "d" zset {"x": 1.5}""",
            """db0 "e" hash {"f": "v" ttl 00:00:05}""",
            """db0 "f" stream [1-1 {"name": "ada"}]""",
            $"""db2 "long" string "x{new string('é', 99)}"... (301 bytes)""",
            $"""db2 "many" list [{string.Join(", ", Enumerable.Repeat("\"0\"", 20))}, ... and 3 more]""",
        ];
        Assert.Equal(lines, Server.Data.Dump().Split('\n'));
        Assert.Equal([lines[0], "... and 7 more"], Server.Data.Dump(maxKeys: 1).Split('\n'));
    }
}
