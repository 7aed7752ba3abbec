using static RespLru.Bench.Load.SampleData;

namespace RespLru.Bench.Scenarios;

/// <summary>The commands that Redis 8 brought. An older Redis is left out.</summary>
internal static class NewerCommands
{
    private const string Number = "__rand_int__";

    public static void Run(Trial trial)
    {
        int size = trial.Scaled(100_000);
        Action<Server> strings = Filler(size, (client, number) => client.Queue("SET", StringKeys.Key(number), "held"));
        Action<Server> hashes = Filler(size, (client, number) => QueueSmallHash(client, StringKeys.Key(number)));
        Action<Server> array = Filler(size, (client, number) => client.Queue("ARSET", "array", number, Member(number)));
        Action<Server> numbers = Filler(1000, (client, number) => client.Queue("ARSET", "array", number, number));
        Action<Server> sets = Filler(100, (client, number) =>
        {
            client.Queue("SADD", "one", Member(number));
            client.Queue("SADD", "other", Member(number + 50));
        });
        Workload[] keyed =
        [
            new("SET IFEQ", "SET", StringKeys.RandomKey, "held", "IFEQ", "held") { Prepare = strings },
            new("DELEX IFDEQ", "DELEX", StringKeys.RandomKey, "IFDEQ", "0123456789abcdef") { Prepare = strings },
            new("MSETEX of two", "MSETEX", "2", StringKeys.RandomKey, "a", StringKeys.RandomKey, "b", "EX", "999"),
            new("INCREX", "INCREX", StringKeys.RandomKey, "UBOUND", "1000000", "EX", "999", "ENX"),
            new("HSETEX", "HSETEX", StringKeys.RandomKey, "EX", "999", "FIELDS", "1", "field3",
                "v") { Prepare = hashes },
            new("HGETEX", "HGETEX", StringKeys.RandomKey, "EX", "999", "FIELDS", "1", "field3") { Prepare = hashes },
            new("ARSET", "ARSET", "array", Number, RandomMember) { Prepare = array },
            new("ARGET", "ARGET", "array", Number) { Prepare = array },
            new("SET under HOTKEYS", "SET", StringKeys.RandomKey, "held")
            {
                Prepare = server => server.Client.Call("HOTKEYS", "START", "METRICS", "2", "CPU", "NET"),
            },
        ];
        Workload[] others =
        [
            new("ARRING of 1,000", "ARRING", "ring", "1000", RandomMember),
            new("ARGETRANGE of 100", "ARGETRANGE", "array", "0", "99") { Prepare = numbers },
            new("AROP SUM of 1,000", "AROP", "array", "0", "999", "SUM") { Prepare = numbers },
            new("ARGREP RE over 100", "ARGREP", "array", "0", "99", "RE", "r:0+[17]5$") { Prepare = array },
            new("SUNIONCARD of two sets of 100", "SUNIONCARD", "2", "one", "other") { Prepare = sets },
            new("ZUNION COUNT of two sets of 100", "ZUNION", "2", "one", "other", "AGGREGATE",
                "COUNT") { Prepare = sets },
            new("BITOP ONE of two times 16 KB", "BITOP", "ONE", "result", "bits0", "bits1")
            {
                Prepare = Filler(2, (client, number) =>
                    client.Queue("SET", $"bits{number}", StringKeys.Noise(16 << 10))),
            },
        ];
        trial.SinceRedis8().CompareCpu([.. keyed.Select(workload => workload with { Keyspace = size }), .. others]);
    }
}
