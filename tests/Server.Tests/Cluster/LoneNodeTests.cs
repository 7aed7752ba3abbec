using System.Text;
using RespLru.Cluster;
using RespLru.Tests.Support;

namespace RespLru.Tests.Cluster;

/// <summary>
/// <c>--cluster-enabled yes</c> on one server, which is how people catch CROSSSLOT on their own machines.
/// </summary>
public sealed class LoneNodeTests : ServerTest
{
    private const string CrossSlot = "-CROSSSLOT Keys in request don't hash to the same slot";

    protected override string[] Directives => ["cluster-enabled yes"];

    [Theory]
    [InlineData("123456789", 0x31C3)]
    [InlineData("b", 3300)]
    [InlineData("x{b}y{a}", 3300)]
    [InlineData("", 0)]
    public void A_key_or_its_tag_gives_the_slot(string key, int slot) =>
        Client.Expect($"CLUSTER KEYSLOT '{key}'", $"{slot}");

    [Fact]
    public void Slots_are_those_of_redis()
    {
        using var redis = ServerProcess.StartRedis("--cluster-enabled", "yes", "--cluster-port",
            $"{ServerProcess.FreePort()}");
        using RespClient theirs = redis.Connect();
        var random = new Random(1);
        for (int i = 0; i < 500; i++)
        {
            string key = random.GetString("{}abé", random.Next(8));
            Assert.Equal(theirs.CallWith("CLUSTER", "KEYSLOT", key).Number, HashSlot.Of(Encoding.UTF8.GetBytes(key)));
        }
    }

    [Fact]
    public void It_serves_keys_once_it_has_every_slot()
    {
        Client.Expect("GET b", "-CLUSTERDOWN Hash slot not served");
        Client.Run("CLUSTER ADDSLOTSRANGE 0 8000");
        Client.Expect("GET b", "-CLUSTERDOWN The cluster is down");
        Client.Run("CLUSTER ADDSLOTSRANGE 8001 16383", "MSET {b}1 x {b}2 y");

        Client.Expect("MGET a b", CrossSlot);
        Client.Expect("CLUSTER COUNTKEYSINSLOT 3300", "2");
        Client.ExpectSorted("CLUSTER GETKEYSINSLOT 3300 5", "['{b}1', '{b}2']");
        Assert.Contains("cluster_state:ok", Client.Call("CLUSTER INFO").Text, StringComparison.Ordinal);
        Assert.Equal("cluster", Client.Info("redis_mode"));
    }

    [Theory]
    [InlineData("SELECT 1", "ERR SELECT is not allowed in cluster mode")]
    [InlineData("SWAPDB 0 0", "ERR SWAPDB is not allowed in cluster mode")]
    [InlineData("MOVE b 1", "ERR MOVE is not allowed in cluster mode")]
    [InlineData("REPLICAOF NO ONE", "ERR REPLICAOF not allowed in cluster mode.")]
    [InlineData("SORT b BY w*", "ERR BY option of SORT denied in Cluster mode")]
    [InlineData("SORT b GET *{b}", "ERR GET option of SORT denied in Cluster mode")]
    [InlineData("CLUSTER ADDSLOTS 1", "ERR Slot 1 is already busy")]
    [InlineData("CLUSTER DELSLOTS 1 1", "ERR Slot 1 specified multiple times")]
    [InlineData("CLUSTER DELSLOTS 99999", "ERR Invalid or out of range slot")]
    [InlineData("CLUSTER DELSLOTSRANGE 5 1", "ERR start slot number 5 is greater than end slot number 1")]
    [InlineData("CLUSTER MEET 127.0.0.1 0", "ERR CLUSTER MEET is not supported: there is no cluster bus")]
    [InlineData("EVAL \"#!lua flags=no-cluster\\nreturn 1\" 0", "ERR Can not run script on cluster")]
    [InlineData("EVAL \"#!lua\\nreturn redis.call('GET', 'a')\" 1 b",
        "ERR Script attempted to access keys that do not")]
    [InlineData("EVAL 'return 1' 2 a b", "CROSSSLOT")]
    public void What_a_cluster_cannot_do_is_refused(string command, string error)
    {
        Client.Run("CLUSTER ADDSLOTSRANGE 0 16383", "SELECT 0", "SORT b BY {b}* GET #");

        Client.ExpectError(command, error);
    }

    [Fact]
    public void A_transaction_must_keep_to_one_slot_but_an_old_script_need_not()
    {
        Client.Run("CLUSTER ADDSLOTSRANGE 0 16383", "MULTI", "SET a 1", "SET b 2");

        Client.Expect("EXEC", CrossSlot);
        Client.Expect("EVAL \"return redis.call('EXISTS', 'a') + redis.call('EXISTS', 'b')\" 0", "0");
    }

    [Fact]
    public async Task Its_id_and_slots_outlive_a_restart()
    {
        using var folder = new TemporaryFolder();
        File.Copy(Repository.PathOf("tests/Server.Tests/Cluster/Fixtures/nodes.conf"), folder.PathOf("nodes.conf"));
        await StartServerAsync($"dir {folder.Path}");
        Client.Expect("CLUSTER MYID", "'0123456789abcdef0123456789abcdef01234567'");
        Client.Run("CLUSTER DELSLOTS 0");

        await StartServerAsync($"dir {folder.Path}");

        Assert.Matches(@"^01234567\w+ .* 2 connected 1-99 101 200-16383\n$", Client.Call("CLUSTER NODES").Text);
    }

    [Theory]
    [InlineData("junk", "does not describe a node")]
    [InlineData("one node\nanother node", "there is no cluster bus")]
    public async Task A_file_that_cannot_be_used_stops_start_up(string text, string cause)
    {
        using var folder = new TemporaryFolder();
        folder.Write("nodes.conf", text);

        IOException error = await Assert.ThrowsAsync<IOException>(() => StartServerAsync($"dir {folder.Path}"));

        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }
}
