using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Sets;

public sealed class SetTests : ServerTest
{
    [Fact]
    public void Members_are_added_read_and_removed()
    {
        Client.Expect("SADD s 3 1 2 1", "3");
        Client.Expect("SMEMBERS s", "['1', '2', '3']");
        Client.Expect("SADD s b a", "2");
        Client.Expect("SREM s 2 z", "1");
        Client.Expect("SCARD s", "4");
        Client.Expect("SISMEMBER s a", "1");
        Client.Expect("SMISMEMBER s 1 01 b", "[1, 0, 1]");
        Client.Expect("SSCAN s 0 MATCH [a-z]", "['0', ['b', 'a']]");
        Client.UseResp3().Expect("SMEMBERS s", "~['1', '3', 'b', 'a']");
    }

    [Fact]
    public void A_move_checks_both_keys_before_it_changes_either()
    {
        Client.Run("SADD from a", "SET text x");
        Client.ExpectError("SMOVE from text a", "WRONGTYPE");
        Client.Expect("SMOVE missing text a", "0");
        Client.Expect("SMOVE from from a", "1");
        Client.Expect("SMOVE from to b", "0");
        Client.Expect("SMOVE from to a", "1");
        Client.Expect("EXISTS from", "0");
        Client.Expect("SMEMBERS to", "['a']");
    }

    [Fact]
    public async Task A_move_that_finds_no_room_loses_nothing()
    {
        await StartServerAsync("maxkeys 1", "maxmemory-policy noeviction");
        Client.Run("SADD from a b");
        Client.ExpectError("SMOVE from to a", "OOM");
        Client.Expect("SMEMBERS from", "['a', 'b']");
    }

    [Theory]
    [InlineData("SINTER", "['2', '3']")]
    [InlineData("SUNION", "['1', '2', '3', '4']")]
    [InlineData("SDIFF", "['1']")]
    public void Algebra_replies_or_replaces_a_source(string command, string members)
    {
        Client.Run("SADD a 1 2 3", "SADD b 2 3 4", "EXPIRE a 100");
        Client.Expect($"{command} a b", members);
        Client.Run($"{command}STORE a a b");
        Client.Expect("SMEMBERS a", members);
        Client.Expect("TTL a", "-1");
    }

    [Fact]
    public void A_stored_intersection_keeps_the_order_of_the_smallest_set()
    {
        Client.Run("SADD large 1 4 5 c d", "SADD small b 5 4 c");
        Client.Expect("SINTERSTORE both large small", "3");
        Client.Expect("SMEMBERS both", "['5', '4', 'c']");
    }

    [Fact]
    public void An_empty_result_deletes_the_destination()
    {
        Client.Run("SADD a 1", "SET d text");
        Client.Expect("SINTERSTORE d a missing", "0");
        Client.Expect("SUNIONSTORE d missing", "0");
        Client.Expect("SDIFFSTORE d a a", "0");
        Client.Expect("EXISTS d", "0");
    }

    [Fact]
    public void A_difference_from_many_small_sets_is_the_same()
    {
        Client.Run("SADD all 1 2 3 4 5 6 7 8 9", "SADD a 1", "SADD b 2", "SADD c 3 10");
        Client.Expect("SDIFF all a b c a b c missing a b c", "['4', '5', '6', '7', '8', '9']");
    }

    [Fact]
    public void An_intersection_is_counted_up_to_a_limit()
    {
        Client.Run("SADD a 1 2 3", "SADD b 2 3 4");
        Client.Expect("SINTERCARD 2 a b", "2");
        Client.Expect("SINTERCARD 2 a b LIMIT 1", "1");
        Client.Expect("SINTERCARD 3 a b", "-ERR Number of keys can't be greater than number of args");
        Client.Expect("SINTERCARD 1 a LIMIT -1", "-ERR LIMIT can't be negative");
    }

    [Theory]
    [InlineData("", 20)]
    [InlineData("m", 20)]
    [InlineData("m", 300)]
    public void Scans_samples_and_pops_cover_every_form(string prefix, int size)
    {
        string[] members = [.. Enumerable.Range(0, size).Select(i => prefix + i).Order()];
        Client.CallWith(["SADD", "s", .. members]);
        var scanned = new List<string>();
        string cursor = "0";
        do
        {
            RespReply page = Client.Call($"SSCAN s {cursor}");
            cursor = page[0].Text;
            scanned.AddRange(page[1].Texts);
        }
        while (cursor != "0");

        Assert.Equal(members, scanned.Order());
        Assert.Equal(members, Texts($"SRANDMEMBER s {size + 1}").Order());
        Assert.Equal(size - 1, Texts($"SRANDMEMBER s {size - 1}").Intersect(members).Count());
        string[] popped = [Client.Call("SPOP s").Text, .. Texts("SPOP s 7"), .. Texts($"SPOP s {size}")];
        Assert.Equal(members, popped.Order());
        Client.Expect("SPOP s", "nil");
        Client.Expect("SRANDMEMBER s 3", "[]");
    }

    [Theory]
    [InlineData("SRANDMEMBER s 3")]
    [InlineData("SRANDMEMBER s -3")]
    public void Picks_are_fair(string command)
    {
        Client.Run("SADD s a b c d e f");
        IEnumerable<string> picks = Enumerable.Range(0, 1000).SelectMany(_ => Texts(command));

        // Seven standard deviations either side of 500.
        Assert.Equal(6, picks.CountBy(pick => pick).Count(tally => tally.Value is > 350 and < 650));
    }

    [Fact]
    public void Counts_are_checked()
    {
        Client.Run("SADD s a");
        Client.ExpectError("SRANDMEMBER s -9223372036854775807", "ERR value is out of range");
        Client.Expect("SRANDMEMBER s 9223372036854775807", "['a']");
        Client.Expect("SPOP s -1", "-ERR value is out of range, must be positive");
        Client.Expect("SPOP s 1 1", "-ERR syntax error");
    }

    [Fact]
    public void Repeats_are_limited_by_the_size_of_the_reply()
    {
        Client.Run("SADD short a", $"SADD long {new string('m', 60_000)}");
        Assert.Equal(Enumerable.Repeat("a", 10_000), Texts("SRANDMEMBER short -10000"));
        Client.Expect("SRANDMEMBER long -10000", "-ERR value is out of range, the reply would exceed 512 MB");
    }

    private string[] Texts(string command) => Client.Call(command).Texts;
}
