using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Streams;

public sealed class StreamTests : ServerTest
{
    private const string Largest = "18446744073709551615";

    [Fact]
    public void Ids_come_from_the_servers_clock_and_always_grow()
    {
        Client.Expect("XADD s * f v", "'1800000000000-0'");
        Client.Expect("XADD s * f v", "'1800000000000-1'");
        Clock.Advance(TimeSpan.FromMilliseconds(5));
        Client.Expect("XADD s * f v", "'1800000000005-0'");
        Client.Expect("XADD s 1900000000000-* f v", "'1900000000000-0'");
        Client.Expect($"XADD s 1900000000000-{Largest} f v", $"'1900000000000-{Largest}'");
        Client.ExpectError("XADD s 1900000000000-* f v", "ERR The ID specified in XADD is equal or smaller");
        Client.Expect("XADD s * f v", "'1900000000001-0'");
        Client.Run($"XADD s {Largest}-{Largest} f v");
        Client.ExpectError("XADD s * f v", "ERR The stream has exhausted the last possible ID");
        Client.Expect("XLEN s", "7");
    }

    [Theory]
    [InlineData("XADD s 0-0 f v", "-ERR The ID specified in XADD must be greater than 0-0")]
    [InlineData("XADD s 1-x f v", "-ERR Invalid stream ID specified as stream command argument")]
    [InlineData("XADD s * f v odd", "-ERR wrong number of arguments for 'xadd' command")]
    [InlineData("XADD s MAXLEN -1 * f v", "-ERR The MAXLEN argument must be >= 0.")]
    [InlineData(
        "XADD s MAXLEN 1 LIMIT 1 * f v", "-ERR syntax error, LIMIT cannot be used without the special ~ option")]
    [InlineData("XADD s NOMKSTREAM * f v", "nil")]
    [InlineData("XGROUP CREATE s g junk MKSTREAM", "-ERR Invalid stream ID specified as stream command argument")]
    public void A_refused_command_makes_no_key(string command, string reply)
    {
        Client.Expect(command, reply);
        Client.Expect("EXISTS s", "0");
    }

    [Fact]
    public void Ranges_run_both_ways_and_skip_deleted_entries()
    {
        Client.Run("XADD s 1-1 a 1", "XADD s 1-2 a 2 a 3", "XADD s 2-0 b 4", "XADD s 3-0 a 5");
        Client.Expect("XRANGE s 1 1", "[['1-1', ['a', '1']], ['1-2', ['a', '2', 'a', '3']]]");
        Client.Expect("XRANGE s (1-2 + COUNT 1", "[['2-0', ['b', '4']]]");
        Client.ExpectError("XDEL s 1-1 junk", "ERR Invalid stream ID");
        Client.Expect("XDEL s 1-2 2 9", "2");
        Client.Expect("XREVRANGE s + -", "[['3-0', ['a', '5']], ['1-1', ['a', '1']]]");
        Client.Expect("XRANGE missing - +", "[]");
    }

    [Fact]
    public void Approximate_trimming_drops_whole_blocks_up_to_its_limit()
    {
        Client.Run("CONFIG SET stream-node-max-entries 10");
        Client.Run([.. Enumerable.Range(1, 100).Select(i => $"XADD s {i} f v")]);
        Client.Expect("XTRIM s MAXLEN ~ 0 LIMIT 25", "20");
        Client.Expect("XTRIM s MAXLEN ~ 55", "20");
        Client.Expect("XTRIM s MINID ~ 56", "10");
        Client.Expect("XTRIM s MINID 56", "5");
        Client.Expect("XADD s MAXLEN 0 101 f v", "'101-0'");
        Client.Expect("XLEN s", "0");
        Client.Expect("TYPE s", "stream");
    }

    [Fact]
    public void The_last_id_can_be_set_back_over_trimmed_entries_but_not_live_ones()
    {
        Client.Run("XADD s 5 f v");
        Client.ExpectError("XSETID s 4", "ERR The ID specified in XSETID is smaller than the target stream top item");
        Client.Run("XTRIM s MAXLEN 0");
        Client.Expect("XSETID s 2 ENTRIESADDED 40 MAXDELETEDID 1", "OK");
        Client.Run("XADD s 3 f v");
        Client.Expect(
            "XINFO STREAM s",
            "['length', 1, 'radix-tree-keys', 1, 'radix-tree-nodes', 2, 'last-generated-id', '3-0', "
            + "'max-deleted-entry-id', '1-0', 'entries-added', 41, 'recorded-first-entry-id', '3-0', "
            + "'idmp-duration', 100, 'idmp-maxsize', 100, 'pids-tracked', 0, 'iids-tracked', 0, 'iids-added', 0, "
            + "'iids-duplicates', 0, 'groups', 0, "
            + "'first-entry', ['3-0', ['f', 'v']], 'last-entry', ['3-0', ['f', 'v']]]");
    }

    [Fact]
    public void Xread_gives_only_the_streams_that_have_something()
    {
        Client.Run("XADD a 1 f v", "XADD a 2 f w", "XADD a 3 f x", "XDEL a 3", "XADD b 1 f v");
        Client.Expect("XREAD COUNT 1 STREAMS a b missing 0 1 0", "[['a', [['1-0', ['f', 'v']]]]]");
        Client.Expect("XREAD STREAMS a b $ $", "nil-array");
        Client.UseResp3().Expect("XREAD STREAMS a +", "{'a': [['2-0', ['f', 'w']]]}");
    }

    [Fact]
    public void A_blocked_read_gets_what_is_added_after_it_began()
    {
        Client.Run("XADD b 1 f old");
        RespClient reader = Connect();
        reader.Send("XREAD BLOCK 0 STREAMS a b $ $");
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        Client.Run("DEL b", "XADD b 1 f old", "MULTI", "XADD b 2 f v", "XADD b 3 f w", "EXEC");
        reader.ExpectNext("[['b', [['2-0', ['f', 'v']], ['3-0', ['f', 'w']]]]]");
    }

    [Fact]
    public void A_read_times_out_and_never_blocks_in_a_transaction()
    {
        RespClient reader = Connect();
        reader.Send("XREAD BLOCK 500 STREAMS s $");
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        Clock.Advance(TimeSpan.FromSeconds(1));
        reader.ExpectNext("nil-array");
        reader.Run("MULTI", "XREAD BLOCK 0 STREAMS s $");
        reader.Expect("EXEC", "[nil-array]");
    }
}
