using RespLru.Cli;
using RespLru.Cli.Simulate;
using RespLru.Engine;

try
{
    switch (args)
    {
        case ["simulate", .. var rest]:
            return SimulateCommand.Run(rest);
        case ["--help" or "-h" or "-?", ..] or [.., not "--requirepass", "--help"]:
            Console.Write(HelpText.Build());
            return 0;
        case ["--version" or "-v"]:
            Console.WriteLine($"resplru {ServerHost.Version}, compatible with Redis {ServerVersion.Redis}");
            return 0;
        default:
            ServerHost.Run(CommandLine.Parse(args, Console.OpenStandardInput));
            return 0;
    }
}
catch (Exception error) when (ServerHost.IsExpected(error))
{
    Console.Error.WriteLine($"resplru: {LineLogger.OneLine(error.Message)}");
    return 1;
}
