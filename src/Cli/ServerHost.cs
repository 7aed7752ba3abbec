using System.Net;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Hosting;
using RespLru.Network;
using RespLru.Platform;

namespace RespLru.Cli;

/// <summary>Runs one server until a signal or SHUTDOWN stops it.</summary>
/// <remarks>The Generic Host would do this too, but it takes longer to load than the whole server.</remarks>
internal static class ServerHost
{
    /// <summary>A config file that is read before all else. A container uses it to listen on every address.</summary>
    public static string? BaseFile => Environment.GetEnvironmentVariable("RESPLRU_BASE_CONFIG");

    /// <summary>Whether the error is the user's to mend, so that its message alone is the right report.</summary>
    public static bool IsExpected(Exception error) =>
        error is ConfigurationException or IOException or InvalidDataException or UnauthorizedAccessException;

    /// <summary>Returns the exit code.</summary>
    public static int Run(string[] arguments, DefaultSet defaults)
    {
        Preloading.Start();

        // Standard input can be read only once, and a daemon needs it too.
        Lazy<byte[]> input = new(ReadStandardInput);
        ServerSettings settings = CommandLine.Parse(arguments, () => new MemoryStream(input.Value), defaults, BaseFile);
        bool isDaemon = Daemon.ParentDefaults is not null;
        if (!isDaemon && Daemon.IsWanted(settings))
        {
            return Daemon.Start(arguments, defaults, input.IsValueCreated ? input.Value : []);
        }

        using StopSignals signals = new();
        LineLogger log = new(settings, isDaemon ? TextWriter.Null : Console.Out, TimeProvider.System);
        try
        {
            Serve(settings, log, signals.Received, isDaemon);
            return 0;
        }
        catch (Exception error) when (IsExpected(error) && log.WritesToFile)
        {
            log.Failed(error.Message);
            throw;
        }
    }

    private static byte[] ReadStandardInput()
    {
        using Stream input = Console.OpenStandardInput();
        byte[] bytes = new byte[ConfigText.MaxFileBytes + 1];
        return bytes[..input.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
    }

    private static void Serve(ServerSettings settings, ILogger log, Task<PosixSignal> signalled, bool isDaemon)
    {
        ServiceManager? manager = ServiceManager.Find(settings);
        settings.IsSupervised = manager is not null;
        if (isDaemon && !ThisProcess.TryLeaveTerminal())
        {
            log.SettingIgnored("Cannot leave the terminal's session, so its Ctrl-C may stop the server");
        }

        foreach (string warning in SettingsLoader.Warnings(settings))
        {
            log.SettingIgnored(warning);
        }

        if (DescriptorLimit.Raise() is var room && room < settings.MaxClients)
        {
            log.FewDescriptors(room);
        }

        if (ContainerMemory.Limit() is { } limit && settings.MaxMemory > ContainerMemory.RoomForData(limit))
        {
            log.MaxMemoryDoesNotFit(limit >> 20, ContainerMemory.RoomForData(limit) >> 20);
        }

        ServerThread server =
            ServerThread.StartAsync(new StartOptions(settings) { Logger = log }).GetAwaiter().GetResult();
        using PidFile? pidFile = PidFile.Write(settings, log);
        LogReady(settings, log, server.EndPoints);
        manager?.Tell("READY=1", log);
        if (isDaemon)
        {
            Daemon.ReportReady();
        }

        HeapTrimmer.Start(server);

        Task.WaitAny(signalled, server.Completion);
        manager?.Tell("STOPPING=1", log);
        SignalShutdown options = !signalled.IsCompleted ? SignalShutdown.Default
            : signalled.Result == PosixSignal.SIGINT ? settings.ShutdownOnSigint
            : settings.ShutdownOnSigterm;
        server.StopAsync(options).GetAwaiter().GetResult();
        log.Stopped();
    }

    private static void LogReady(ServerSettings settings, ILogger log, IReadOnlyList<EndPoint> endPoints)
    {
        string addresses = string.Join(", ", endPoints);
        if (settings.Defaults == DefaultSet.RespLru)
        {
            log.Ready(ServerVersion.Own, addresses);
            return;
        }

        log.Initialized(ServerVersion.Own, addresses);
        IEnumerable<string> kinds =
            from endPoint in endPoints
            select endPoint is not IPEndPoint ip ? "unix" : ip.Port == settings.Port ? "tcp" : "tls";
        foreach (string kind in kinds.Distinct())
        {
            log.ReadyFor(kind);
        }
    }
}
