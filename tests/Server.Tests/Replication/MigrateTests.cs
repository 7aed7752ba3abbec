using RespLru.Tests.Persistence;
using RespLru.Tests.Support;

namespace RespLru.Tests.Replication;

public sealed class MigrateTests : ReplicationTest
{
    private const int Patience = 60_000;

    private RespClient Source => Primary.Client;

    [Fact]
    public async Task Keys_move_with_their_times_to_live_and_leave_the_replicas_too()
    {
        Node replica = await StartReplicaAsync(Primary);
        Node target = await StartNodeAsync();
        Source.Run("SET a 1 EX 100", "RPUSH l x y", "HSET h f v");
        string[] before = KeyspaceText.Read(Source);
        Source.Expect($"MIGRATE 127.0.0.1 {target.Port} a 0 {Patience}", "OK");
        Source.Expect($"MIGRATE 127.0.0.1 {target.Port} '' 0 {Patience} KEYS l missing h", "OK");
        Source.Expect($"MIGRATE 127.0.0.1 {target.Port} a 0 {Patience}", "NOKEY");

        Assert.Equal(before, KeyspaceText.Read(target.Client));
        Assert.Equal("1", Source.Info("migrate_cached_sockets"));
        replica.CatchUpWith(Primary);
        replica.Client.Expect("DBSIZE", "0");
    }

    [Fact]
    public async Task Only_the_keys_that_the_target_took_are_deleted()
    {
        Node target = await StartNodeAsync("requirepass secret");
        string migrate = $"MIGRATE 127.0.0.1 {target.Port} ''";
        target.Client.Run("AUTH secret", "SET a old");
        Source.Run("MSET a 1 b 2");
        Source.ExpectError($"{migrate} 0 {Patience} KEYS a b", "ERR Target instance replied with error: NOAUTH");
        Source.ExpectError(
            $"{migrate} 99 {Patience} AUTH secret KEYS a b", "ERR Target instance replied with error: ERR DB index");
        target.Client.Expect("DBSIZE", "1");
        Source.ExpectError($"{migrate} 0 {Patience} KEYS a b", "ERR Target instance replied with error: BUSYKEY");
        Source.Expect("KEYS *", "['a']");

        target.Client.Run("CLIENT KILL TYPE normal");
        Source.Run("MULTI", $"{migrate} 0 {Patience} COPY REPLACE AUTH2 default secret KEYS a", "GET a");
        Source.Expect("EXEC", "[OK, '1']");
        target.Client.Expect("MGET a b", "['1', '2']");
    }

    [Fact]
    public async Task While_keys_travel_reads_go_on_and_writes_wait()
    {
        (RespClient mover, RespClient writer) = (Connect(), Connect());
        Node target = await StartNodeAsync();
        target.Client.Run("CLIENT PAUSE 1000 WRITE");
        Source.Run("SET a 5");
        mover.Send($"MIGRATE 127.0.0.1 {target.Port} a 0 {Patience}");
        target.WaitFor("blocked_clients", "1");
        writer.Send("INCR a");
        Primary.WaitFor("blocked_clients", "2");
        Source.Expect("GET a", "'5'");

        target.Client.Run("CLIENT UNPAUSE");
        mover.ExpectNext("OK");
        writer.ExpectNext("1");
        target.Client.Expect("GET a", "'5'");
    }

    [Fact]
    public async Task A_target_that_does_not_answer_costs_no_key()
    {
        Node target = await StartNodeAsync();
        target.Client.Run("CLIENT PAUSE 1000 WRITE");
        Source.Run("SET a 5");
        Source.ExpectError($"MIGRATE 127.0.0.1 {target.Port} a 0 20", "IOERR error or timeout");
        Source.Expect("INCR a", "6");
    }

    [Theory]
    [InlineData("MIGRATE h 1 a 0 0 ODD", "-ERR syntax error")]
    [InlineData("MIGRATE h 1 a 0 0 AUTH", "-ERR syntax error")]
    [InlineData("MIGRATE h 1 a x 0", "-ERR value is not an integer or out of range")]
    [InlineData("MIGRATE h 1 a 0 0 KEYS b",
        "-ERR When using MIGRATE KEYS option, the key argument must be set to the empty string")]
    [InlineData("COMMAND GETKEYS MIGRATE h 1 '' 0 0 AUTH KEYS KEYS a b", "['a', 'b']")]
    [InlineData("COMMAND GETKEYS MIGRATE h 1 a 0 0", "['a']")]
    public void Its_words_are_read_as_Redis_reads_them(string command, string reply) => Source.Expect(command, reply);
}
