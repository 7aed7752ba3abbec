using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Streams;

public sealed class ConsumerGroupTests : ServerTest
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        Client.Run("XGROUP CREATE s g $ MKSTREAM", "XADD s 1 f a", "XADD s 2 f b", "XADD s 3 f c");
    }

    [Fact]
    public void Each_entry_goes_to_one_consumer_and_is_pending_until_acknowledged()
    {
        Client.Expect("XREADGROUP GROUP g alice COUNT 1 STREAMS s >", "[['s', [['1-0', ['f', 'a']]]]]");
        Client.Expect("XREADGROUP GROUP g bob COUNT 1 STREAMS s >", "[['s', [['2-0', ['f', 'b']]]]]");
        Client.Expect("XREADGROUP GROUP g bob NOACK STREAMS s >", "[['s', [['3-0', ['f', 'c']]]]]");
        Client.Expect("XREADGROUP GROUP g bob STREAMS s >", "nil-array");
        Client.Expect("XPENDING s g", "[2, '1-0', '2-0', [['alice', '1'], ['bob', '1']]]");
        Client.ExpectError("XACK s g 1 junk", "ERR Invalid stream ID");
        Client.Expect("XACK s g 1 2 3", "2");
        Client.Expect("XPENDING s g", "[0, nil, nil, nil-array]");
    }

    [Fact]
    public void Reading_history_delivers_again_and_shows_deleted_entries()
    {
        Client.Run("XREADGROUP GROUP g alice COUNT 2 STREAMS s >", "XDEL s 1");
        Clock.Advance(TimeSpan.FromSeconds(2));
        Client.Expect("XREADGROUP GROUP g alice STREAMS s 0", "[['s', [['1-0', nil-array], ['2-0', ['f', 'b']]]]]");
        Client.Expect("XREADGROUP GROUP g bob STREAMS s 0", "[['s', []]]");
        Client.Expect("XPENDING s g - + 10 alice", "[['1-0', 'alice', 2000, 1], ['2-0', 'alice', 0, 2]]");
        Client.Expect("XPENDING s g IDLE 2000 - + 10", "[['1-0', 'alice', 2000, 1]]");
    }

    [Fact]
    public void An_entry_can_be_claimed_once_it_has_idled()
    {
        Client.Run("XREADGROUP GROUP g alice COUNT 1 STREAMS s >");
        Clock.Advance(TimeSpan.FromMilliseconds(999));
        Client.Expect("XCLAIM s g bob 1000 1", "[]");
        Clock.Advance(TimeSpan.FromMilliseconds(1));
        Client.Expect("XCLAIM s g bob 1000 1 2", "[['1-0', ['f', 'a']]]");
        Client.Expect("XCLAIM s g carol 0 2 9 FORCE JUSTID IDLE 50 RETRYCOUNT 7 LASTID 3", "['2-0']");
        Client.Expect("XPENDING s g - + 10", "[['1-0', 'bob', 0, 2], ['2-0', 'carol', 50, 7]]");
        Client.Expect("XREADGROUP GROUP g alice STREAMS s >", "nil-array");
    }

    [Fact]
    public void Autoclaim_pages_through_the_pending_list_and_drops_deleted_entries()
    {
        Client.Run("XREADGROUP GROUP g alice STREAMS s >", "XDEL s 1");
        Client.Expect("XAUTOCLAIM s g bob 0 - COUNT 2", "['3-0', [['2-0', ['f', 'b']]], ['1-0']]");
        Client.Expect("XAUTOCLAIM s g bob 0 3-0 JUSTID", "['0-0', ['3-0'], []]");
        Client.Expect("XPENDING s g - + 10", "[['2-0', 'bob', 0, 2], ['3-0', 'bob', 0, 1]]");
    }

    [Fact]
    public void Groups_and_consumers_are_made_moved_and_removed()
    {
        Client.ExpectError("XGROUP CREATE s g 0", "BUSYGROUP");
        Client.Expect("XGROUP SETID s g 2", "OK");
        Client.Expect("XGROUP CREATECONSUMER s g bob", "1");
        Client.Expect("XGROUP CREATECONSUMER s g bob", "0");
        Client.Run("XREADGROUP GROUP g alice STREAMS s >");
        Clock.Advance(TimeSpan.FromMilliseconds(30));
        Client.Expect(
            "XINFO CONSUMERS s g",
            "[['name', 'alice', 'pending', 1, 'idle', 30, 'inactive', 30], "
            + "['name', 'bob', 'pending', 0, 'idle', 30, 'inactive', -1]]");
        Client.Expect("XGROUP DELCONSUMER s g alice", "1");
        Client.Expect("XPENDING s g - + 10", "[]");
        Client.Expect("XGROUP DESTROY s g", "1");
        Client.Expect("XPENDING s g", "-NOGROUP No such key 's' or consumer group 'g'");
    }

    [Fact]
    public void Lag_is_unknown_while_a_deleted_entry_lies_ahead()
    {
        Client.UseResp3().Run("XREADGROUP GROUP g alice COUNT 1 STREAMS s >");
        Client.Expect(
            "XINFO GROUPS s",
            "[{'name': 'g', 'consumers': 1, 'pending': 1, 'last-delivered-id': '1-0', 'entries-read': 1, 'lag': 2}]");
        Client.Run("XDEL s 2");
        Assert.True(Client.Call("XINFO GROUPS s")[0]["lag"].IsNull);
        Client.Run("XGROUP SETID s g 2", "XREADGROUP GROUP g alice STREAMS s >");
        Assert.Equal(
            "[{'name': 'g', 'last-delivered-id': '3-0', 'entries-read': 3, 'lag': 0, 'pel-count': 2, "
            + "'nacked-count': 0, 'pending': [['1-0', 'alice', 1800000000000, 1]], "
            + "'consumers': [{'name': 'alice', 'seen-time': 1800000000000, "
            + "'active-time': 1800000000000, 'pel-count': 2, 'pending': [['1-0', 1800000000000, 1]]}]}]",
            Client.Call("XINFO STREAM s FULL COUNT 1")["groups"].ToString());
    }

    [Fact]
    public void Waiting_consumers_are_served_in_order()
    {
        Client.Run("XGROUP SETID s g $");
        RespClient first = Block("alice", 1);
        RespClient second = Block("bob", 2);
        Client.Run("XADD s 4 f d", "XADD s 5 f e");
        first.ExpectNext("[['s', [['4-0', ['f', 'd']]]]]");
        second.ExpectNext("[['s', [['5-0', ['f', 'e']]]]]");
    }

    [Theory]
    [InlineData("DEL s", "-NOGROUP")]
    [InlineData("FLUSHALL", "-NOGROUP")]
    [InlineData("XGROUP DESTROY s g", "-NOGROUP")]
    [InlineData("SET s text", "-WRONGTYPE")]
    public void A_waiting_consumer_learns_that_its_group_is_gone(string command, string error)
    {
        Client.Run("XGROUP SETID s g $");
        RespClient reader = Block("alice", 1);
        Client.Run(command);
        Assert.StartsWith(error, reader.Read().ToString());
    }

    [Theory]
    [InlineData("XDEL s 1")]
    [InlineData("XTRIM s MAXLEN 1")]
    [InlineData("XSETID s 3-1")]
    [InlineData("XGROUP CREATE s other 0")]
    [InlineData("XGROUP CREATECONSUMER s g bob")]
    [InlineData("EXPIRE s 200")]
    [InlineData("PERSIST s")]
    public void A_change_that_brings_no_entry_leaves_a_waiting_consumer_idle(string command)
    {
        Client.Run("XGROUP SETID s g $", "EXPIRE s 100");
        Block("alice", 1);
        Clock.Advance(TimeSpan.FromSeconds(5));
        Client.Run(command);
        Assert.Equal(5000, Client.Call("XINFO CONSUMERS s g")[0]["idle"].Number);
    }

    [Fact]
    public void A_consumer_deleted_while_it_waits_is_gone_until_an_entry_comes()
    {
        Client.Run("XGROUP SETID s g $");
        RespClient reader = Block("alice", 1);
        Client.Run("XGROUP DELCONSUMER s g alice");
        Client.Expect("XINFO CONSUMERS s g", "[]");
        Client.Run("XADD s 4 f d");
        reader.ExpectNext("[['s', [['4-0', ['f', 'd']]]]]");
        Client.Expect("XPENDING s g", "[1, '4-0', '4-0', [['alice', '1']]]");
    }

    [Fact]
    public void Moving_a_group_back_serves_a_waiting_consumer()
    {
        Client.Run("XGROUP SETID s g $");
        RespClient reader = Block("alice", 1);
        Client.Run("XGROUP SETID s g 2");
        reader.ExpectNext("[['s', [['3-0', ['f', 'c']]]]]");
    }

    [Fact]
    public void Reading_as_a_group_takes_memory_and_breaks_no_watch()
    {
        long before = Client.Call("MEMORY USAGE s").Number;
        Client.Run("WATCH s", "XREADGROUP GROUP g alice STREAMS s >", "XACK s g 1", "MULTI", "XLEN s");
        Client.Expect("EXEC", "[3]");
        Assert.True(Client.Call("MEMORY USAGE s").Number > before);
    }

    [Fact]
    public void A_checkpoint_brings_back_entries_groups_and_delivery_counts()
    {
        Client.Run("XREADGROUP GROUP g alice COUNT 2 STREAMS s >");
        string before = Client.Call("XINFO STREAM s FULL").ToString();
        Checkpoint checkpoint = Server.Checkpoint();
        string[] changes =
        [
            "XREADGROUP GROUP g alice STREAMS s 0", "XACK s g 1", "XCLAIM s g bob 0 2", "XDEL s 3", "XADD s 4 f d",
            "XGROUP DESTROY s g",
        ];
        foreach (string change in changes)
        {
            Client.Run(change);
            Server.Restore(checkpoint);
            Client.Expect("XINFO STREAM s FULL", before);
        }
    }

    private RespClient Block(string consumer, int blockedClients)
    {
        RespClient reader = Connect();
        reader.Send($"XREADGROUP GROUP g {consumer} BLOCK 0 STREAMS s >");
        Wait.Until(() => Client.Info("blocked_clients") == $"{blockedClients}");
        return reader;
    }
}
