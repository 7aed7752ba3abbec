using RespLru.Tests.Support;

namespace RespLru.Tests.Cluster;

/// <summary>Where cluster mode meets other directives. The key <c>b</c> is in slot 3300, in shard 0.</summary>
public sealed class ClusterSettingsTests
{
    [Theory]
    [InlineData("user", "default on >secret ~* &* +@all", "NOAUTH")]
    [InlineData("user", "default on nopass ~* &* +@all -@dangerous", "NOPERM")]
    [InlineData("masterauth", "needless", "without any password")]
    [InlineData("rename-command", "PSYNC hidden", "unknown command")]
    public async Task Replicas_that_are_shut_out_stop_start_up(string directive, string value, string answer)
    {
        ArgumentException error = await Assert.ThrowsAsync<ArgumentException>(() =>
            RespLruCluster.StartReplicatedAsync(replicas: 1, With(directive, value)));

        Assert.Contains(answer, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_slot_moves_although_the_command_that_carries_its_keys_is_renamed()
    {
        await using RespLruCluster cluster =
            await RespLruCluster.StartAsync(shards: 2, options: With("rename-command", "RESTORE-ASKING hidden"));
        cluster.Primary(0).Execute("SET b 1");

        await cluster.MoveSlotAsync(3300, toShard: 1);

        Assert.Equal("1", cluster.Primary(1).Execute("GET b").Text);
    }

    [Fact]
    public async Task Clients_and_replicas_are_sent_to_a_nodes_new_port()
    {
        await using RespLruCluster cluster = await RespLruCluster.StartAsync(shards: 2, replicas: 1);
        using var first = new RespClient(cluster.Primary(0).EndPoint);
        using var second = new RespClient(cluster.Primary(1).EndPoint);
        using var replica = new RespClient(cluster.Replicas(0)[0].EndPoint);
        int port = ServerProcess.FreePort();

        first.Run($"CONFIG SET port {port}");

        second.Expect("GET b", $"-MOVED 3300 127.0.0.1:{port}");
        Wait.Until(() => replica.Info("master_port") == $"{port}");
    }

    [Fact]
    public async Task Each_node_can_turn_on_a_log_of_its_own()
    {
        using var folder = new TemporaryFolder();
        await using RespLruCluster cluster =
            await RespLruCluster.StartAsync(shards: 2, options: With("dir", folder.Path));

        Assert.All(cluster.Nodes, node => Assert.Equal("OK", node.Execute("CONFIG SET appendonly yes").Text));

        Assert.Equal(2, Directory.GetDirectories(folder.Path).Length);
    }

    [Fact]
    public async Task A_lone_node_cannot_be_a_replica()
    {
        RespLruOptions options = With("cluster-enabled", "yes");
        await using RespLruServer primary = await RespLruServer.StartAsync();
        options.Directives["replicaof"] = $"127.0.0.1 {primary.Port}";

        Exception error = await Assert.ThrowsAnyAsync<Exception>(() => RespLruServer.StartAsync(options));

        Assert.Contains("replicaof is not allowed in cluster mode", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_snapshot_with_another_database_stops_a_lone_node()
    {
        using var folder = new TemporaryFolder();
        RespLruOptions options = With("dir", folder.Path);
        await using (RespLruServer standalone = await RespLruServer.StartAsync(options))
        {
            using var client = new RespClient(standalone.EndPoint);
            client.Run("SELECT 3", "SET b 1", "SAVE");
        }

        options.Directives["cluster-enabled"] = "yes";
        IOException error = await Assert.ThrowsAsync<IOException>(() => RespLruServer.StartAsync(options));

        Assert.Contains("cluster mode has only database 0", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_program_reads_the_base_file_for_a_cluster_too()
    {
        using var folder = new TemporaryFolder();
        folder.Write("base.conf", "maxkeys plenty");

        ProgramResult result = ExternalProgram.Run(
            "env", $"RESPLRU_BASE_CONFIG={folder.PathOf("base.conf")}", ServerProcess.ResplruPath, "cluster", "--port",
            "0");

        Assert.Contains("maxkeys", result.Error, StringComparison.Ordinal);
    }

    private static RespLruOptions With(string directive, string value) =>
        new() { Directives = { [directive] = value } };
}
