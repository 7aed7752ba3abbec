using RespLru.Cli;
using RespLru.Cli.Advise;
using RespLru.Cli.Simulate;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Platform;

DefaultSet defaults = Daemon.ParentDefaults
    ?? (ThisProcess.StartedAs().Equals("redis-server", StringComparison.OrdinalIgnoreCase)
        ? DefaultSet.Redis
        : DefaultSet.RespLru);
try
{
    switch (args)
    {
        case ["simulate", .. var rest]:
            return SimulateCommand.Run(rest);
        case ["cluster", .. var rest]:
            return ClusterCommand.Run(rest);
        case ["advise", .. var rest]:
            return AdviseCommand.Run(rest, Console.Out, Console.Error);
        case ["--help" or "-h" or "-?", ..] or [.., not "--requirepass", "--help"]:
            Console.Write(HelpText.Build());
            return 0;
        case ["--version" or "-v"] when defaults == DefaultSet.Redis:
        case ["--defaults", "redis", "--version" or "-v"] or ["--defaults=redis", "--version" or "-v"]:
            // Launchers take the first dotted number for Redis's version.
            Console.WriteLine(
                $"Redis server v={ServerVersion.Redis} sha=00000000:0 malloc=resplru-arena bits={IntPtr.Size * 8} "
                + $"build=resplru-{ServerVersion.Own}");
            return 0;
        case ["--version" or "-v"]:
            Console.WriteLine($"resplru {ServerVersion.Own}, compatible with Redis {ServerVersion.Redis}");
            return 0;
        default:
            return ServerHost.Run(args, defaults);
    }
}
catch (Exception error) when (ServerHost.IsExpected(error))
{
    Console.Error.WriteLine($"resplru: {LineLogger.OneLine(error.Message)}");
    return 1;
}
