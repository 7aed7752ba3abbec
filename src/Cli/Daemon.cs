using System.ComponentModel;
using System.Diagnostics;
using RespLru.Configuration;

namespace RespLru.Cli;

/// <summary>
/// <c>daemonize yes</c>. .NET cannot fork, so the program starts a second copy of itself, and waits for it.
/// </summary>
internal static class Daemon
{
    /// <summary>Marks the second copy, and carries the defaults that the first one's name implied.</summary>
    private const string Variable = "RESPLRU_DAEMON";

    /// <summary>The only line that the second copy writes to standard output.</summary>
    private const string ReadyLine = "ready";

    /// <summary>In the second copy, the defaults of the first. Otherwise null.</summary>
    public static DefaultSet? ParentDefaults =>
        Environment.GetEnvironmentVariable(Variable) is { } name
            ? name == nameof(DefaultSet.Redis) ? DefaultSet.Redis : DefaultSet.RespLru
            : null;

    /// <summary>
    /// A service manager watches the process that it started, so as in Redis that one must be the server.
    /// </summary>
    public static bool IsWanted(ServerSettings settings) =>
        settings is { Daemonize: true, Defaults: DefaultSet.Redis } && ServiceManager.Find(settings) is null;

    /// <summary>Returns the exit code: 0 once the server listens, or its own if it cannot start.</summary>
    /// <param name="arguments">The program's.</param>
    /// <param name="defaults">Those that its name implies.</param>
    /// <param name="input">The config file, if it was read from standard input.</param>
    public static int Start(string[] arguments, DefaultSet defaults, byte[] input)
    {
        string program = Environment.ProcessPath!;
        bool isHosted = Path.GetFileNameWithoutExtension(program) == "dotnet";
        string[] assembly = isHosted ? [Environment.GetCommandLineArgs()[0]] : [];
        ProcessStartInfo start = new(program, [.. assembly, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
            Environment = { [Variable] = defaults.ToString() },
        };
        using Process server = Launch(start);
        server.StandardInput.BaseStream.Write(input);
        server.StandardInput.Close();
        if (server.StandardOutput.ReadLine() == ReadyLine)
        {
            return 0;
        }

        Console.Error.Write(server.StandardError.ReadToEnd());
        server.WaitForExit();
        return server.ExitCode == 0 ? 1 : server.ExitCode;
    }

    public static void ReportReady() => Console.WriteLine(ReadyLine);

    private static Process Launch(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start) ?? throw new IOException($"daemonize: cannot start {start.FileName}");
        }
        catch (Win32Exception error)
        {
            throw new IOException($"daemonize: {error.Message}", error);
        }
    }
}
