using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Sorting;

public sealed class SortTests : ServerTest
{
    [Theory]
    [InlineData("SORT ids", "['1', '2', '10']")]
    [InlineData("SORT_RO ids ALPHA DESC", "['2', '10', '1']")]
    [InlineData("SORT ids LIMIT 1 -1", "['2', '10']")]
    [InlineData("SORT ids LIMIT 9 9223372036854775807", "[]")]
    [InlineData("SORT ids BY age:*", "['10', '2', '1']")]
    [InlineData("SORT ids BY user:*->name ALPHA", "['2', '10', '1']")]
    [InlineData("SORT ids BY nosort DESC LIMIT 1 2", "['10', '2']")]
    [InlineData("SORT ids LIMIT 0 2 GET # GET age:* GET user:*->name", "['1', '36', 'Zoe', '2', '20', nil]")]
    [InlineData("SORT ids LIMIT 0 1 GET user:* GET age:*->name GET plain", "[nil, nil, nil]")]
    [InlineData("SORT ranked BY nosort DESC LIMIT 0 2", "['b', 'a']")]
    [InlineData("SORT missing", "[]")]
    [InlineData("SORT ranked", "-ERR One or more scores can't be converted into double")]
    [InlineData("SORT user:1", "-WRONGTYPE Operation against a key holding the wrong kind of value")]
    [InlineData("SORT_RO ids STORE out", "-ERR syntax error")]
    public void Options_shape_the_reply(string command, string reply)
    {
        Client.Run("RPUSH ids 2 10 1", "MSET age:1 36 age:2 20", "HSET user:1 name Zoe", "HSET user:10 name Al");
        Client.Run("ZADD ranked 1 c 2 a 3 b");
        Client.Expect(command, reply);
    }

    [Fact]
    public void Weights_are_read_as_leniently_as_in_Redis()
    {
        Client.Run(@"RPUSH weights inf 0x10 ' 3' ""2\x00text"" '' -1", "RPUSH bad 1e400");
        Client.Expect("SORT weights", @"['-1', '', '2\x00text', ' 3', '0x10', 'inf']");
        Client.ExpectError("SORT bad", "ERR One or more scores");
    }

    [Fact]
    public void A_large_result_of_hash_fields_is_stored_whole()
    {
        for (int id = 0; id < 500; id++)
        {
            Client.Run($"RPUSH ids {id}", $"HSET user:{id} name user-number-{id}");
        }

        Client.Expect("SORT ids GET user:*->name STORE names", "500");
        Assert.Equal(
            Enumerable.Range(0, 500).Select(id => $"user-number-{id}"),
            Client.Call("LRANGE names 0 -1").Items.Select(name => name.Text));
    }

    [Fact]
    public void Storing_makes_a_list_or_deletes_the_destination()
    {
        Client.Run("SADD s b c a");
        Client.Expect("SORT s BY nosort GET # GET missing:* STORE s", "6");
        Client.Expect("LRANGE s 0 -1", "['a', '', 'b', '', 'c', '']");
        Client.Expect("SORT missing STORE s", "0");
        Client.Expect("EXISTS s", "0");
    }
}
