using RespLru.Tests.Support;

namespace RespLru.Tests.Replication;

/// <summary>When a replica can go on from the backlog, and when it needs a snapshot.</summary>
public sealed class ResyncTests : ReplicationTest
{
    [Theory]
    [InlineData(10_000, "1 full, 1 partial")]
    [InlineData(20_000, "2 full, 0 partial")]
    public async Task A_replica_that_was_away_continues_if_the_backlog_reaches_back(int missedBytes, string syncs)
    {
        Primary.Client.Run("CONFIG SET repl-backlog-size 16kb", "SELECT 1", "SET a 1");
        Primary.Client.Run("CONFIG SET client-output-buffer-limit 'replica 1kb 0 0'");
        Node replica = await StartReplicaAsync(Primary);
        Primary.Client.Run("INCR a");
        replica.CatchUpWith(Primary);
        using (replica.Server.GoOffline())
        {
            Primary.WaitFor("connected_slaves", "0");
            Primary.Client.Run($"SET b {new string('x', missedBytes)}", "INCR a");
        }

        replica.CatchUpWith(Primary);
        replica.Server.Execute("SELECT 1");
        Assert.Equal("3", replica.Server.Execute("GET a").Text);
        Assert.Equal(syncs, Syncs(Primary));
    }

    [Fact]
    public async Task After_a_promotion_the_others_continue()
    {
        Primary.TakeOverLinkClock();
        Node heir = await StartReplicaAsync(Primary);
        Node sibling = await StartReplicaAsync(Primary);
        Node child = await StartReplicaAsync(heir);
        sibling.IsLinkPaused = true;
        Primary.Client.Run("SET a 1");
        heir.CatchUpWith(Primary);

        heir.Client.Run("REPLICAOF NO ONE", "INCR a");
        Assert.Equal(Primary.Client.Info("master_replid"), heir.Client.Info("master_replid2"));
        sibling.Follow(heir.Port);
        sibling.IsLinkPaused = false;
        Primary.Follow(heir.Port);
        foreach (Node node in new[] { sibling, child, Primary })
        {
            node.CatchUpWith(heir);
            node.Client.Expect("GET a", "'2'");
        }

        Assert.Equal("1 full, 3 partial", Syncs(heir));
    }

    [Fact]
    public async Task An_old_primary_that_took_more_writes_starts_afresh()
    {
        Node heir = await StartReplicaAsync(Primary);
        heir.Client.Run("REPLICAOF NO ONE", "SET kept 1", "SET more 1");
        Primary.Client.Run("SET lost 1");
        Primary.Follow(heir.Port);
        Primary.CatchUpWith(heir);
        Primary.Client.Expect("MGET kept lost", "['1', nil]");
        Assert.Equal("1 full, 0 partial", Syncs(heir));
    }

    [Fact]
    public async Task A_replica_that_restarts_from_its_snapshot_continues()
    {
        using var folder = new TemporaryFolder();
        string[] directives = [$"dir {folder.Path}", "save 3600 1"];
        Node replica = await StartReplicaAsync(Primary, directives);
        Primary.Client.Run("SELECT 1", "SET a 1 EX 10");
        replica.CatchUpWith(Primary);
        await replica.Server.DisposeAsync();
        Primary.Client.Run("INCR a", "PERSIST a");
        Clock.Advance(TimeSpan.FromSeconds(20));

        replica = await StartReplicaAsync(Primary, directives);
        replica.Client.Run("SELECT 1");
        replica.Client.Expect("GET a", "'2'");
        Assert.Equal("1 full, 1 partial", Syncs(Primary));
        await replica.Server.DisposeAsync();
    }

    [Fact]
    public async Task A_backlog_that_nobody_needs_is_freed()
    {
        var linkTime = Primary.TakeOverLinkClock();
        Node replica = await StartReplicaAsync(Primary);
        string id = Primary.Client.Info("master_replid");
        replica.Client.Run("REPLICAOF NO ONE");
        Primary.WaitFor("connected_slaves", "0");
        linkTime.Advance(TimeSpan.FromSeconds(3601));
        Primary.WaitFor("repl_backlog_active", "0");
        Assert.NotEqual(id, Primary.Client.Info("master_replid"));
        Assert.False(Primary.Server.Thread.Invoke(parts => parts.Effects.IsHeard));
    }

    private static string Syncs(Node node) =>
        $"{node.Client.Info("sync_full")} full, {node.Client.Info("sync_partial_ok")} partial";
}
