namespace RespLru.Bench.Scenarios;

internal static class BigValues
{
    public static void Run(Trial trial)
    {
        Measure(trial, "1 KB", bytes: 1_000, trial.Scaled(100_000), connections: 50);
        Measure(trial, "100 KB", bytes: 100_000, trial.Scaled(1_000), connections: 50);
        Measure(trial, "10 MB", bytes: 10_000_000, trial.Scaled(10), connections: 2);
        MeasureRenaming(trial);
    }

    /// <summary>A ratio near 1 shows that the value is not copied.</summary>
    private static void MeasureRenaming(Trial trial)
    {
        const int Repeats = 5;
        const string NewName = "a name of another length";
        var metric = new Metric("RENAME and MOVE of 100 MB, over those of 100 B", "× CPU", Target.AtMost(2));
        if (trial.Wants(metric.Label))
        {
            trial.WithServers([], Fill, servers => trial.Interleave(servers, server =>
                trial.Record(metric, server, Cost(server, "large") / Cost(server, "small"))));
        }

        void Fill(Server server)
        {
            server.Client.Call("SET", "small", StringKeys.Noise(100));
            server.Client.Call("SET", "large", new string('v', trial.Scaled(100_000_000)));
        }

        static TimeSpan Cost(Server server, string key)
        {
            TimeSpan before = server.CpuTime;
            for (int i = 0; i < Repeats; i++)
            {
                server.Client.Call("RENAME", key, NewName);
                server.Client.Call("MOVE", NewName, 1);
                server.Client.Call("SELECT", 1);
                server.Client.Call("MOVE", NewName, 0);
                server.Client.Call("SELECT", 0);
                server.Client.Call("RENAME", NewName, key);
            }

            return server.CpuTime - before;
        }
    }

    private static void Measure(Trial trial, string size, int bytes, int keys, int connections)
    {
        Workload[] workloads = [Of("GET"), Of("SET")];
        if (workloads.Any(workload => trial.Wants(workload.Label)))
        {
            trial.WithServers(
                [],
                server => StringKeys.Fill(server, keys, value: StringKeys.Noise(bytes)),
                servers => Array.ForEach(workloads, load => trial.CompareCpu(servers, load, Target.AtMostRedis(1))));
        }

        Workload Of(string command) => new($"{command} of {size}", "-t", command, "-d", $"{bytes}")
        {
            Pipeline = 1,
            Connections = connections,
            Keyspace = keys,
        };
    }
}
