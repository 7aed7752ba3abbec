using System.Globalization;
using System.Text.RegularExpressions;
using RespLru.Tests.Differential;
using RespLru.Tests.Persistence;
using RespLru.Tests.Support;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Replication;

/// <summary>
/// The property of replication: generated commands of every family, with expiry, eviction and cut links among them,
/// leave a primary and its replica with the same data. Either of the two may be a real Redis.
/// </summary>
public sealed partial class ConvergenceTests
{
    private const int Rounds = 4;
    private const int TemplatesPerRound = 400;
    private const int MaxShortLifeMilliseconds = 4;

    [Theory]
    [InlineData("ours", "ours")]
    [InlineData("ours", "redis")]
    [InlineData("redis", "ours")]
    public async Task Primary_and_replica_end_up_the_same(string primaryKind, string replicaKind)
    {
        using ServerProcess? redis = primaryKind == replicaKind
            ? null
            : ServerProcess.StartRedis("--repl-diskless-sync-delay", "0", "--hz", "100");
        await using RespLruServer first = await RespLruServer.StartAsync();
        await using RespLruServer second = await RespLruServer.StartAsync();
        var primaryEnd = primaryKind == "ours" ? first.EndPoint : redis!.EndPoint;
        using RespClient writer = new(primaryEnd), primary = new(primaryEnd);
        using RespClient replica = new(replicaKind == "ours" ? second.EndPoint : redis!.EndPoint);
        Version version = redis is null
            ? new Version(int.MaxValue, 0)
            : Version.Parse((primaryKind == "redis" ? primary : replica).Info("redis_version"));
        int seed = DifferentialTests.Number("SEED", 1);
        var random = new Random(seed);
        var source = new CommandSource(DifferentialTests.Generators, version, seed);
        Regex unreplicated = primaryKind == "redis" ? NotReplicatedByRedis() : SeenTime();

        int rounds = DifferentialTests.Number("ROUNDS", Rounds);
        for (int round = 0; round < rounds; round++)
        {
            // A promotion gives the replica a history of its own, so it needs a full sync while the commands run.
            replica.Run(round % 2 == 0
                ? ["REPLICAOF NO ONE", $"REPLICAOF 127.0.0.1 {primaryEnd.Port}"]
                : ["CLIENT KILL TYPE master"]);

            for (int i = 0; i < TemplatesPerRound; i++)
            {
                List<GeneratedCommand> commands = source.Next();
                commands.ForEach(command => writer.CallWith([.. command.Words]));
                Disturb(random, commands, primary, replica);
            }

            (string[] expected, string[] actual) = Settle(primary, replica, unreplicated);
            Assert.True(expected.SequenceEqual(actual),
                $"In round {round}, only the primary has:\n{string.Join('\n', expected.Except(actual))}\n"
                + $"and only the replica has:\n{string.Join('\n', actual.Except(expected))}");
        }

        Assert.All(
            ["expired_keys", "evicted_keys", "sync_full", "sync_partial_ok"],
            field => Assert.True(primary.Info(field) != "0", $"The run had no {field}."));
        Assert.Equal("0", replica.Info("unexpected_error_replies"));
        ServerTest.AuditKeyspace(first);
        ServerTest.AuditKeyspace(second);
    }

    private static void Disturb(Random random, List<GeneratedCommand> last, RespClient primary, RespClient replica)
    {
        switch (random.Next(400))
        {
            case 0:
                primary.Run("CLIENT KILL TYPE replica");
                break;
            case 1:
                replica.Run("CLIENT KILL TYPE master");
                break;
            case 2 or 3:
                primary.Run("SET doomed 1 EX 1000", "CONFIG SET maxmemory-policy volatile-random maxmemory 1", "PING");
                primary.Run("CONFIG SET maxmemory 0");
                break;
            case < 16 when last is [{ Keys: [var key, ..] }, ..]:
                primary.CallWith("PEXPIRE", key, 1 + random.Next(MaxShortLifeMilliseconds));
                break;
        }
    }

    private static (string[] Primary, string[] Replica) Settle(RespClient primary, RespClient replica, Regex ignored)
    {
        primary.Run("SET brief 1 PX 1");
        long quietAt = Milliseconds(primary) + MaxShortLifeMilliseconds + 2;
        Wait.Until(() => Milliseconds(primary) > quietAt);
        primary.Expect("EXISTS brief", "0");
        string[] expected = Data(primary, ignored);
        Wait.Until(() => replica.Info("master_link_status") == "up" && Position(replica) == Position(primary));
        return (expected, Data(replica, ignored));
    }

    private static string Position(RespClient client) =>
        $"{client.Info("master_replid")} {client.Info("master_repl_offset")}";

    private static long Milliseconds(RespClient client) =>
        long.Parse(client.Info("server_time_usec"), CultureInfo.InvariantCulture) / 1000;

    private static string[] Data(RespClient client, Regex ignored) =>
        [.. KeyspaceText.Read(client).Select(line => ignored.Replace(line, ""))];

    // When a consumer was last seen is not data: the replica sees it later.
    [GeneratedRegex(@" seen-time=\d+")]
    private static partial Regex SeenTime();

    // Redis's own replicas lack these too: a consumer that has claimed nothing, a group's count of reads, the time and
    // count of a delivery that was read again, and the zeros with which a BITFIELD that failed padded its string.
    [GeneratedRegex(
        @" name='[^']*' seen-time=\d+ pending=\[\]| seen-time=\d+| entries-read=\S+|, \d{13}, \d+\]|(\\x00)+(?='$)")]
    private static partial Regex NotReplicatedByRedis();
}
