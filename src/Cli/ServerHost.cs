using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Hosting;
using RespLru.Network;

namespace RespLru.Cli;

/// <summary>Runs one server until a signal or SHUTDOWN stops it.</summary>
/// <remarks>The Generic Host would do this too, but it takes longer to load than the whole server.</remarks>
internal static class ServerHost
{
    public static string Version => typeof(ServerHost).Assembly.GetName().Version!.ToString(3);

    /// <summary>Whether the error is the user's to mend, so that its message alone is the right report.</summary>
    public static bool IsExpected(Exception error) =>
        error is ConfigurationException or IOException or InvalidDataException or UnauthorizedAccessException;

    public static void Run(ServerSettings settings)
    {
        using StopSignals signals = new();
        LineLogger log = new(settings, Console.Out, TimeProvider.System);
        try
        {
            Serve(settings, log, signals.Received);
        }
        catch (Exception error) when (IsExpected(error) && log.WritesToFile)
        {
            log.Failed(error.Message);
            throw;
        }
    }

    private static void Serve(ServerSettings settings, ILogger log, Task signalled)
    {
        foreach (string warning in SettingsLoader.Warnings(settings))
        {
            log.SettingIgnored(warning);
        }

        if (DescriptorLimit.Raise() is var room && room < settings.MaxClients)
        {
            log.FewDescriptors(room);
        }

        ServerThread server =
            ServerThread.StartAsync(new StartOptions(settings) { Logger = log }).GetAwaiter().GetResult();
        using PidFile? pidFile = PidFile.Write(settings, log);
        string addresses = string.Join(", ", server.EndPoints);
        log.Ready(Version, addresses);
        HeapTrimmer.Start(server);

        Task.WaitAny(signalled, server.Completion);
        server.StopAsync().GetAwaiter().GetResult();
        log.Stopped();
    }
}
