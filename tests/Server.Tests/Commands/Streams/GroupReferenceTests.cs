using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Streams;

/// <summary>Of entries 1 to 4, group g has read three and acknowledged 2, and group h has read two.</summary>
public sealed class GroupReferenceTests : ServerTest
{
    [Theory]
    [InlineData("XDELEX s IDS 3 1 1 9", "[1, -1, -1]", "2 3 4", "1 3", "1")]
    [InlineData("XDELEX s IDS 1 1 DELREF", "[1]", "2 3 4", "3", "")]
    [InlineData("XDELEX s ACKED IDS 4 1 2 3 4", "[2, 1, 2, 2]", "1 3 4", "1 3", "1")]
    [InlineData("XDELEX missing IDS 2 1 2", "[-1, -1]", "1 2 3 4", "1 3", "1")]
    [InlineData("XDELEX s IDS 1 1 2", "-ERR syntax error", "1 2 3 4", "1 3", "1")]
    [InlineData("XACKDEL s g IDS 2 1 2", "[1, -1]", "2 3 4", "3", "1")]
    [InlineData("XACKDEL s g DELREF IDS 1 1", "[1]", "2 3 4", "3", "")]
    [InlineData("XACKDEL s g ACKED IDS 2 1 3", "[2, 2]", "1 2 3 4", "", "1")]
    [InlineData("XACKDEL s missing IDS 1 1", "[-1]", "1 2 3 4", "1 3", "1")]
    [InlineData("XTRIM s MAXLEN 1 KEEPREF", "3", "4", "1 3", "1")]
    [InlineData("XTRIM s MINID ~ 3 DELREF", "2", "3 4", "3", "")]
    [InlineData("XTRIM s MAXLEN 0 ACKED", "1", "1 3 4", "1 3", "1")]
    [InlineData("XADD s ACKED MAXLEN 1 5 f v", "'5-0'", "1 3 4 5", "1 3", "1")]
    public void Removing_entries(string command, string reply, string entries, string pendingInG, string pendingInH)
    {
        Client.Run("XADD s 1 f v", "XADD s 2 f v", "XADD s 3 f v", "XADD s 4 f v");
        Client.Run("XGROUP CREATE s g 0", "XREADGROUP GROUP g c COUNT 3 STREAMS s >", "XACK s g 2");
        Client.Run("XGROUP CREATE s h 0", "XREADGROUP GROUP h c COUNT 2 STREAMS s >", "XACK s h 2");

        Client.Expect(command, reply);

        Assert.Equal(
            (entries, pendingInG, pendingInH),
            (Ids("XRANGE s - +"), Ids("XPENDING s g - + 9"), Ids("XPENDING s h - + 9")));
    }

    private string Ids(string command) => string.Join(' ', Client.Call(command).Items.Select(item => item[0].Text[0]));
}
