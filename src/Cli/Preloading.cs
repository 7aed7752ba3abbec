using System.Net.Sockets;
using System.Runtime.CompilerServices;
using RespLru.Hosting;

namespace RespLru.Cli;

/// <summary>
/// A start spends most of its time loading three things that do not depend on each other: the directives, the
/// commands and .NET's sockets. This loads the last two on other cores while the arguments are read.
/// </summary>
internal static class Preloading
{
    public static void Start()
    {
        if (RuntimeFeature.IsDynamicCodeCompiled)
        {
            Run(() => _ = CommandCatalog.Declarations);
            Run(() => new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp).Dispose());
        }
    }

    // Nobody waits for the task. Whatever makes it fail will fail the real start too, and be reported there.
    private static void Run(Action load) =>
        _ = Task.Factory.StartNew(load, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
