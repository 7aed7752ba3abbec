using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

public sealed class ListLoadingTests : ServerTest
{
    [Theory]
    [InlineData(3, 5)]
    [InlineData(100, 30)]
    [InlineData(3000, 8)]
    [InlineData(300, 600)]
    [InlineData(40, 9000)]
    public void A_restored_list_has_the_same_elements_and_takes_more_at_both_ends(int count, int mostBytes)
    {
        var random = new Random(count);
        string[] elements =
            [.. Enumerable.Range(0, count).Select(_ => "job:" + random.GetHexString(random.Next(mostBytes)))];
        Client.CallWith(["RPUSH", "list", .. elements]);

        Client.CallWith("RESTORE", "copy", 0, Client.Call("DUMP list").Bytes);
        Client.Run("LPUSH copy first", "RPUSH copy last");

        Assert.Equal(["first", .. elements, "last"], Client.Call("LRANGE copy 0 -1").Texts);
    }
}
