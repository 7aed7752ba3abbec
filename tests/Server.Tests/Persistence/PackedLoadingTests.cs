using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

public sealed class PackedLoadingTests : ServerTest
{
    [Theory]
    [InlineData(2, 3)]
    [InlineData(100, 64)]
    [InlineData(100, 65)]
    [InlineData(128, 19)]
    [InlineData(129, 19)]
    [InlineData(512, 8)]
    [InlineData(513, 8)]
    public void A_restored_collection_has_the_same_members_and_encoding(int count, int lastMemberBytes)
    {
        var random = new Random(count);
        string[] members = [.. Enumerable.Range(1, count - 1).Select(n => $"member:{n}"), new('x', lastMemberBytes)];
        Client.CallWith(["SADD", "set", .. members]);
        Client.CallWith(["HSET", "hash", .. members.SelectMany(member => new[] { member, "value" })]);
        Client.CallWith(["ZADD", "zset", .. members.SelectMany(member => new[] { $"{random.Next(-9, 99)}", member })]);

        foreach ((string key, string read) in
            new[] { ("set", "SMEMBERS copy"), ("hash", "HGETALL copy"), ("zset", "ZRANGE copy 0 -1 WITHSCORES") })
        {
            Client.CallWith("RESTORE", "copy", 0, Client.Call($"DUMP {key}").Bytes, "REPLACE");

            Assert.Equal(Client.Call(read.Replace("copy", key)).Texts, Client.Call(read).Texts);
            Assert.Equal(Client.Call($"OBJECT ENCODING {key}").Bytes, Client.Call("OBJECT ENCODING copy").Bytes);
        }
    }
}
