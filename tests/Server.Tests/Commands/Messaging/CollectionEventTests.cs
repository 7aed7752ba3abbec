using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Messaging;

/// <summary>The keyspace notifications of the list, sorted-set and geo commands.</summary>
public sealed class CollectionEventTests : ServerTest
{
    protected override string[] Directives => ["notify-keyspace-events KA"];

    [Theory]
    [InlineData("LPUSH l x y", "l lpush")]
    [InlineData("RPUSHX l x", "l rpush")]
    [InlineData("LSET l 0 x", "l lset")]
    [InlineData("LINSERT l AFTER a x", "l linsert")]
    [InlineData("LREM l 0 a", "l lrem, l del")]
    [InlineData("LREM l 0 x", "")]
    [InlineData("LTRIM l 0 -1", "l ltrim")]
    [InlineData("BLPOP l 0", "l lpop, l del")]
    [InlineData("LMPOP 1 l RIGHT", "l rpop, l del")]
    [InlineData("LMOVE l to LEFT RIGHT", "to rpush, l lpop, l del")]
    [InlineData("RPOPLPUSH l l", "l lpush, l rpop")]
    [InlineData("ZADD z 2 a", "z zadd")]
    [InlineData("ZADD z INCR 2 a", "z zincr")]
    [InlineData("ZREM z a", "z zrem, z del")]
    [InlineData("ZREMRANGEBYLEX z - +", "z zremrangebylex, z del")]
    [InlineData("BZMPOP 0 1 z MAX", "z zpopmax, z del")]
    [InlineData("ZRANGESTORE to z 0 -1", "to zrangestore")]
    [InlineData("ZINTERSTORE to 1 z", "to zinterstore")]
    [InlineData("ZDIFFSTORE l 2 z z", "l del")]
    [InlineData("GEOADD z 1 1 b", "z zadd")]
    [InlineData("GEORADIUSBYMEMBER z a 1 km STORE to", "to georadiusstore")]
    [InlineData("GEOSEARCHSTORE to z FROMMEMBER a BYRADIUS 1 km", "to geosearchstore")]
    public void A_command_announces_what_it_did(string command, string expected)
    {
        const string Prefix = "__keyspace@0__:";
        Client.Run("RPUSH l a", "GEOADD z 0 0 a");
        RespClient listener = Connect();
        listener.Run($"PSUBSCRIBE {Prefix}*");

        Client.Run(command, "SET end end");

        List<string> events = [];
        for (RespReply message = listener.Read(); message[3].Text != "set"; message = listener.Read())
        {
            events.Add($"{message[2].Text[Prefix.Length..]} {message[3].Text}");
        }

        Assert.Equal(expected, string.Join(", ", events));
    }
}
