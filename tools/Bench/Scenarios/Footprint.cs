namespace RespLru.Bench.Scenarios;

/// <summary>How much a new process grows for each item that it is given.</summary>
internal static class Footprint
{
    private const int MembersPerStep = 100;

    public static void Run(Trial trial)
    {
        Measure(trial, new("1M strings", "bytes a key", Target.AtMostRedis(0.8)), StringKeys.Million,
            (client, number) => client.Queue("SET", StringKeys.Key(number), StringKeys.Value));
        Measure(trial, new("100,000 hashes of ten fields", "bytes a hash", Target.AtMostRedis(1.2)), 100_000,
            (client, number) => SampleData.QueueSmallHash(client, StringKeys.Key(number)));
        foreach (CollectionType type in CollectionType.All)
        {
            // Members of 19 bytes, and enough of them that the memory which the compiler takes counts for little.
            int members = type == CollectionType.List || type == CollectionType.Stream ? 5 : 2;
            Measure(
                trial,
                new($"A {type.Name} of {members}M", "bytes a member", Target.AtMostRedis(0.9)),
                members * StringKeys.Million / MembersPerStep,
                (client, step) => type.Queue(client, "large", MembersPerStep, first: (long)step * MembersPerStep),
                MembersPerStep);
        }

        // A list stores once what neighbours start with, as those members do. These have nothing in common.
        var random = new Random(1);
        Measure(
            trial,
            new("A list of 5M random members", "bytes a member", Target.AtMostRedis(0.9)),
            5 * StringKeys.Million / MembersPerStep,
            (client, _) => client.Queue(
                ["RPUSH", "list", .. Enumerable.Range(0, MembersPerStep).Select(_ => (Word)random.GetHexString(19))]),
            MembersPerStep);
        Measure(trial, new("A stream of 5M pairs of numbers", "bytes an entry", Target.AtMostRedis(0.9)),
            5 * StringKeys.Million, SampleData.AddToStream);
    }

    private static void Measure(Trial trial, Metric metric, int steps, Action<Client, int> add, int itemsPerStep = 1)
    {
        if (!trial.Wants(metric.Label))
        {
            return;
        }

        int count = trial.Scaled(steps);
        trial.OnFreshServers([], server =>
        {
            long before = server.ResidentBytes;
            SampleData.Repeat(server.Client, count, add);
            trial.Record(metric, server, (double)(server.ResidentBytes - before) / count / itemsPerStep);
        });
    }
}
