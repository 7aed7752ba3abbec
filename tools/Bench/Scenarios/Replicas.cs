namespace RespLru.Bench.Scenarios;

/// <summary>Each peer as a primary, with a replica of its own kind.</summary>
internal static class Replicas
{
    // Redis would otherwise wait five seconds for more replicas before a full sync.
    private static readonly string[] Directives = ["--repl-diskless-sync-delay", "0"];

    public static void Run(Trial trial)
    {
        string[] set = ["SET", StringKeys.RandomKey, StringKeys.Value];
        MeasureWrites(trial, new Workload("SET with one replica, pipeline 16", set), 0.7);
        MeasureWrites(trial, new Workload("SET with one replica, no pipeline", set) { Pipeline = 1 }, 1);
        MeasureFullSync(trial);
        MeasureStuckReplica(trial);
    }

    private static void MeasureWrites(Trial trial, Workload workload, double target)
    {
        var primaryCpu = new Metric($"{workload.Label}: primary's CPU", "ns", Target.AtMostRedis(target));
        var replicaCpu = new Metric($"{workload.Label}: replica's CPU", "ns", Target.AtMostRedis(target));
        var generator = new RedisBenchmark(
            workload with { Keyspace = trial.Scaled(StringKeys.Million) }, trial.SampleLength);
        WithPairs(trial, workload.Label, (primary, replica) =>
        {
            Follow(primary, replica);
            (TimeSpan cpu, long commands) = (replica.CpuTime, CommandCount(replica));
            trial.Record(primaryCpu, primary, generator.Run(primary).CpuNanoseconds);
            Follow(primary, replica);
            trial.Record(
                replicaCpu, primary, (replica.CpuTime - cpu).TotalNanoseconds / (CommandCount(replica) - commands));
        });
    }

    /// <summary>The replica has data already, as after a long outage, and so must check before it replaces.</summary>
    private static void MeasureFullSync(Trial trial)
    {
        const string Label = "Full sync of 1M strings";
        var time = new Metric($"{Label}: until the replica is in step", "ms", Target.AtMostRedis(1));
        var stall = new Metric($"{Label}: longest wait on the primary", "ms", Target.AtMostRedis(2));
        WithPairs(trial, Label, (primary, replica) =>
        {
            replica.Client.Call("REPLICAOF", "NO", "ONE");
            TimeSpan taken = default;
            double longest = StallProbe.LongestWaitDuring(primary, () =>
                taken = Wait.For(() => Follow(primary, replica)));
            if (replica.Client.KeyCount() != primary.Client.KeyCount())
            {
                throw new BenchException("keys were missing after the full sync");
            }

            trial.Record(time, primary, taken.TotalMilliseconds);
            trial.Record(stall, primary, longest);
        });
    }

    private static void MeasureStuckReplica(Trial trial)
    {
        var stall = new Metric("A replica that stops reading, until it is cut off: longest wait", "ms",
            Target.AtMostRedis(2));
        if (!trial.Wants(stall.Label))
        {
            return;
        }

        string value = new('x', 16 * 1024);
        trial.WithServers(Directives, _ => { }, servers => trial.Interleave(servers, primary =>
        {
            using var stuck = new Client(primary.Port);
            stuck.Send("SYNC");
            Wait.Until("the replica to be listed", pollMilliseconds: 1, () => ReplicaCount(primary) > 0);
            trial.Record(stall, primary, StallProbe.LongestWaitDuring(primary, () =>
                Wait.Until("the replica to be cut off", pollMilliseconds: 0, () =>
                {
                    SampleData.Repeat(primary.Client, 16, (client, _) => client.Queue("SET", "key", value));
                    return ReplicaCount(primary) == 0;
                })));
        }));
    }

    private static void WithPairs(Trial trial, string label, Action<Server, Server> sample)
    {
        if (!trial.Wants(label))
        {
            return;
        }

        Dictionary<Server, Server> replicas = [];
        try
        {
            trial.WithServers(Directives, Prepare, servers =>
                trial.Interleave(servers, primary => sample(primary, replicas[primary])));
        }
        finally
        {
            replicas.Values.ToList().ForEach(replica => replica.Dispose());
        }

        void Prepare(Server primary)
        {
            StringKeys.Fill(primary, trial.Scaled(StringKeys.Million));
            replicas[primary] = Server.Start(primary.Peer, Directives);
        }
    }

    /// <summary>Returns when the replica has all that the primary has.</summary>
    private static void Follow(Server primary, Server replica)
    {
        replica.Client.Call("REPLICAOF", "127.0.0.1", primary.Port);
        Wait.Until("the replica to catch up", pollMilliseconds: 2, () =>
            replica.Client.Call("INFO", "replication")!.Contains("master_link_status:up", StringComparison.Ordinal)
            && Offset(replica) == Offset(primary));
    }

    private static long Offset(Server server) => server.Client.Info("replication", "master_repl_offset");

    private static long ReplicaCount(Server server) => server.Client.Info("replication", "connected_slaves");

    private static long CommandCount(Server server) => server.Client.Info("stats", "total_commands_processed");
}
