using System.Runtime.CompilerServices;
using System.Text;
using RespLru.Commands;
using RespLru.Configuration;
using RespLru.Protocol;
using RespLru.Runtime;

namespace RespLru.Cli;

/// <summary>
/// Runs a few commands on a scratch server while the real one starts, so that their code is compiled on another core.
/// Compiled on the loop, the first INFO would hold up every client for 30 ms, and the first CONFIG SET for 7.
/// </summary>
internal static class Rehearsal
{
    /// <summary>What clients send as they connect, and what operators send to a busy server.</summary>
    private static string[] Script =>
    [
        "HELLO 3", "CLIENT SETNAME rehearsal", "PING", "SET kept value", "SET expiring value PX 1000", "GET kept",
        "GET missing", "INFO", "CONFIG GET maxmemory", "DBSIZE",

        // Enough half-empty pages to start a compaction.
        .. Enumerable.Range(0, 96).Select(key => $"SETRANGE {key} 30000 x"),
        .. Enumerable.Range(0, 48).Select(key => $"DEL {2 * key}"),
        "CONFIG SET maxmemory 1",
    ];

    public static void StartInBackground()
    {
        if (RuntimeFeature.IsDynamicCodeCompiled)
        {
            // Nobody waits for the task, since a rehearsal that fails, say for want of a descriptor, costs only time.
            _ = Task.Factory.StartNew(Run, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    /// <summary>Returns how many commands failed.</summary>
    public static long Run()
    {
        using var server = new ServerState(new StartOptions(new ServerSettings()), static () => { });
        var client = new Client(server);
        long failures = 0;
        foreach (string line in Script)
        {
            var request = Request.From(ConfigText.Split(Encoding.ASCII.GetBytes(line)));
            server.Dispatcher.Dispatch(client, request, CommandTable.Default.Find(request));
            failures += client.Reply.Output.Pending[0] == '-' ? 1 : 0;
            client.Reply.Output.Clear();
            server.Housekeeping.RunSlice();
        }

        return failures;
    }
}
