using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

public sealed class ClientPauseTests : ServerTest
{
    [Fact]
    public void Held_writes_run_in_the_order_sent()
    {
        Client.Expect("CLIENT PAUSE 1000 WRITE", "OK");
        RespClient first = Hold("APPEND log a", nowWaiting: 1);
        first.Send("GET log");
        RespClient second = Hold("APPEND log b", nowWaiting: 2);
        Client.Expect("GET log", "nil");
        Client.Expect("CLIENT UNBLOCK 2", "0");

        Client.Expect("CLIENT UNPAUSE", "OK");
        first.ExpectNext("1");
        second.ExpectNext("2");
        first.ExpectNext("'ab'");
    }

    [Fact]
    public void Overlapping_pauses_keep_the_later_end_and_the_stricter_mode()
    {
        Client.Run("MULTI", "CLIENT PAUSE 100 ALL", "CLIENT PAUSE 1000 WRITE", "CLIENT PAUSE 10 WRITE", "EXEC");
        Client.Send("GET k");
        Wait.Until(() => Held() == 1);
        Clock.Advance(TimeSpan.FromMilliseconds(999));
        Assert.Equal(1, Held());
        Clock.Advance(TimeSpan.FromMilliseconds(1));
        Client.ExpectNext("nil");
    }

    [Fact]
    public void A_transaction_or_script_is_held_only_if_it_may_write()
    {
        RespClient writer = Connect();
        writer.Run("MULTI", "SET k v");
        Client.Run("CLIENT PAUSE 1000 WRITE", "MULTI", "GET k", "EVAL \"#!lua flags=no-writes\\nreturn 7\" 0");
        Client.Expect("EXEC", "[nil, 7]");
        writer.Send("EXEC");
        RespClient script = Hold("EVAL 'return 8' 0", nowWaiting: 2);
        Client.Run("CLIENT UNPAUSE");
        writer.ExpectNext("[OK]");
        script.ExpectNext("8");
    }

    [Fact]
    public void Keys_look_expired_but_stay_until_the_pause_ends()
    {
        Client.Run("SET k v PX 10", "CLIENT PAUSE 1000 WRITE");
        Clock.Advance(TimeSpan.FromMilliseconds(20));
        Client.Expect("GET k", "nil");
        Client.Expect("DBSIZE", "1");
        Client.Run("CLIENT UNPAUSE");
        Wait.Until(() => Client.Info("expired_keys") == "1");
    }

    [Fact]
    public async Task The_rest_of_the_pausing_transaction_may_write_over_an_expired_key()
    {
        await StartServerAsync("enable-debug-command yes");
        Client.Run("DEBUG SET-ACTIVE-EXPIRE 0", "SET k old PX 10");
        Clock.Advance(TimeSpan.FromMilliseconds(20));
        Client.Run("MULTI", "CLIENT PAUSE 1000 WRITE", "SET k new", "EXEC");
        Client.Expect("GET k", "'new'");
        Client.Expect("DBSIZE", "1");
    }

    [Theory]
    [InlineData("SET k new")]
    [InlineData("RPUSH k new")]
    [InlineData("RENAME other k")]
    [InlineData("EVAL \"redis.call('EXISTS', 'k') redis.call('SADD', 'k', 'new')\" 0")]
    public void A_write_without_a_connection_replaces_an_expired_key_that_the_pause_hides(string write)
    {
        Client.Run("SET other v", "SET k old PX 10", "CLIENT PAUSE 1000 WRITE");
        Clock.Advance(TimeSpan.FromMilliseconds(20));
        Server.Execute(write);
        Client.Expect("PTTL k", "-1");
        Assert.Equal("1", Client.Info("expired_keys"));
    }

    [Fact]
    public void The_command_of_a_client_that_has_left_never_runs()
    {
        Client.Run("CLIENT PAUSE 1000 WRITE");
        Hold("SET k v", nowWaiting: 1).Dispose();
        Wait.Until(() => Held() == 0);
        Client.Run("CLIENT UNPAUSE");
        Client.Expect("EXISTS k", "0");
    }

    private int Held() => Server.Thread.Invoke(state => state.Clients.SuspendedCount);

    private RespClient Hold(string command, int nowWaiting)
    {
        RespClient client = Connect();
        client.Send(command);
        Wait.Until(() => Held() == nowWaiting);
        return client;
    }
}
