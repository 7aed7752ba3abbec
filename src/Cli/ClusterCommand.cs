using System.Globalization;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Hosting;

namespace RespLru.Cli;

/// <summary><c>resplru cluster</c>: runs a whole cluster in this process, until a signal or a SHUTDOWN.</summary>
internal static class ClusterCommand
{
    private const string Usage = """
        Runs a Redis Cluster in one process, for development and tests. It keeps nothing on disk.

        Usage: resplru cluster [--shards 3] [--replicas 0] [--port 7000] [--directive value ...]

        The nodes listen on the port and the next ones: first the primaries, then the replicas.
        Other directives apply to every node; see resplru --help.
        """;

    public static int Run(string[] arguments)
    {
        if (arguments is ["--help" or "-h" or "-?", ..])
        {
            Console.WriteLine(Usage);
            return 0;
        }

        List<string> rest = [.. arguments];
        (int shards, int replicas) = (TakeCount(rest, "--shards", usual: 3, min: 1),
            TakeCount(rest, "--replicas", 0, 0));
        ServerSettings settings =
            CommandLine.Parse(["--port", "7000", .. rest], Console.OpenStandardInput, baseFile: ServerHost.BaseFile);
        using StopSignals signals = new();
        LineLogger log = new(settings, Console.Out, TimeProvider.System);
        ClusterHost cluster = ClusterHost.StartAsync(new StartOptions(settings) { Logger = log }, shards, replicas)
            .GetAwaiter().GetResult();
        string addresses = string.Join(", ", cluster.Servers.Select(server => server.EndPoints[0]));
        log.Ready(ServerVersion.Own, addresses);

        Task.WaitAny([signals.Received, .. cluster.Servers.Select(server => server.Completion)]);
        cluster.StopAsync().GetAwaiter().GetResult();
        log.Stopped();
        return 0;
    }

    /// <summary>Removes <c>--name count</c> or <c>--name=count</c> from the arguments.</summary>
    private static int TakeCount(List<string> arguments, string flag, int usual, int min)
    {
        int at = arguments.FindIndex(word => word.Split('=')[0].Equals(flag, StringComparison.OrdinalIgnoreCase));
        if (at < 0)
        {
            return usual;
        }

        bool isJoined = arguments[at].Length > flag.Length;
        string? text = isJoined ? arguments[at][(flag.Length + 1)..] : arguments.ElementAtOrDefault(at + 1);
        int count = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int given) && given >= min
            ? given
            : throw new ConfigurationException($"{flag} needs a whole number, at least {min}");
        arguments.RemoveRange(at, isJoined ? 1 : 2);
        return count;
    }
}
