using RespLru.Tests.Support;

namespace RespLru.Tests.Diagnostics;

public sealed class DataDigestTests : ServerTest
{
    protected override string[] Directives => ["enable-debug-command yes"];

    [Fact]
    public void Different_data_has_different_digests()
    {
        string[] states =
        [
            "PING", "SET a x", "SET a y", "SET b x", "SET a x EX 5", "SET a x EX 6", "SET a x;MOVE a 1", "RPUSH a x",
            "RPUSH a x y", "RPUSH a y x", "RPUSH a xy", "SADD a x", "SADD a x y", "ZADD a 1 x", "ZADD a 2 x",
            "HSET a x y", "HSET a y x", "HSET a x y;HEXPIRE a 5 FIELDS 1 x", "XADD a 1-1 x y", "XADD a 1-2 x y",
            "XADD a 1-1 x z",
        ];
        Assert.Distinct(states.Select(DigestAfter));
        Assert.Equal(new string('0', 40), DigestAfter("PING"));
    }

    [Theory]
    [InlineData("MSET a 1 b 2", "MSET b 2 a 1")]
    [InlineData("SADD a 1 2", "SADD a x 2 1;SREM a x")]
    [InlineData("HSET a x 1 y 2", "HSET a y 2 x 1")]
    public void The_way_in_which_data_came_about_does_not_show(string first, string second) =>
        Assert.Equal(DigestAfter(first), DigestAfter(second));

    [Fact]
    public void The_digest_of_a_value_leaves_out_its_key()
    {
        Client.Run("MSET a 1 b 1 c 2");
        string[] digests = Client.Call("DEBUG DIGEST-VALUE a b c missing").Texts;
        Assert.Equal((digests[1], new string('0', 40)), (digests[0], digests[3]));
        Assert.NotEqual(digests[0], digests[2]);
    }

    private string DigestAfter(string commands)
    {
        Client.Run(["FLUSHALL", .. commands.Split(';')]);
        return Client.Call("DEBUG DIGEST").Text;
    }
}
