using RespLru.Tests.Support;

namespace RespLru.Tests.Api;

public sealed class FaultTests : ServerTest
{
    [Fact]
    public void A_named_command_fails_so_many_times_and_does_not_run()
    {
        using Fault fault = Server.Fail(CommandMatch.Named("incr"), "LOADING try\r\nlater", times: 2);
        Client.Expect("INCR n", "-LOADING try  later");
        Client.Expect("GET n", "nil");
        Client.ExpectError("incr n", "LOADING");
        Client.Expect("INCR n", "1");
        Assert.Equal(2, fault.Hits);
    }

    [Fact]
    public void A_fault_by_key_or_predicate_lasts_until_it_is_disposed()
    {
        using (Server.Fail(CommandMatch.Key("bad")))
        using (Server.Fail(CommandMatch.Where(command => command.Arguments.Contains("poison")), "ERR poisoned"))
        {
            Client.Expect("MGET good bad", "-ERR injected fault");
            Client.Expect("SET good bad", "OK");
            Client.Expect("SET good poison", "-ERR poisoned");
            Assert.Equal("OK", Server.Execute("SET bad 1").Text);
        }

        Client.Expect("MGET good bad", "['bad', '1']");
    }

    [Fact]
    public void A_failed_command_aborts_its_transaction()
    {
        using Fault fault = Server.Fail(CommandMatch.Named("OBJECT"));
        Client.Run("MULTI", "SET k v");
        Client.Expect("OBJECT ENCODING k", "-ERR injected fault");
        Client.ExpectError("EXEC", "EXECABORT");
    }

    [Fact]
    public void A_predicate_that_throws_fails_the_command_with_its_message()
    {
        using Fault fault = Server.Fail(CommandMatch.Where(command => Server.Execute("PING").IsNull));
        Client.ExpectError(
            "PING", "ERR the fault's predicate threw InvalidOperationException: The server cannot be called");
        fault.Dispose();
        Client.Expect("PING", "PONG");
    }

    [Fact]
    public void A_misspelt_or_missing_name_is_refused()
    {
        Assert.Throws<ArgumentException>(() => CommandMatch.Named("GTE"));
        Assert.Throws<ArgumentException>(() => CommandMatch.Named());
    }

    [Fact]
    public void A_delay_holds_one_clients_replies_in_order_until_the_clock_has_moved()
    {
        using Fault fault = Server.Delay(CommandMatch.Named("INCR"), TimeSpan.FromSeconds(5), times: 1);
        Client.SendRaw("ECHO before\r\nINCR n\r\nECHO after\r\n"u8);
        Client.ExpectNext("'before'");
        Wait.Until(() => fault.Hits == 1);
        Connect().Expect("INCR n", "2");
        Clock.Advance(TimeSpan.FromMilliseconds(4999));
        Assert.Equal(0, Client.Socket.Available);
        Assert.NotEqual(0, Server.Thread.Invoke(state => state.Clients.Find(1)!.OutputBytes));
        Clock.Advance(TimeSpan.FromMilliseconds(1));
        Client.ExpectNext("1");
        Client.ExpectNext("'after'");
    }

    [Fact]
    public void A_delay_holds_a_large_value_too()
    {
        Client.Run("SETRANGE big 99999 x");
        using Fault fault = Server.Delay(CommandMatch.Named("GET"), TimeSpan.FromSeconds(5));
        Client.Send("GET big");
        Wait.Until(() => fault.Hits == 1);
        Connect().Expect("PING", "PONG");
        Assert.Equal(0, Client.Socket.Available);
        Clock.Advance(TimeSpan.FromSeconds(5));
        Assert.Equal(100_000, Client.Read().Bytes.Length);
    }

    [Fact]
    public void Disposing_a_delay_sends_what_it_holds()
    {
        Fault fault = Server.Delay(CommandMatch.Named("PING"), Timeout.InfiniteTimeSpan);
        RespClient leaver = Connect();
        leaver.Send("PING");
        Client.Send("PING");
        Wait.Until(() => fault.Hits == 2);
        leaver.Dispose();
        fault.Dispose();
        Client.ExpectNext("PONG");
        Client.Expect("PING", "PONG");
    }
}
