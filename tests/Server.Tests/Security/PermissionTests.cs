using System.Net.Sockets;
using RespLru.Tests.Support;

namespace RespLru.Tests.Security;

/// <summary>What a user's rules stop, however a command comes to be run.</summary>
public sealed class PermissionTests : ServerTest
{
    private const string NoKey = "-NOPERM No permissions to access a key";
    private const string NoChannel = "-NOPERM No permissions to access a channel";

    [Theory]
    [InlineData("GET r1", true)]
    [InlineData("GET w1", false)]
    [InlineData("SET w1 v", true)]
    [InlineData("SET w1 v GET", false)]
    [InlineData("STRLEN w1", true)]
    [InlineData("STRLEN other", false)]
    [InlineData("LPUSH w1 v", true)]
    [InlineData("LPOP w1", false)]
    [InlineData("MSET w1 other both other", true)]
    [InlineData("COPY r1 w1", true)]
    [InlineData("COPY w1 both", false)]
    [InlineData("ZUNIONSTORE w1 2 r1 both", true)]
    [InlineData("ZUNIONSTORE w1 2 r1 other", false)]
    [InlineData("SORT r1 STORE r2", false)]
    [InlineData("XREAD STREAMS r1 w1 0 0", false)]
    [InlineData("SPUBLISH news.1 text", true)]
    [InlineData("PUBLISH gossip news.1", false)]
    public void A_key_needs_the_rights_for_what_is_done_to_it(string line, bool isAllowed) => Assert.Equal(
        isAllowed,
        !SignIn("+@all %R~r* %W~w? ~both &news.*").Call(line).ToString().StartsWith("-NOPERM",
            StringComparison.Ordinal));

    [Fact]
    public void A_request_must_fit_wholly_inside_one_selector()
    {
        RespClient ann = SignIn("+mget ~a (+mget +set ~b)");

        ann.Expect("MGET a", "[nil]");
        ann.Expect("SET b 1", "OK");
        ann.Expect("MGET a b", NoKey);
        ann.Expect("SET a 1", NoKey);
        ann.Expect("DEL b", "-NOPERM User ann has no permissions to run the 'del' command");
        Client.Expect("ACL DRYRUN ann MGET b b c", @"'User ann has no permissions to access the \'c\' key'");
    }

    [Fact]
    public void The_empty_word_that_stands_for_a_list_of_keys_is_no_key()
    {
        Client.Run("ACL SETUSER ann +migrate ~a");

        Client.Expect("ACL DRYRUN ann MIGRATE 127.0.0.1 1 '' 0 10 KEYS a", "OK");
        Assert.EndsWith("'b' key", Client.Call("ACL DRYRUN ann MIGRATE 127.0.0.1 1 '' 0 10 KEYS a b").Text);
    }

    [Fact]
    public void A_command_can_be_limited_to_a_first_argument()
    {
        RespClient ann = SignIn("+select|2");

        ann.Expect("SELECT 2", "OK");
        ann.ExpectError("SELECT 0", "NOPERM");
        Client.Run("ACL SETUSER ann -@connection");
        ann.ExpectError("SELECT 2", "NOPERM");
        ann.Expect("RESET", "RESET");
        ann.Expect("ACL WHOAMI", "'default'");
    }

    [Fact]
    public void A_transaction_is_judged_when_it_is_queued_and_again_when_it_runs()
    {
        RespClient ann = SignIn("+@all ~a ~b");
        ann.Run("MULTI", "SET a 1");
        ann.Expect("SET c 1", NoKey);
        ann.ExpectError("EXEC", "EXECABORT");

        ann.Run("MULTI", "SET a 1", "SET b 1");
        Client.Run("ACL SETUSER ann resetkeys ~b");
        Assert.StartsWith("[-NOPERM ACLs rules changed between", ann.Call("EXEC").ToString());
        Client.Expect("MGET a b", "[nil, '1']");
    }

    [Fact]
    public void A_transaction_gains_nothing_by_deleting_its_own_user()
    {
        RespClient ann = SignIn("+@all ~a");
        ann.Run("MULTI", "ACL DELUSER ann", "EVAL \"return redis.call('set', 'b', 1)\" 0");

        Assert.StartsWith("[1, -ERR ACL failure in script", ann.Call("EXEC").ToString());
        ann.ExpectClosed();
    }

    [Fact]
    public void A_script_calls_as_the_user_who_sent_it()
    {
        RespClient ann = SignIn("+@scripting +get ~a");
        Client.CallWith("FUNCTION", "LOAD",
            "#!lua name=lib\nredis.register_function('peek', function() return redis.call('get', 'b') end)");

        ann.ExpectError("FCALL peek 0", "ERR ACL failure in script: No permissions to access a key");
        ann.Expect("EVAL \"return redis.pcall('del', 'a')\" 0",
            "-ERR ACL failure in script: User ann has no permissions to run the 'del' command");
        ann.Expect(
            "EVAL \"return {redis.acl_check_cmd('get', 'a'), redis.acl_check_cmd('get', 'b')}\" 0", "[1, nil]");
        ann.ExpectError("EVAL \"return redis.acl_check_cmd('get')\" 0", "ERR Wrong number of args");
        Client.Expect("FCALL peek 0", "nil");
    }

    [Fact]
    public void A_blocked_client_that_loses_its_key_takes_nothing()
    {
        RespClient ann = SignIn("+@all ~jobs");
        ann.Send("BLPOP jobs 0");
        Wait.Until(() => Client.Info("blocked_clients") == "1");

        Client.Run("ACL SETUSER ann resetkeys", "RPUSH jobs one");

        ann.ExpectNext(NoKey);
        ann.Expect("PING", "PONG");
        Client.Expect("LLEN jobs", "1");
    }

    [Fact]
    public void Sorting_by_other_keys_needs_the_right_to_read_them_all()
    {
        Client.Run("RPUSH ids 1", "SET name:1 x");
        RespClient ann = SignIn("+@all ~ids ~name:* (+get %R~*)");

        ann.Expect("SORT ids BY nothing", "['1']");
        ann.ExpectError("SORT ids BY name:*", "ERR BY option of SORT denied");
        ann.ExpectError("EVAL \"return redis.call('sort_ro', 'ids', 'get', 'name:*')\" 0", "ERR GET option of SORT");
        Client.Run("ACL SETUSER ann (+sort %R~*)");
        ann.Expect("SORT ids GET name:*", "['x']");
    }

    [Theory]
    [InlineData("SUBSCRIBE news.1", "SUBSCRIBE news.1 gossip")]
    [InlineData("SSUBSCRIBE news.1", "SSUBSCRIBE gossip")]
    [InlineData("PSUBSCRIBE news.*", "PSUBSCRIBE news.?")]
    public void A_subscriber_stays_until_it_loses_its_channel(string allowed, string refused)
    {
        RespClient ann = SignIn("+@all &news.*");
        ann.Expect(refused, NoChannel);
        ann.Run(allowed);

        Client.Run("ACL SETUSER ann resetchannels (&news.*)");
        ann.Expect("PING", "['pong', '']");
        Client.Run("ACL SETUSER ann clearselectors");
        ann.ExpectClosed();
    }

    [Fact]
    public void A_user_who_is_switched_off_stays_connected_and_a_deleted_one_does_not()
    {
        RespClient ann = SignIn("+ping");
        Client.Run("ACL SETUSER ann off");

        ann.Expect("PING", "PONG");
        Connect().ExpectError("AUTH ann secret", "WRONGPASS");
        Client.ExpectError("ACL DELUSER ann default", "ERR The 'default' user cannot be removed");
        Client.Expect("ACL DELUSER ann ann nobody", "1");
        ann.ExpectClosed();
    }

    [Fact]
    public void Clients_are_listed_and_killed_by_user()
    {
        RespClient ann = SignIn("");

        Assert.Contains(" cmd=auth user=ann ", Client.Call("CLIENT LIST").Text);
        Client.Expect("CLIENT KILL USER bob", "-ERR No such user 'bob'");
        Client.Expect("CLIENT KILL USER ann", "1");
        ann.ExpectClosed();
    }

    [Fact]
    public void The_default_user_decides_whether_a_new_connection_must_sign_in()
    {
        Client.Run("ACL SETUSER default >one >two");
        RespClient other = Connect();
        other.ExpectError("PING", "NOAUTH");
        other.Expect("AUTH two", "OK");

        Client.Run("CONFIG SET requirepass three");
        other.ExpectError("AUTH two", "WRONGPASS");
        Client.Run("CONFIG SET requirepass ''");
        Connect().Expect("PING", "PONG");
        Client.Run("ACL SETUSER default off");
        Connect().ExpectError("PING", "NOAUTH");
    }

    [Fact]
    public void A_client_that_neither_signs_in_nor_reads_is_closed()
    {
        Client.Run("CONFIG SET requirepass secret");
        RespClient stranger = Connect();
        byte[] commands = [.. Enumerable.Repeat("PING\n"u8.ToArray(), 10_000).SelectMany(line => line)];

        // The replies to all of these would come to 68 MB.
        Assert.Throws<SocketException>(() => Enumerable.Range(0, 200).ToList().ForEach(_ =>
        {
            stranger.SendRaw(commands);
            Client.Run("PING", "PING", "PING");
        }));

        Assert.Equal("1", Client.Info("client_output_buffer_limit_disconnections"));
    }

    [Fact]
    public void Our_own_commands_are_dangerous()
    {
        SignIn("+@all -@dangerous ~*").ExpectError("CHECKPOINT SAVE mark", "NOPERM");
        Assert.Contains("checkpoint|restore", Client.Call("ACL CAT admin").Texts);
    }

    [Fact]
    public void Refusals_are_counted_and_logged_with_like_ones_together()
    {
        RespClient ann = SignIn("+get +publish +eval");
        Array.ForEach(["GET a", "PUBLISH c m", "GET a", "AUTH bob guess", "EVAL \"redis.call('del', 'a')\" 0"],
            line => ann.Call(line));
        Clock.Advance(TimeSpan.FromSeconds(61));
        ann.Call("GET a");

        RespReply log = Client.Call("ACL LOG");
        Assert.Equal(
            ["1 key toplevel a ann", "1 command lua del ann", "1 auth toplevel AUTH bob", "2 key toplevel a ann",
                "1 channel toplevel c ann"],
            log.Items.Select(entry => string.Join(
                ' ', ((string[])["count", "reason", "context", "object", "username"]).Select(f => entry[f].Text))));
        Assert.Equal("61", log[1]["age-seconds"].Text);
        Assert.DoesNotContain("guess", log.ToString());
        Assert.Equal(
            ["1", "1", "3", "1"],
            ((string[])["auth", "cmd", "key", "channel"]).Select(kind => Client.Info("acl_access_denied_" + kind)));

        Client.Run("CONFIG SET acllog-max-len 2");
        ann.CallWith("GET", new string('k', 5000));
        Assert.Equal([1024, 1], Client.Call("ACL LOG").Items.Select(entry => entry["object"].Text.Length));
        Client.Run("ACL LOG RESET");
        Client.Expect("ACL LOG", "[]");
    }

    [Fact]
    public void No_password_reaches_a_monitor_or_the_slow_log()
    {
        RespClient monitor = Connect();
        monitor.Run("MONITOR");
        Client.Run("CONFIG SET slowlog-log-slower-than 0");

        SignIn("").Run("HELLO 2 AUTH ann secret");
        Client.Run("ACL DRYRUN ann AUTH ann secret", "ECHO end");

        for (string line = ""; !line.Contains("end", StringComparison.Ordinal);)
        {
            Assert.DoesNotContain("secret", line = monitor.Read().Text);
        }

        Assert.Contains("'SETUSER', '(redacted)'", Client.Call("SLOWLOG GET").ToString());
        Assert.DoesNotContain("secret", Client.Call("SLOWLOG GET").ToString());
    }

    [Fact]
    public void Users_that_were_captured_can_be_put_back()
    {
        RespClient ann = SignIn("+ping");
        var captured = Server.Thread.Invoke(parts => parts.Users.All);
        Client.Run("ACL SETUSER ann -ping", "ACL SETUSER bob", "ACL SETUSER default >later");

        Server.Thread.Invoke(parts => parts.Users.Replace(captured));

        ann.Expect("PING", "PONG");
        Connect().Expect("ACL USERS", "['ann', 'default']");
    }

    private RespClient SignIn(string rules)
    {
        Client.Run($"ACL SETUSER ann on >secret {rules}");
        RespClient ann = Connect();
        ann.Run("AUTH ann secret");
        return ann;
    }
}
