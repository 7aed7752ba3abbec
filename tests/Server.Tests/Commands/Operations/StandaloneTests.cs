using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

public sealed class StandaloneTests : ServerTest
{
    private const string NoCluster = "-ERR This instance has cluster support disabled";

    [Theory]
    [InlineData("ROLE", "['master', 0, []]")]
    [InlineData("REPLICAOF no one", "OK")]
    [InlineData("FAILOVER", "-ERR FAILOVER requires connected replicas.")]
    [InlineData("FAILOVER ABORT", "-ERR No failover in progress.")]
    [InlineData("WAIT 0 0", "0")]
    [InlineData("WAIT 0 -1", "-ERR timeout is negative")]
    [InlineData("WAITAOF 0 0 0", "[0, 0]")]
    [InlineData("WAITAOF 1 0 0", "-ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.")]
    [InlineData("LOLWUT VERSION x", "-ERR value is not an integer or out of range")]
    [InlineData("CLUSTER NODES", NoCluster)]
    [InlineData("CLUSTER KEYSLOT k", NoCluster)]
    [InlineData("CLUSTER odd", "-ERR unknown subcommand 'odd'. Try CLUSTER HELP.")]
    [InlineData("READONLY", NoCluster)]
    [InlineData("READWRITE", NoCluster)]
    [InlineData("ASKING", NoCluster)]
    [InlineData("SENTINEL masters", "-ERR unknown command 'SENTINEL', with args beginning with: 'masters' ")]
    public void It_answers_as_a_lone_primary(string command, string reply) => Client.Expect(command, reply);

    [Fact]
    public void Waiting_for_a_replica_lasts_until_the_time_out_except_in_a_transaction()
    {
        RespClient waiter = Connect();
        waiter.Send("WAIT 1 500");
        Wait.Until(() => Client.Info("blocked_clients") == "1");
        Clock.Advance(TimeSpan.FromMilliseconds(500));
        waiter.ExpectNext("0");
        Client.Run("MULTI", "WAIT 1 0", "WAITAOF 0 1 0");
        Client.Expect("EXEC", "[0, [0, 0]]");
    }

    [Fact]
    public void Lolwut_ends_with_the_version() => Assert.EndsWith("Redis ver. 8.8.0\n", Client.Call("LOLWUT").Text);
}
