using System.Diagnostics;
using System.Net.Sockets;

namespace RespLru.Bench.Scenarios;

/// <summary>Whether memory goes back to the system while the server is in light use, and so never quite idle.</summary>
internal static class MemoryRelease
{
    private const int StuckSubscribers = 10;

    public static void Run(Trial trial)
    {
        Measure(trial, "12 s after FLUSHALL of 3M sorted set members", seconds: 12, server =>
        {
            MemoryLimit.WriteCollections(server.Client, CollectionType.SortedSet, trial.Scaled(3_000_000));
            server.Client.Call("FLUSHALL");
        });
        Measure(trial, "5 s after ten stuck subscribers are dropped", seconds: 5, OverrunSubscribers);

        // Their buffers reach 320 MB together. The heap limit is the one that .NET sets in a container of 64 MB.
        Measure(
            trial.WithHeapLimit(48 << 20), "Stuck subscribers, heap limited to 48 MB", seconds: 5, OverrunSubscribers);
    }

    private static void Measure(Trial trial, string label, int seconds, Action<Server> burst)
    {
        if (!trial.Wants(label))
        {
            return;
        }

        var left = new Metric(label, "MB above an empty server", Target.AtMost(20));
        var peak = new Metric($"{label}: the peak before", "MB above an empty server");
        trial.OnFreshServers([], server =>
        {
            long empty = server.ResidentBytes;
            burst(server);

            // About 500 requests a second.
            for (var waited = Stopwatch.StartNew(); waited.Elapsed.TotalSeconds < seconds; Thread.Sleep(2))
            {
                server.Client.Call("GET", "bystander");
            }

            trial.Record(left, server, (server.ResidentBytes - empty) / 1e6);
            trial.Record(peak, server, (server.PeakResidentBytes - empty) / 1e6);
        });
    }

    /// <summary>Publishes until the default output limit has closed every subscriber.</summary>
    private static void OverrunSubscribers(Server server)
    {
        string message = StringKeys.Noise(10_000);
        Socket[] stuck = [.. Enumerable.Range(0, StuckSubscribers).Select(_ => Subscriber.AttachStuck(server, "news"))];
        try
        {
            Wait.Until(
                "the subscribers to be dropped",
                pollMilliseconds: 0,
                () => server.Client.Call("PUBLISH", "news", message) == "0");
        }
        finally
        {
            Array.ForEach(stuck, socket => socket.Dispose());
        }
    }
}
