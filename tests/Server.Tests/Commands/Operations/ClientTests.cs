using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

public sealed class ClientTests : ServerTest
{
    [Fact]
    public void A_connection_has_an_id_a_name_and_a_library()
    {
        Client.Expect("CLIENT ID", "1");
        Client.Expect("CLIENT GETNAME", "nil");
        Client.Expect("CLIENT SETNAME worker", "OK");
        Client.Expect("CLIENT SETINFO lib-name shop", "OK");
        Client.Expect("CLIENT SETINFO LIB-VER 1.2", "OK");
        Client.Expect("CLIENT GETNAME", "'worker'");
        Assert.Contains(" resp=2 lib-name=shop lib-ver=1.2 ", Client.Call("CLIENT INFO").Text);
        Connect().Expect("CLIENT ID", "2");
    }

    [Theory]
    [InlineData("CLIENT SETNAME 'a b'", "Client names cannot contain spaces, newlines or special characters.")]
    [InlineData("CLIENT SETINFO lib-ver \"a\\n\"", "lib-ver cannot contain spaces, newlines or special characters.")]
    [InlineData("CLIENT SETINFO colour red", "Unrecognized option 'colour'")]
    [InlineData("CLIENT REPLY maybe", "syntax error")]
    [InlineData("CLIENT NO-TOUCH maybe", "syntax error")]
    [InlineData("CLIENT LIST TYPE odd", "Unknown client type 'odd'")]
    [InlineData("CLIENT LIST ID 1 x", "Invalid client ID")]
    [InlineData("CLIENT LIST ID", "syntax error")]
    [InlineData("CLIENT KILL 127.0.0.1:1", "No such client")]
    [InlineData("CLIENT KILL SKIPME no ID 0", "client-id should be greater than 0")]
    [InlineData("CLIENT KILL SKIPME no MAXAGE 0", "maxage should be greater than 0")]
    [InlineData("CLIENT KILL SKIPME no USER ann", "No such user 'ann'")]
    [InlineData("CLIENT KILL SKIPME no TYPE", "syntax error")]
    [InlineData("CLIENT UNBLOCK 1 now", "CLIENT UNBLOCK reason should be TIMEOUT or ERROR")]
    [InlineData("CLIENT PAUSE -1", "timeout is negative")]
    [InlineData("CLIENT PAUSE 5 reads", "CLIENT PAUSE mode must be WRITE or ALL")]
    [InlineData("CLIENT PAUSE 5 ALL x",
        "unknown subcommand or wrong number of arguments for 'PAUSE'. Try CLIENT HELP.")]
    public void A_bad_argument_is_refused_and_changes_nothing(string command, string error)
    {
        Client.Expect(command, "-ERR " + error);
        Client.Expect("PING", "PONG");
    }

    [Fact]
    public void The_list_shows_what_each_client_is_doing()
    {
        RespClient other = Connect();
        other.Run("SELECT 3", "CLIENT NO-EVICT on", "CLIENT TRACKING on BCAST", "WATCH k");
        Clock.Advance(TimeSpan.FromSeconds(5));
        other.Run("MULTI", "GET k");
        Clock.Advance(TimeSpan.FromSeconds(2));
        Connect().UseResp3().Run("PSUBSCRIBE news.*");

        string[] lines = Client.Call("CLIENT LIST").Text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(3, lines.Length);
        Assert.StartsWith($"id=2 addr={other.Socket.LocalEndPoint} laddr={Server.EndPoint} fd=", lines[1]);
        Assert.Contains(" name= age=7 idle=2 flags=xtBe db=3 sub=0 psub=0 ssub=0 multi=1 watch=1 ", lines[1]);
        Assert.Contains(" cmd=get user=default redir=0 resp=2 ", lines[1]);
        Assert.Contains(" flags=P db=0 sub=0 psub=1 ssub=0 multi=-1 ", lines[2]);
        Assert.Equal(lines[2] + "\n", Client.Call("CLIENT LIST TYPE pubsub").Text);
        Assert.Equal(lines[1] + "\n", Client.Call("CLIENT LIST ID 2 99").Text);
        Client.UseResp3().Expect("CLIENT LIST TYPE replica", "verbatim('txt:')");
    }

    [Fact]
    public void Kill_closes_the_clients_that_pass_every_filter()
    {
        RespClient old = Connect();
        old.Run("PING");
        Clock.Advance(TimeSpan.FromSeconds(10));
        RespClient[] young = [Connect(), Connect()];
        Array.ForEach(young, client => client.Run("PING"));

        Client.Expect("CLIENT KILL MAXAGE 10 TYPE pubsub", "0");
        Client.Expect($"CLIENT KILL MAXAGE 10 USER default LADDR {Server.EndPoint}", "1");
        old.ExpectClosed();
        Client.Expect($"CLIENT KILL {young[0].Socket.LocalEndPoint}", "OK");
        young[0].ExpectClosed();
        Client.Expect("CLIENT KILL ID 1", "0");
        Client.Expect("CLIENT KILL SKIPME no", "2");
        young[1].ExpectClosed();
        Client.ExpectClosed();
    }

    [Theory]
    [InlineData("", "nil-array")]
    [InlineData("ERROR", "-UNBLOCKED client unblocked via CLIENT UNBLOCK")]
    public void Unblock_ends_a_wait(string reason, string reply)
    {
        RespClient waiter = Connect();
        waiter.Send("BLPOP jobs 0");
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        Client.Expect($"CLIENT UNBLOCK 2 {reason}", "1");
        waiter.ExpectNext(reply);
        Client.Expect("CLIENT UNBLOCK 2", "0");
    }

    [Fact]
    public void Replies_can_be_skipped_or_turned_off()
    {
        Array.ForEach(["CLIENT REPLY SKIP", "INCR n", "INCR n", "CLIENT REPLY OFF", "INCR n", "NONSENSE"], Client.Send);
        Client.ExpectNext("2");
        Client.Expect("CLIENT REPLY ON", "OK");
        Client.Expect("GET n", "'3'");
    }

    [Fact]
    public void No_touch_keeps_a_read_from_counting_as_a_use()
    {
        Client.Run("SET k v", "CLIENT NO-TOUCH on");
        Clock.Advance(TimeSpan.FromSeconds(9));
        Client.Run("GET k");
        Client.Expect("OBJECT IDLETIME k", "9");
        Client.Run("CLIENT NO-TOUCH off", "GET k");
        Client.Expect("OBJECT IDLETIME k", "0");
    }
}
