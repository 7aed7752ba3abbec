using System.Net.Sockets;
using System.Text;
using static RespLru.EmbeddedBench.Measure;

namespace RespLru.EmbeddedBench;

/// <summary>What checkpoints of 100,000 keys cost, with 100 writes between them.</summary>
internal static class Checkpoints
{
    private const int Keys = 100_000;
    private const int Writes = 100;
    private const int OkBytes = 5;

    public static async Task MeasureAsync()
    {
        await using RespLruServer server = await RespLruServer.StartAsync();
        using Socket socket = Connect(server.EndPoint);
        byte[] reload = [.. "*1\r\n$8\r\nFLUSHALL\r\n"u8, .. Sets(Enumerable.Range(0, Keys), 'v')];
        var reloads = new List<double>();
        for (int i = 0; i < 41; i++)
        {
            reloads.Add(Milliseconds(() => Exchange(socket, reload, (Keys + 1) * OkBytes)));
        }

        var random = new Random(1);
        long before = ManagedBytes();
        var checkpoints = new List<Checkpoint>();
        double firstSave = Milliseconds(() => checkpoints.Add(server.Checkpoint()));
        long one = ManagedBytes() - before;
        var saves = new List<double>();
        for (int i = 0; i < 100; i++)
        {
            WriteSome(socket, random);
            saves.Add(Milliseconds(() => checkpoints.Add(server.Checkpoint())));
        }

        long all = ManagedBytes() - before;
        string estimate = server.Execute("INFO everything").Text!.Split("\r\n")
            .Single(line => line.StartsWith("checkpoint_memory:", StringComparison.Ordinal));
        Report("memory of 100 more checkpoints",
            $"{(double)all / one:F2} of the first's {one / 1e6:F1} MB ({all} bytes; {estimate})", "under 2");
        Report("time to save", $"{firstSave:F0} ms for the first, then {Median(saves):F2} ms", "");

        var restores = new List<double>();
        for (int i = 0; i < 101; i++)
        {
            WriteSome(socket, random);
            restores.Add(Milliseconds(() => server.Restore(checkpoints[^1])));
        }

        (double restore, double plain) = (Median(restores), Median(reloads[20..]));
        Report("restore after 100 writes",
            $"{restore:F2} ms, {plain / restore:F0} times faster than FLUSHALL and a reload ({plain:F1} ms)",
            "at least 20");
    }

    /// <summary>ResetToBaseline against a reload, on the real clock, under each policy.</summary>
    public static async Task MeasureIsolationAsync()
    {
        string[] policies =
        [
            "allkeys-lru", "noeviction", "allkeys-lrm", "allkeys-lfu", "allkeys-random", "allkeys-slru", "allkeys-arc",
            "allkeys-tinylfu", "allkeys-gdsf", "volatile-lru", "volatile-lrm", "volatile-lfu", "volatile-random",
            "volatile-ttl",
        ];

        // Unreported, so that the first policy is not timed before the runtime has optimised the code.
        await TimeIsolationAsync(policies[0], withExpiry: true);
        foreach (string policy in policies)
        {
            string plain = await TimeIsolationAsync(policy, withExpiry: false);
            string expiring = await TimeIsolationAsync(policy, withExpiry: true);
            Report($"isolating a test, {policy}", $"{plain}; with a TTL on every key, {expiring}", "at least 30");
        }
    }

    private static async Task<string> TimeIsolationAsync(string policy, bool withExpiry)
    {
        await using RespLruServer server = await RespLruServer.StartAsync(
            new RespLruOptions { MaxMemory = 1L << 30, Directives = { ["maxmemory-policy"] = policy } });
        using Socket socket = Connect(server.EndPoint);
        byte[] reload = [.. "*1\r\n$8\r\nFLUSHALL\r\n"u8, .. Sets(Enumerable.Range(0, Keys), 'v', withExpiry)];
        double plain = Median([.. Enumerable.Range(0, 7)
            .Select(_ => Milliseconds(() => Exchange(socket, reload, (Keys + 1) * OkBytes)))]);

        server.SaveBaseline();
        var random = new Random(1);
        var resets = new List<double>();
        for (int i = 0; i < 51; i++)
        {
            WriteSome(socket, random);

            // A test takes time. A reset in the same millisecond as the last would have no expiry times to move.
            Thread.Sleep(1);
            resets.Add(Milliseconds(server.ResetToBaseline));
        }

        double reset = Median(resets);
        return $"{reset:F2} ms, {plain / reset:F0} times faster than a reload";
    }

    private static void WriteSome(Socket socket, Random random) => Exchange(
        socket, Sets(Enumerable.Range(0, Writes).Select(_ => random.Next(Keys)), (char)('A' + random.Next(26))),
        Writes * OkBytes);

    private static byte[] Sets(IEnumerable<int> keys, char filler, bool withExpiry = false) => Encoding.ASCII.GetBytes(
        string.Concat(keys.Select(key =>
            $"*{(withExpiry ? 5 : 3)}\r\n$3\r\nSET\r\n$16\r\nkey:{key:D12}\r\n$64\r\n{new string(filler, 64)}\r\n"
            + (withExpiry ? "$2\r\nEX\r\n$4\r\n1200\r\n" : ""))));
}
