namespace RespLru.Bench.Scenarios;

internal static class Snapshots
{
    private const int ElementsPerCollection = 100;

    public static void Run(Trial trial)
    {
        MeasureStrings(trial);
        foreach (CollectionType type in CollectionType.All)
        {
            MeasureLoading(trial, type);
        }

        MeasureChangeDuringSave(trial);
    }

    private static void MeasureStrings(Trial trial)
    {
        const string Label = "1M strings";
        if (!trial.Wants(Label))
        {
            return;
        }

        int keys = trial.Scaled(StringKeys.Million);
        var save = new Metric($"{Label}: SAVE", "ms", Target.AtMostRedis(1));
        var stall = new Metric($"{Label}: longest wait during BGSAVE", "ms", Target.AtMostRedis(2));
        var load = new Metric($"{Label}: start, load and first PONG", "ms", Target.AtMostRedis(1));

        trial.WithServers([], server => StringKeys.Fill(server, keys), servers =>
        {
            trial.Interleave(servers, server =>
            {
                trial.Record(save, server, Wait.For(() => server.Client.Call("SAVE")).TotalMilliseconds);
                trial.Record(stall, server, StallProbe.LongestWaitDuring(server, () => SaveWhileWriting(server, keys)));
            });
            trial.Interleave(servers, server =>
            {
                Reload(server, keys);
                trial.Record(load, server, server.StartTime.TotalMilliseconds);
            });
        });
    }

    /// <summary>The CPU of a start with the snapshot, less that of a start with none.</summary>
    private static void MeasureLoading(Trial trial, CollectionType type)
    {
        var cpu = new Metric($"Loading 30,000 keys, each a {type.Name} of 100, CPU", "ms", Target.AtMostRedis(1));
        if (!trial.Wants(cpu.Label))
        {
            return;
        }

        int keys = trial.Scaled(30_000);
        Dictionary<Server, TimeSpan> emptyStart = [];
        trial.WithServers([], Fill, servers => trial.Interleave(servers, server =>
        {
            Reload(server, keys);
            trial.Record(cpu, server, (server.CpuTime - emptyStart[server]).TotalMilliseconds);
        }));

        void Fill(Server server)
        {
            emptyStart[server] = server.CpuTime;
            SampleData.Repeat(server.Client, keys, (client, key) =>
                type.Queue(client, StringKeys.Key(key), ElementsPerCollection, first: key * ElementsPerCollection));
            server.Client.Call("SAVE");
        }
    }

    /// <summary>The save needs the set as it was, and must not stop everyone in order to copy it.</summary>
    private static void MeasureChangeDuringSave(Trial trial)
    {
        var stall = new Metric("ZADD to a set of 2M just after BGSAVE: longest wait", "ms", Target.AtMostRedis(2));
        if (!trial.Wants(stall.Label))
        {
            return;
        }

        int score = 0;
        trial.WithServers(
            [],
            server => CollectionType.SortedSet.Fill(server.Client, "zset", trial.Scaled(2 * StringKeys.Million)),
            servers => trial.Interleave(servers, server =>
                trial.Record(stall, server, StallProbe.LongestWaitDuring(server, () =>
                {
                    server.Client.Queue("BGSAVE");
                    server.Client.Queue("ZADD", "zset", score++, "newcomer");
                    Wait.Until("the end of BGSAVE", pollMilliseconds: 5, () => !IsSaving(server));
                }))));
    }

    private static void Reload(Server server, int keys)
    {
        server.Restart();
        if (server.Client.KeyCount() != keys)
        {
            throw new BenchException("keys were missing after the restart");
        }
    }

    private static bool IsSaving(Server server) => server.Client.Info("persistence", "rdb_bgsave_in_progress") != 0;

    private static void SaveWhileWriting(Server server, int keys)
    {
        var random = new Random(1);
        server.Client.Call("BGSAVE");
        Wait.Until("the end of BGSAVE", pollMilliseconds: 5, () =>
        {
            SampleData.Repeat(
                server.Client, 50, (client, _) => client.Queue("SET", StringKeys.Key(random.Next(keys)), "changed"));
            return !IsSaving(server);
        });
    }
}
