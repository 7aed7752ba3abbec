using RespLru.Tests.Support;

namespace RespLru.Tests.Replication;

public sealed class WaitTests : ReplicationTest
{
    [Fact]
    public async Task WAIT_counts_the_replicas_that_have_this_clients_writes()
    {
        RespClient writer = Connect();
        await StartReplicaAsync(Primary);
        Node slow = await StartReplicaAsync(Primary);
        slow.IsLinkPaused = true;
        writer.Run("SET a 1");
        writer.Expect("WAIT 1 0", "1");
        Primary.Client.Expect("WAIT 2 0", "2");

        writer.Send("WAIT 2 500");
        Primary.WaitFor("blocked_clients", "1");
        Clock.Advance(TimeSpan.FromMilliseconds(500));
        writer.ExpectNext("1");
        writer.Send("WAIT 2 0");
        Primary.WaitFor("blocked_clients", "1");
        slow.IsLinkPaused = false;
        writer.ExpectNext("2");
        slow.Client.Expect("GET a", "'1'");
        slow.Client.ExpectError("WAIT 0 0", "ERR WAIT cannot be used with replica instances.");
    }

    [Fact]
    public async Task WAITAOF_counts_the_logs_that_have_this_clients_writes()
    {
        using TemporaryFolder here = new(), there = new();
        Node primary = await StartNodeAsync($"dir {here.Path}", "appendonly yes", "appendfsync always");
        RespClient writer = Connect();
        await StartReplicaAsync(primary);
        Node logging = await StartReplicaAsync(primary, $"dir {there.Path}", "appendonly yes", "appendfsync always");
        writer.Run("SET a 1");
        writer.Expect("WAITAOF 1 1 0", "[1, 1]");

        logging.IsLinkPaused = true;
        writer.Run("SET a 2");
        writer.Send("WAITAOF 1 1 100");
        primary.WaitFor("blocked_clients", "1");
        Clock.Advance(TimeSpan.FromMilliseconds(100));
        writer.ExpectNext("[1, 0]");
        writer.Send("WAITAOF 1 1 0");
        primary.WaitFor("blocked_clients", "1");
        primary.Client.Run("CONFIG SET appendonly no");
        writer.ExpectNext("-ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.");
        logging.IsLinkPaused = false;
        writer.Expect("WAITAOF 0 1 0", "[0, 1]");

        await logging.Server.DisposeAsync();
        Node restarted = await StartNodeAsync($"dir {there.Path}", "appendonly yes");
        restarted.Client.Expect("GET a", "'2'");
        await restarted.Server.DisposeAsync();
    }

    [Fact]
    public async Task Writes_need_replicas_that_are_in_touch()
    {
        const string TooFew = "-NOREPLICAS Not enough good replicas to write.";
        var linkTime = Primary.TakeOverLinkClock();
        Primary.Client.Run("CONFIG SET min-replicas-to-write 1");
        Primary.Client.Expect("SET a 1", TooFew);
        Primary.Client.Expect("EVAL \"return redis.pcall('SET', 'a', 1)\" 0", TooFew);
        Primary.Client.Expect("GET a", "nil");

        Node replica = await StartNodeAsync();
        replica.TakeOverLinkClock();
        replica.Follow(Primary.Port);
        Primary.WaitFor("min_slaves_good_slaves", "1");
        Primary.Client.Expect("SET a 1", "OK");
        linkTime.Advance(TimeSpan.FromSeconds(11));
        Primary.WaitFor("min_slaves_good_slaves", "0");
        Primary.Client.Expect("SET a 2", TooFew);
        Primary.Client.Expect("WAIT 1 0", "1");
        Primary.Client.Expect("SET a 2", "OK");
    }
}
