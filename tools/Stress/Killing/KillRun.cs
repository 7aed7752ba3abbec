using RespLru.Tests.Support;

namespace RespLru.Stress.Killing;

/// <summary>What a series of kills has shown.</summary>
/// <param name="Writes">The writes that were acknowledged.</param>
/// <param name="DuringRewrite">The kills that left a rewrite unfinished.</param>
/// <param name="Problems">Each loss of an acknowledged write, and each write that came back in part.</param>
internal sealed record KillReport(long Writes, int DuringRewrite, IReadOnlyList<string> Problems);

/// <summary>Kills the program at random moments under load, and checks what its append-only log brings back.</summary>
/// <remarks>
/// Rounds alternate between <c>always</c> and <c>everysec</c>. Neither may lose anything, since both hand a write to
/// the system before they acknowledge it. They differ only when the system itself stops, which a kill does not imitate.
/// </remarks>
internal sealed class KillRun(int seed)
{
    private const int Writers = 4;
    private const int MaxWritesPerRound = 1500;

    private readonly Random _random = new(seed);

    public KillReport Run(int kills)
    {
        using var folder = new TemporaryFolder();
        CountingWriter[] writers = [.. Enumerable.Range(0, Writers).Select(id => new CountingWriter(id))];
        List<string> problems = [];
        int duringRewrite = 0;
        for (int round = 0; round <= kills; round++)
        {
            bool rewrites = _random.Next(2) == 0;
            using ServerProcess server = ServerProcess.StartResplru(
                "--dir", folder.Path, "--appendonly", "yes", "--appendfsync", round % 2 == 0 ? "always" : "everysec",
                "--aof-use-rdb-preamble", _random.Next(4) == 0 ? "no" : "yes",
                "--auto-aof-rewrite-min-size", rewrites ? "1mb" : "1gb");
            using RespClient client = server.Connect();
            problems.AddRange(writers.Select(writer => writer.Check(client)).OfType<string>()
                .Select(problem => $"After kill {round} of seed {seed}: {problem}"));
            if (round < kills)
            {
                string[] before = Directory.GetFiles(folder.PathOf("appendonlydir"));
                KillUnderLoad(server, rewrites ? client : null, writers);
                duringRewrite += HasUnfinishedRewrite(folder.PathOf("appendonlydir"), before) ? 1 : 0;
            }
        }

        return new KillReport(writers.Sum(writer => writer.Acknowledged), duringRewrite, problems);
    }

    // A log at rest is a manifest, a lock, a base and one incremental file. An earlier kill may have left more.
    private static bool HasUnfinishedRewrite(string folder, string[] before) =>
        Directory.GetFiles(folder) is var after && after.Except(before).Any()
        && after.Count(path => !path.EndsWith(".dropped", StringComparison.Ordinal)) > 4;

    private void KillUnderLoad(ServerProcess server, RespClient? rewriter, CountingWriter[] writers)
    {
        long killAt = Acknowledged() + _random.Next(1, MaxWritesPerRound);
        long rewriteAt = killAt - _random.Next(MaxWritesPerRound / 2);
        Task[] load =
        [
            .. writers.Select(writer => (writer, connection: server.Connect())).Select(pair => Task.Factory.StartNew(
                () => pair.writer.WriteUntilCut(pair.connection), CancellationToken.None,
                TaskCreationOptions.LongRunning, TaskScheduler.Default)),
        ];
        Await(rewriteAt);
        rewriter?.Send("BGREWRITEAOF");
        Await(killAt);
        server.Process.Kill();
        Task.WaitAll(load);

        long Acknowledged() => writers.Sum(writer => writer.Acknowledged);

        void Await(long writes) => Wait.Until(() => Acknowledged() >= writes || load.Any(task => task.IsCompleted));
    }
}
