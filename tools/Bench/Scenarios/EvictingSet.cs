namespace RespLru.Bench.Scenarios;

/// <summary>Every SET names a new key on a full server. Redis runs allkeys-lru beside a policy that it lacks.</summary>
internal static class EvictingSet
{
    private static readonly string[] SharedPolicies =
    [
        "allkeys-lru", "allkeys-lfu", "allkeys-random", "volatile-lru", "volatile-lfu", "volatile-random",
        "volatile-ttl",
    ];

    private static readonly string[] OwnPolicies = ["allkeys-slru", "allkeys-arc", "allkeys-tinylfu", "allkeys-gdsf"];

    public static void Run(Trial trial)
    {
        int limit = Math.Max(trial.Scaled(64 * 1024 * 1024), 8 * 1024 * 1024);
        foreach (string policy in SharedPolicies.Concat(OwnPolicies).Where(trial.Wants))
        {
            string[] expiry = policy.StartsWith("volatile", StringComparison.Ordinal) ? ["EX", "3600"] : [];
            var workload = new Workload(policy, ["SET", StringKeys.RandomKey, StringKeys.Value, .. expiry])
            {
                Keyspace = StringKeys.EndlessKeyspace,
            };
            trial.WithServers(
                ["--maxmemory", $"{limit}"],
                server =>
                {
                    bool known = server.Peer.Kind == PeerKind.RespLru || SharedPolicies.Contains(policy);
                    server.Client.Call("CONFIG", "SET", "maxmemory-policy", known ? policy : "allkeys-lru");
                    StringKeys.FillToLimit(server, expiring: expiry.Length > 0);
                },
                servers => trial.CompareCpu(
                    servers, workload, Target.AtMostRedis(policy == "allkeys-lru" ? 0.6 : 0.8)));
        }
    }
}
