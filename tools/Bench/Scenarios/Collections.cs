using static RespLru.Bench.Load.SampleData;

namespace RespLru.Bench.Scenarios;

internal static class Collections
{
    public static void Run(Trial trial)
    {
        int size = trial.Scaled(100_000);
        trial.CompareCpuTo(
            Target.AtMostRedis(0.7),
            Growing(trial, "LPUSH", RandomMember),
            Growing(trial, "SADD", RandomMember),
            Growing(trial, "HSET", RandomMember, "value"),
            Growing(trial, "ZADD", "__rand_int__", RandomMember));
        trial.CompareCpu(
            new("LPOP", "LPOP", "list") { BeforeSample = Stock },
            new("LRANGE of 100", "LRANGE", "list", "0", "99") { Prepare = Filler(1000, AddToList) },
            new("HGETALL of ten fields", "HGETALL", StringKeys.RandomKey)
            {
                Keyspace = size,
                Prepare = Filler(size, (client, number) => QueueSmallHash(client, StringKeys.Key(number))),
            },
            new("ZRANGE of 100", "ZRANGE", "zset", "0", "99") { Prepare = Filler(size, AddToSortedSet) },
            new("PUBLISH to one subscriber", "PUBLISH", "news", StringKeys.Value)
            {
                Prepare = server => Subscriber.Attach(server, "news"),
            });
        MeasureUnion(trial);
    }

    /// <summary>1M requests into a key that starts empty, each for one of 1M members.</summary>
    private static Workload Growing(Trial trial, string command, params string[] arguments) =>
        new($"{command} into one key, pipeline 64", [command, "large", .. arguments])
        {
            Pipeline = 64,
            Keyspace = trial.Scaled(StringKeys.Million),
            Requests = trial.Scaled(StringKeys.Million),
            BeforeSample = (client, _) => client.Call("DEL", "large"),
        };

    /// <summary>The two sets share half their members.</summary>
    private static void MeasureUnion(Trial trial)
    {
        var cpu = new Metric("SUNIONSTORE of two sets of 5M, CPU", "ms", Target.AtMostRedis(1));
        if (!trial.Wants(cpu.Label))
        {
            return;
        }

        int size = trial.Scaled(5 * StringKeys.Million);
        trial.OnFreshServers([], server =>
        {
            CollectionType.Set.Fill(server.Client, "one", size);
            CollectionType.Set.Fill(server.Client, "other", size, first: size / 2);
            TimeSpan before = server.CpuTime;
            server.Client.Call("SUNIONSTORE", "both", "one", "other");
            trial.Record(cpu, server, (server.CpuTime - before).TotalMilliseconds);
        });
    }

    /// <summary>Pushes enough that no pop finds the list empty.</summary>
    private static void Stock(Client client, int pops)
    {
        const int PerPush = 100;
        Word[] push = ["RPUSH", "list", .. Enumerable.Repeat(Member(0), PerPush)];
        Repeat(client, (pops / PerPush) + 1, (_, _) => client.Queue(push));
    }
}
