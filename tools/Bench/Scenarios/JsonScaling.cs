namespace RespLru.Bench.Scenarios;

/// <summary>
/// One field should cost about the same in any document. A server that read or rewrote the whole would pay a thousand
/// times as much for the large one; the bound of 2 leaves room for cache misses.
/// </summary>
internal static class JsonScaling
{
    /// <summary>What one record takes as text, in round figures.</summary>
    private const int RecordBytes = 64;

    private const int NameBytes = 15;
    private const int SmallRecords = 10_000 / RecordBytes;
    private const int LargeRecords = 10_000_000 / RecordBytes;

    public static void Run(Trial trial)
    {
        int[] sizes = [SmallRecords, trial.Scaled(LargeRecords)];
        trial.WithServers([], Fill, servers =>
        {
            foreach ((string key, string path) in
                (ReadOnlySpan<(string, string)>)[("object", "$.__rand_int__.n"), ("array", "$[__rand_int__].n")])
            {
                Measure(servers, $"JSON.GET of a random field in an {key}", "JSON.GET", key, path);
                Measure(servers, $"JSON.NUMINCRBY of a random field in an {key}", "JSON.NUMINCRBY", key, path, "1");
            }
        });

        void Measure(IReadOnlyList<Server> servers, string label, params string[] command)
        {
            if (!trial.Wants(label))
            {
                return;
            }

            RedisBenchmark[] loads =
            [
                .. sizes.Select((size, database) => new RedisBenchmark(
                    new Workload(label, ["--dbnum", $"{database}", .. command]) { Keyspace = size },
                    trial.SampleLength / 3)),
            ];
            var ratio = new Metric(label, "× CPU", Target.AtMost(2));
            trial.Interleave(servers, server =>
                trial.Record(ratio, server, loads[1].Run(server).CpuNanoseconds / loads[0].Run(server).CpuNanoseconds));
        }

        void Fill(Server server)
        {
            foreach ((int database, int size) in sizes.Index())
            {
                // redis-benchmark writes its random numbers with twelve digits.
                IEnumerable<int> all = Enumerable.Range(0, size);
                server.Client.Call("SELECT", database);
                string members = string.Join(',', all.Select(i => $"\"{i:D12}\":{Record(NameBytes)}"));
                server.Client.Call("JSON.SET", "object", "$", "{" + members + "}");
                server.Client.Call("JSON.SET", "array", "$", $"[{string.Join(',', all.Select(_ => Record(0)))}]");
            }
        }
    }

    private static string Record(int nameBytes) =>
        $$"""{"note":"{{new string('x', RecordBytes - 18 - nameBytes)}}","n":0}""";
}
