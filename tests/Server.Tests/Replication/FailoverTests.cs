using RespLru.Tests.Support;

namespace RespLru.Tests.Replication;

public sealed class FailoverTests : ReplicationTest
{
    [Fact]
    public async Task The_roles_swap_once_the_replica_has_every_write()
    {
        RespClient writer = Connect();
        Node heir = await StartReplicaAsync(Primary);
        Node other = await StartReplicaAsync(Primary);
        heir.IsLinkPaused = true;
        Primary.Client.Run("SET a 1", $"FAILOVER TO 127.0.0.1 {heir.Port}", "CLIENT UNPAUSE");
        writer.Send("SET a 2");
        Primary.WaitFor("blocked_clients", "1");
        Assert.Equal("waiting-for-sync", Primary.Client.Info("master_failover_state"));
        Primary.Client.Expect("FAILOVER", "-ERR FAILOVER already in progress.");
        Primary.Client.Expect("REPLICAOF NO ONE", "-ERR REPLICAOF not allowed while failing over.");

        heir.IsLinkPaused = false;
        writer.ExpectNext(ReadOnly);
        heir.Client.Expect("INCR a", "2");
        other.CatchUpWith(heir);
        other.Client.Expect("GET a", "'2'");
        Assert.Equal("no-failover", Primary.Client.Info("master_failover_state"));
        Assert.Equal("0", heir.Client.Info("sync_full"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_failover_that_is_given_up_lets_the_held_writes_run(bool timesOut)
    {
        RespClient writer = Connect();
        (await StartReplicaAsync(Primary)).IsLinkPaused = true;
        Primary.Client.Run("SET a 1", "FAILOVER TIMEOUT 100");
        writer.Send("INCR a");
        Primary.WaitFor("blocked_clients", "1");
        if (timesOut)
        {
            Clock.Advance(TimeSpan.FromMilliseconds(100));
        }
        else
        {
            Primary.Client.Expect("FAILOVER ABORT", "OK");
        }

        writer.ExpectNext("2");
    }

    [Fact]
    public async Task FORCE_promotes_a_replica_that_is_behind()
    {
        Node heir = await StartReplicaAsync(Primary);
        heir.IsLinkPaused = true;
        Primary.Client.Run("SET lost 1", $"FAILOVER TO 127.0.0.1 {heir.Port} FORCE TIMEOUT 100");
        Clock.Advance(TimeSpan.FromMilliseconds(100));
        heir.WaitFor("role", "master");
        Primary.CatchUpWith(heir);
        Primary.Client.Expect("GET lost", "nil");
    }

    [Fact]
    public async Task A_target_that_refuses_leaves_the_primary_as_it_was()
    {
        Node replica = await StartReplicaAsync(Primary, "requirepass unknown");
        Primary.Client.Expect("FAILOVER", "OK");
        Primary.Client.Call("SET a 1");
        Primary.WaitFor("master_failover_state", "no-failover");
        Primary.Client.Expect("SET a 1", "OK");
        replica.CatchUpWith(Primary);
        Assert.Equal("1", replica.Server.Execute("GET a").Text);
    }

    [Theory]
    [InlineData("FAILOVER FORCE", "-ERR FAILOVER with force option requires both a timeout and target HOST and IP.")]
    [InlineData("FAILOVER TO 127.0.0.1 0", "-ERR FAILOVER target HOST and PORT is not a replica.")]
    [InlineData("FAILOVER TIMEOUT 0", "-ERR FAILOVER timeout must be greater than 0")]
    [InlineData("FAILOVER ABORT FORCE", "-ERR syntax error")]
    [InlineData("PSYNC x 1 FAILOVER", "-ERR PSYNC FAILOVER can't be sent to a master.")]
    public async Task Bad_requests_are_refused(string command, string reply)
    {
        await StartReplicaAsync(Primary);
        Primary.Client.Expect(command, reply);
    }
}
