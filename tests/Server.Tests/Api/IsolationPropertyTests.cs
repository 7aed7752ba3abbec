using RespLru.Tests.Differential;
using RespLru.Tests.Support;
using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Api;

/// <summary>Whatever a test has done, the next cannot tell the server from one that has just been seeded.</summary>
public sealed class IsolationPropertyTests : ServerTest
{
    private const int Rounds = 4;

    private static readonly string[] Seed =
    [
        "SET a 1 EX 1200", "SET b 2", "SET c 3 EX 60", "RPUSH list x y z", "SADD set x y", "ZADD ranks 1 x 2 y",
        "HSET hash f 1 g 2 h 3", "HEXPIRE hash 300 FIELDS 2 f g", "EXPIRE hash 900", "XADD stream 1-1 f v",
        $"HSET wide f {new string('w', 3000)} g 2", "HEXPIRE wide 500 FIELDS 1 g", "ACL SETUSER app on nopass ~a +get",
        "FUNCTION LOAD \"#!lua name=seeded\\nredis.register_function('one', function() return 1 end)\"",
    ];

    private static readonly string[] Mischief =
    [
        "GET a", "GET b", "SET b 9 EX 5", "PERSIST a", "DEL c", "LPOP list", "HSET hash f 5", "HSET wide g 5",
        "RENAME set c", "MOVE ranks 1", "SWAPDB 0 1", "FLUSHALL", "FUNCTION FLUSH", "CHECKPOINT SAVE mark",
        "CHECKPOINT RESTORE mark", "CHECKPOINT DROP mark", "CONFIG SET maxkeys 3", "CONFIG SET maxmemory 1",
        "CONFIG SET maxmemory-policy allkeys-arc", "CONFIG SET slowlog-log-slower-than 0", "CONFIG SET hz 50",
        "CONFIG SET notify-keyspace-events KEA timeout 500", "CONFIG SET requirepass secret", "ACL DELUSER app",
        "ACL SETUSER other on nopass +@all", "ACL SETUSER app +set", "AUTH app wrong", "AUTH nobody wrong",
    ];

    private static readonly string[] Probes =
    [
        "ACL LIST", "ACL LOG", "FUNCTION LIST WITHCODE", "CHECKPOINT LIST", "SLOWLOG LEN", "TIME", "INFO keyspace",
        "INFO errorstats", "HGETALL hash", "GET a", "GET a", "GET b",
    ];

    [Theory]
    [MemberData(nameof(BaselineTests.Policies), MemberType = typeof(BaselineTests))]
    public async Task The_next_test_cannot_tell(string policy)
    {
        int seed = DifferentialTests.Number("SEED", policy.Sum(letter => letter));
        var random = new Random(seed);
        var source = new CommandSource([.. DifferentialTests.Generators], new Version(int.MaxValue, 0), seed);
        await using RespLruServer shared = await StartSeededAsync(policy);
        for (int round = 0; round < DifferentialTests.Number("ROUNDS", Rounds); round++)
        {
            RunCarelessTest(shared, source, random);
            shared.ResetToBaseline();
            AuditKeyspace(shared);
            await using RespLruServer fresh = await StartSeededAsync(policy);
            Assert.Equal(Observe(fresh), Observe(shared));
        }
    }

    private static List<string> Observe(RespLruServer server)
    {
        using var client = new RespClient(server.EndPoint);
        List<string> seen = [server.Data.Dump(), .. Probes.Select(probe => client.Call(probe).ToString())];
        seen.AddRange(client.Call("CONFIG GET *").Texts.Chunk(2)
            .Where(pair => pair[0] != "port").Select(pair => string.Join('=', pair)));

        // The order of eviction shows what the policy knows.
        for (int limit = 6; limit > 3; limit--)
        {
            client.Run($"CONFIG SET maxkeys {limit}");
            seen.Add(server.Data.Dump());
        }

        return seen;
    }

    private async Task<RespLruServer> StartSeededAsync(string policy)
    {
        RespLruServer server = await RespLruServer.StartAsync(new RespLruOptions
        {
            TimeProvider = Clock,
            Seed = 1,
            Directives = { ["maxmemory-policy"] = policy, ["slowlog-log-slower-than"] = "-1" },
        });
        Array.ForEach(Seed, line => server.Execute(line));
        server.SaveBaseline();

        // As a fixture's first test does.
        server.ResetToBaseline();
        return server;
    }

    private void RunCarelessTest(RespLruServer server, CommandSource source, Random random)
    {
        using var client = new RespClient(server.EndPoint);
        for (int step = random.Next(1, 30); step > 0; step--)
        {
            switch (random.Next(10))
            {
                case 0:
                    Clock.Advance(TimeSpan.FromMilliseconds(random.Next(2)) + TimeSpan.FromSeconds(random.Next(2)));
                    break;
                case < 6:
                    source.Next().ForEach(command => client.CallWith([.. command.Words]));
                    break;
                default:
                    client.Call(Mischief[random.Next(Mischief.Length)]);
                    break;
            }
        }

        CommandMatch everything = CommandMatch.Where(_ => true);
        Action[] parting =
        [
            () => server.AdvanceTime(TimeSpan.FromSeconds(random.Next(2000))),
            () => Clock.Advance(TimeSpan.FromSeconds(random.Next(2000))),
            () => server.Fail(everything),
            () => server.Delay(everything, Timeout.InfiniteTimeSpan),
            () => server.Answer(everything, 1),
            () => server.DropBeforeReply(everything),
            () => server.GoOffline(),
            () => server.Record(),
            () => server.Execute("CLIENT PAUSE 100000"),
            () => server.Execute("MULTI"),
        ];
        Array.ForEach([.. parting.Where(_ => random.Next(3) == 0)], leaveBehind => leaveBehind());
    }
}
