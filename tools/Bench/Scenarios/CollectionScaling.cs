using static RespLru.Bench.Load.SampleData;

namespace RespLru.Bench.Scenarios;

/// <summary>
/// Redis documents each of these as O(1) or O(log n). Ten times the elements would cost a linear algorithm ten times
/// as much; the bound of 2 leaves room for the logarithm and for cache misses.
/// </summary>
internal static class CollectionScaling
{
    private const int SmallDatabase = 0;
    private const int LargeDatabase = 1;

    public static void Run(Trial trial)
    {
        Measure(trial, "LMOVE", AddToList, _ => ["LMOVE", "list", "list", "LEFT", "RIGHT"]);
        Measure(trial, "SADD", AddToSet, _ => ["SADD", "set", RandomMember]);
        Measure(trial, "HSET", AddToHash, _ => ["HSET", "hash", RandomMember, "other"]);
        Measure(trial, "ZADD", AddToSortedSet, _ => ["ZADD", "zset", "__rand_int__", RandomMember]);
        Measure(trial, "ZRANGE from the middle", AddToSortedSet,
            size => ["ZRANGE", "zset", $"{size / 2}", $"{(size / 2) + 9}"]);
        Measure(trial, "XADD that trims the head", AddToStream,
            size => ["XADD", "stream", "MAXLEN", $"{size}", "*", "sensor", "1", "reading", "2"]);
    }

    private static void Measure(Trial trial, string label, Action<Client, int> add, Func<int, string[]> command)
    {
        if (!trial.Wants(label))
        {
            return;
        }

        int[] sizes = [trial.Scaled(100_000), trial.Scaled(StringKeys.Million)];
        RedisBenchmark small = Generator(SmallDatabase);
        RedisBenchmark large = Generator(LargeDatabase);
        var metric = new Metric(label, "× CPU", Target.AtMost(2));
        trial.WithServers([], Fill, servers => trial.Interleave(servers, server =>
            trial.Record(metric, server, large.Run(server).CpuNanoseconds / small.Run(server).CpuNanoseconds)));

        RedisBenchmark Generator(int database) => new(
            new Workload(label, ["--dbnum", $"{database}", .. command(sizes[database])]) { Keyspace = sizes[database] },
            trial.SampleLength / 3);

        void Fill(Server server)
        {
            for (int database = 0; database < sizes.Length; database++)
            {
                server.Client.Call("SELECT", database);
                Repeat(server.Client, sizes[database], add);
            }
        }
    }
}
