namespace RespLru.Bench.Scenarios;

/// <summary>
/// SET with the append-only log on. Automatic rewrites are off, so that none falls into a sample by chance.
/// </summary>
internal static class LoggedSet
{
    public static void Run(Trial trial)
    {
        int keys = trial.Scaled(StringKeys.Million);
        foreach (string policy in ((string[])["everysec", "always"]).Where(trial.Wants))
        {
            bool isAlways = policy == "always";
            trial.WithServers(
                ["--appendonly", "yes", "--appendfsync", "no", "--auto-aof-rewrite-percentage", "0"],
                server =>
                {
                    StringKeys.Fill(server, keys);
                    server.Client.Call("CONFIG", "SET", "appendfsync", policy);
                },
                servers => trial.CompareCpu(
                    servers,
                    new Workload(policy, ["SET", StringKeys.RandomKey, StringKeys.Value]) { Keyspace = keys },
                    Target.AtMostRedis(isAlways ? 1 : 0.7),
                    new Metric(policy, "requests a second", isAlways ? [Target.AtLeast(1, PeerKind.Redis)] : [])
                    {
                        IsRate = true,
                    }));
        }
    }
}
