namespace RespLru.Bench.Scenarios;

/// <summary>Work that a server must do in slices if its other clients are not to notice.</summary>
internal static class Stalls
{
    public static void Run(Trial trial)
    {
        int count = trial.Scaled(StringKeys.Million);
        Measure(trial, "1M keys expire at once", server => ExpireTogether(server, count));
        Measure(trial.Without(PeerKind.Garnet), "maxmemory is halved", server => HalveMemory(server, count));
        Measure(trial, "DEL of a set of 1M", server =>
        {
            SampleData.Repeat(server.Client, count, SampleData.AddToSet);
            return () => server.Client.Call("DEL", "set");
        });
    }

    /// <remarks><paramref name="arrange"/> loads a server, and returns the disturbance to time.</remarks>
    private static void Measure(Trial trial, string label, Func<Server, Action> arrange)
    {
        if (trial.Wants(label))
        {
            var metric = new Metric(label, "ms", Target.AtMostRedis(1));
            trial.OnFreshServers(
                ["--maxmemory-policy", "allkeys-lru", Peer.ActiveExpiry, "1"],
                server => trial.Record(metric, server, StallProbe.LongestWaitDuring(server, arrange(server))));
        }
    }

    private static Action ExpireTogether(Server server, int keys)
    {
        TimeSpan onePass = Wait.For(() => StringKeys.Fill(server, keys));
        DateTimeOffset deadline = DateTimeOffset.UtcNow + (onePass * 1.5) + TimeSpan.FromSeconds(0.5);
        SampleData.Repeat(server.Client, keys, (client, number) =>
            client.Queue("PEXPIREAT", StringKeys.Key(number), deadline.ToUnixTimeMilliseconds()));
        if (DateTimeOffset.UtcNow >= deadline)
        {
            throw new BenchException("the keys fell due before all had their expiry time");
        }

        // Garnet stops counting a key when it is due, and removes it in its next scan, which is within a second.
        DateTimeOffset scanned = deadline + TimeSpan.FromSeconds(2);
        return () => Wait.Until(
            "the keys to expire",
            pollMilliseconds: 20,
            () => DateTimeOffset.UtcNow > scanned && server.Client.KeyCount() == 0);
    }

    private static Action HalveMemory(Server server, int keys)
    {
        StringKeys.Fill(server, keys);
        long half = server.Client.Info("memory", "used_memory") / 2;
        return () =>
        {
            server.Client.Call("CONFIG", "SET", "maxmemory", half);
            long previous = keys;
            Wait.Until("eviction to end", pollMilliseconds: 100, () =>
            {
                long left = server.Client.KeyCount();
                bool settled = left < keys && left == previous;
                previous = left;
                return settled;
            });
        };
    }
}
