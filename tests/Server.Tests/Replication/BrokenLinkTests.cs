using System.Globalization;
using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Tests.Replication;

/// <summary>What each end does when the other is slow, silent, cut off or wrong.</summary>
public sealed class BrokenLinkTests : ReplicationTest
{
    private static readonly string Mark = new('m', 40);
    private static readonly string FullSync = $"+FULLRESYNC {ScriptedPrimary.Id} 0\r\n";

    [Theory]
    [InlineData("cut off")]
    [InlineData("damaged")]
    [InlineData("too short")]
    [InlineData("no snapshot")]
    [InlineData("refused")]
    [InlineData("not Redis")]
    public async Task A_full_sync_that_fails_leaves_the_old_data(string fault)
    {
        Primary.Client.Run("SET new 1");
        string snapshot = TakeSnapshot();
        using var primary = new ScriptedPrimary();
        Node replica = await StartNodeAsync();
        replica.Client.Run("SET old 1");
        replica.Follow(primary.Port);
        primary.Accept();
        primary.Send(fault switch
        {
            "cut off" => $"{FullSync}$EOF:{Mark}\r\n{snapshot}{Mark[1..]}",
            "damaged" => $"{FullSync}$EOF:{Mark}\r\n{snapshot.Replace("new", "now")}{Mark}",
            "too short" => $"{FullSync}${snapshot.Length - 9}\r\n{snapshot[..^9]}",
            "no snapshot" => $"{FullSync}-ERR BGSAVE failed\r\n",
            "refused" => "-LOADING Redis is loading the dataset in memory\r\n",
            _ => "HTTP/1.1 400 Bad Request\r\n",
        });
        if (fault == "cut off")
        {
            primary.HangUp();
        }

        Assert.Equal(("?", "-1"), primary.Accept());
        replica.Client.Expect("KEYS *", "['old']");
        primary.Send($"\n{FullSync}\n\n${snapshot.Length}\r\n{snapshot}*2\r\n$4\r\nINCR\r\n$3\r\nnew\r\n");
        Wait.Until(() => replica.Client.Call("MGET old new").ToString() == "[nil, '2']");
        await replica.Server.DisposeAsync();
    }

    [Fact]
    public async Task Wherever_the_stream_is_cut_each_command_runs_once_and_no_transaction_is_split()
    {
        string[] commands =
            ["SELECT 1", "INCR n", "MULTI", "INCR n", "SELECT 2", "INCR n", "EXEC", "multi", "INCR n", "exec", "PING"];
        byte[] round = [.. commands.SelectMany(line => RespClient.Encode(RespClient.Split(line)))];
        int[] boundaries =
        [
            .. new[] { 0, 1, 2, 7, 10, 11 }.Select(
                count => commands[..count].Sum(line => RespClient.Encode(RespClient.Split(line)).Length)),
        ];
        using var primary = new ScriptedPrimary();
        Node replica = await StartFollowingAsync(primary);

        // Each round is cut one byte later, and the next connection is sent the rest of it first.
        int resumeAt = round.Length;
        for (int cut = 0; cut < round.Length; cut++)
        {
            primary.Send([.. round[resumeAt..], .. round[..cut]]);
            primary.HangUp();
            resumeAt = boundaries.Last(boundary => boundary <= cut);
            Assert.Equal((ScriptedPrimary.Id, $"{(cut * round.Length) + resumeAt + 1}"), primary.Accept());
            primary.Send("+CONTINUE\r\n");
        }

        primary.Send(round.AsSpan(resumeAt));
        replica.WaitFor("slave_repl_offset", $"{round.Length * round.Length}");
        replica.Client.Run("SELECT 1");
        replica.Client.Expect("GET n", $"'{2 * round.Length}'");
        replica.Client.Run("SELECT 2");
        replica.Client.Expect("GET n", $"'{2 * round.Length}'");
        await replica.Server.DisposeAsync();
    }

    [Theory]
    [InlineData("*1\r\n:5\r\n")]
    [InlineData("SELECT 99\r\nSET a 1\r\n")]
    public async Task A_stream_that_cannot_be_followed_is_given_up(string bytes)
    {
        using var primary = new ScriptedPrimary();
        Node replica = await StartFollowingAsync(primary);
        primary.Send(bytes);
        Assert.Equal(("?", "-1"), primary.Accept());
        replica.Client.Expect("DBSIZE", "0");
        await replica.Server.DisposeAsync();
    }

    [Fact]
    public async Task A_command_that_fails_is_counted_and_the_stream_goes_on()
    {
        using var primary = new ScriptedPrimary();
        Node replica = await StartFollowingAsync(primary);
        primary.Send("NEWER.COMMAND a\r\nSET a 1\r\n");
        Wait.Until(() => replica.Client.Call("EXISTS a").Number == 1);
        Assert.Equal("1", replica.Client.Info("unexpected_error_replies"));
        await replica.Server.DisposeAsync();
    }

    [Fact]
    public async Task Redis_alone_decides_which_idempotent_entries_are_repeats()
    {
        using var primary = new ScriptedPrimary();
        Node replica = await StartFollowingAsync(primary);
        primary.Send("XADD s IDMP p a 9000000000000-1 f v\r\nXADD s IDMP p a 9000000000000-2 f v\r\n");
        primary.Send("XADD s IDMPAUTO p * f v\r\nSET done 1\r\n");
        Wait.Until(() => replica.Client.Call("EXISTS done").Number == 1);
        replica.Client.Expect("XLEN s", "2");
        await replica.Server.DisposeAsync();
    }

    [Fact]
    public async Task A_silent_primary_is_dialled_again()
    {
        using var primary = new ScriptedPrimary();
        Node replica = await StartNodeAsync();
        var linkTime = replica.TakeOverLinkClock();
        Follow(replica, primary);
        linkTime.Advance(TimeSpan.FromSeconds(60));
        replica.WaitFor("master_last_io_seconds_ago", "60");
        replica.Server.Thread.Invoke(_ => linkTime.Advance(TimeSpan.FromSeconds(1)));
        Assert.Equal((ScriptedPrimary.Id, "1"), primary.Accept());
        await replica.Server.DisposeAsync();
    }

    [Fact]
    public void A_silent_replica_is_pinged_and_then_dropped()
    {
        var linkTime = Primary.TakeOverLinkClock();
        RespClient replica = Connect();
        Assert.StartsWith("FULLRESYNC", replica.Call("PSYNC ? -1").Text);
        ReadSnapshot(replica);
        linkTime.Advance(TimeSpan.FromSeconds(10));
        replica.ExpectNext("['PING']");
        linkTime.Advance(TimeSpan.FromSeconds(61));
        replica.ExpectClosed();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_replica_that_does_not_read_is_cut_off_at_its_limit(bool isLoading)
    {
        Primary.Client.Run("CONFIG SET client-output-buffer-limit 'replica 2mb 0 0'");
        RespClient replica = Connect();
        replica.Run($"REPLCONF capa {(isLoading ? "eof" : "none")}", "PSYNC ? -1");
        byte[] value = new byte[1 << 20];
        for (int i = 0; i < 200 && Primary.Client.Info("connected_slaves") == "1"; i++)
        {
            Primary.Client.CallWith("SET", "k", value);
        }

        Assert.Equal("1", Primary.Client.Info("client_output_buffer_limit_disconnections"));
        Assert.Equal("1048576", Primary.Client.Info("repl_backlog_histlen"));
    }

    [Fact]
    public void SYNC_gives_a_snapshot_of_a_stated_length_and_then_the_changes()
    {
        RespClient tap = Connect();
        tap.Expect("REPLCONF rdb-filter-only ''", "OK");
        tap.Send("SYNC");
        Assert.StartsWith("REDIS0010", ReadSnapshot(tap));
        tap.Send("PING");
        Primary.Client.Run("SET a 1 EX 5");
        tap.ExpectNext("['SELECT', '0']");
        tap.ExpectNext("['SET', 'a', '1', 'PXAT', '1800000005000']");
    }

    private static string ReadSnapshot(RespClient client)
    {
        int length = int.Parse(Encoding.ASCII.GetString(client.ReadLine()).Trim()[1..], CultureInfo.InvariantCulture);
        return Encoding.Latin1.GetString(client.ReadRaw(length));
    }

    private string TakeSnapshot()
    {
        using var client = new RespClient(Primary.Server.EndPoint);
        client.Send("SYNC");
        return ReadSnapshot(client);
    }

    private async Task<Node> StartFollowingAsync(ScriptedPrimary primary)
    {
        Node replica = await StartNodeAsync();
        Follow(replica, primary);
        return replica;
    }

    private void Follow(Node replica, ScriptedPrimary primary)
    {
        replica.Follow(primary.Port);
        primary.Accept();
        primary.Send($"{FullSync}$EOF:{Mark}\r\n{TakeSnapshot()}{Mark}");
        replica.WaitFor("master_link_status", "up");
    }
}
