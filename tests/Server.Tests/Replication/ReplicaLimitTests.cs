using RespLru.Tests.Support;

namespace RespLru.Tests.Replication;

/// <summary>A replica holds all that its primary holds, whatever limits it has of its own.</summary>
public sealed class ReplicaLimitTests : ReplicationTest
{
    [Fact]
    public async Task A_replica_that_restarts_from_its_log_still_leaves_eviction_to_its_primary()
    {
        using var folder = new TemporaryFolder();
        string[] directives = [$"dir {folder.Path}", "appendonly yes", "maxkeys 2"];
        Primary.Client.Run("MSET a 1 b 2 c 3");
        await (await StartReplicaAsync(Primary, directives)).Server.DisposeAsync();

        Node replica = await StartReplicaAsync(Primary, directives);
        Primary.Client.Run("SET d 4");
        replica.CatchUpWith(Primary);

        replica.Client.Expect("DBSIZE", "4");
        await replica.Server.DisposeAsync();
    }

    [Fact]
    public async Task A_full_writable_replica_refuses_its_clients_writes_but_not_its_primarys()
    {
        Node replica = await StartReplicaAsync(
            Primary, "replica-read-only no", "replica-ignore-maxmemory no", "maxkeys 2", "maxmemory-policy noeviction");

        Primary.Client.Run("SET a 1", "SET b 2", "SET c 3", "MULTI", "SET d 4", "SET e 5", "EXEC");
        replica.CatchUpWith(Primary);

        replica.Client.Expect("DBSIZE", "5");
        replica.Client.ExpectError("SET own 1", "OOM");
    }
}
