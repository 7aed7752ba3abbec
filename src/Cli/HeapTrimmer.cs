using RespLru.Hosting;

namespace RespLru.Cli;

/// <summary>
/// Hands garbage back to the system when the server goes quiet. The collector runs only when something is allocated,
/// so what a large SORT, script or dropped checkpoint leaves would otherwise stay resident for good. Stored data is not
/// on the managed heap, and adds nothing to the pause. This belongs to the program: an embedded server must not pause
/// its host.
/// </summary>
internal sealed class HeapTrimmer
{
    private const int CheckMilliseconds = 2000;
    private const int MaxQuietCommands = 200;
    private const long MinGarbageBytes = 16 << 20;

    private long _commandsSeen;

    // What the last collection left: scripts, checkpoints, connections.
    private long _liveBytes;

    public static void Start(ServerThread server) => new Thread(() =>
    {
        var trimmer = new HeapTrimmer();
        WaitHandle stopped = ((IAsyncResult)server.Completion).AsyncWaitHandle;
        while (!stopped.WaitOne(CheckMilliseconds))
        {
            server.InvokeIfRunning(trimmer.Check);
        }
    })
    { IsBackground = true, Name = "heap trimmer" }.Start();

    private static long HeldBytes() => Math.Max(GC.GetTotalMemory(false), GC.GetGCMemoryInfo().TotalCommittedBytes);

    private void Check(ServerParts server)
    {
        bool isQuiet = server.Stats.CommandsProcessed - _commandsSeen <= MaxQuietCommands;
        _commandsSeen = server.Stats.CommandsProcessed;

        // The pause grows with what is alive, so it must win back at least half as much.
        if (isQuiet && HeldBytes() - _liveBytes > Math.Max(MinGarbageBytes, _liveBytes / 2))
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            _liveBytes = HeldBytes();
        }
    }
}
