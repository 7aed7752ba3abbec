using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Garnet;
using static RespLru.EmbeddedBench.Measure;

namespace RespLru.EmbeddedBench;

/// <summary>What it costs to start, keep and dispose an embedded server.</summary>
internal static class Lifecycle
{
    private const int WarmUps = 20;

    public static async Task MeasureStartAsync()
    {
        var ours = new List<double>();
        var garnet = new List<double>();
        for (int i = 0; i < WarmUps + 31; i++)
        {
            long start = Stopwatch.GetTimestamp();
            await using (RespLruServer server = await RespLruServer.StartAsync())
            {
                Ping(server.EndPoint);
                ours.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }

            garnet.Add(StartGarnet());
        }

        (double a, double b) = (Median(ours[WarmUps..]), Median(garnet[WarmUps..]));
        Report("start to first PONG, warm", $"{a:F2} ms, {a / b:F3} of embedded Garnet's {b:F1} ms", "at most 0.2");
    }

    public static async Task MeasureClusterStartAsync()
    {
        const int ClusterWarmUps = 200;
        var (one, six) = (new List<double>(), new List<double>());
        for (int i = 0; i < ClusterWarmUps + 101; i++)
        {
            long start = Stopwatch.GetTimestamp();
            await using (RespLruServer server = await RespLruServer.StartAsync())
            {
                Ping(server.EndPoint);
                one.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }

            start = Stopwatch.GetTimestamp();
            await using RespLruCluster cluster = await RespLruCluster.StartAsync(shards: 3, replicas: 1);
            Ping(cluster.Nodes[0].EndPoint);
            six.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        (double a, double b) = (Median(six[ClusterWarmUps..]), Median(one[ClusterWarmUps..]));
        Report("a six-node cluster in step, warm", $"{a:F1} ms, {a / b:F1} times one server's {b:F2} ms", "at most 10");
    }

    public static async Task MeasureIdleMemoryAsync()
    {
        const int Servers = 200;
        await CycleAsync(WarmUps);
        long before = ResidentBytes();
        var servers = new List<RespLruServer>();
        for (int i = 0; i < Servers; i++)
        {
            servers.Add(await RespLruServer.StartAsync());
            Ping(servers[i].EndPoint);
        }

        Report("resident memory of an idle server", $"{(ResidentBytes() - before) / Servers / 1024} KB", "under 1 MB");
        servers.ForEach(server => server.Dispose());
    }

    public static async Task MeasureLeaksAsync()
    {
        // The runtime goes on compiling, and keeping the results, for the first few thousand.
        await CycleAsync(4000);
        (int threads, int handles, long managed, long resident) = Holdings();
        await CycleAsync(1000);
        var after = Holdings();
        Report("left by 1,000 starts and disposals",
            $"{after.Threads - threads} threads, {after.Handles - handles} descriptors, "
                + $"{(after.Managed - managed) / 1024} KB managed, {(after.Resident - resident) / 1024} KB resident",
            "none");
    }

    private static (int Threads, int Handles, long Managed, long Resident) Holdings()
    {
        (long managed, long resident) = (ManagedBytes(), ResidentBytes());
        using var process = Process.GetCurrentProcess();
        return (process.Threads.Count, process.HandleCount, managed, resident);
    }

    private static async Task CycleAsync(int count)
    {
        for (int i = 0; i < count; i++)
        {
            await using RespLruServer server = await RespLruServer.StartAsync();
            server.Execute("SET key", new byte[100_000], "EX", 100);
            Ping(server.EndPoint);
        }
    }

    private static double StartGarnet()
    {
        IPEndPoint endPoint;
        using (var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp))
        {
            probe.Bind(new IPEndPoint(IPAddress.Loopback, 0));
            endPoint = (IPEndPoint)probe.LocalEndPoint!;
        }

        // Typed options, which is its quickest way to start: no command line or default file is parsed.
        long start = Stopwatch.GetTimestamp();
        using var server =
            new GarnetServer(new Garnet.server.GarnetServerOptions { EndPoints = [endPoint], QuietMode = true });
        server.Start();
        Ping(endPoint);
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }
}
