using System.Net;
using System.Net.Sockets;

namespace RespLru.Tests.Support;

/// <summary>A real redis-server, or our own program, on a free loopback port with a scratch folder.</summary>
public sealed class ServerProcess : IDisposable
{
    private const int MaxAttempts = 5;

    private readonly TemporaryFolder _folder;

    private ServerProcess(ChildProcess process, int port, TemporaryFolder folder)
    {
        Process = process;
        Port = port;
        _folder = folder;
    }

    /// <summary>The <c>resplru</c> program built with the tests, unless RESPLRU_PROGRAM names another.</summary>
    public static string ResplruPath { get; } = Environment.GetEnvironmentVariable("RESPLRU_PROGRAM")
        ?? Path.Combine(AppContext.BaseDirectory, ExternalProgram.FileName("resplru"));

    public ChildProcess Process { get; }

    public int Port { get; }

    public IPEndPoint EndPoint => new(IPAddress.Loopback, Port);

    /// <summary>The working directory, and so <c>dir</c> unless the arguments name another.</summary>
    public string Folder => _folder.Path;

    /// <summary>Starts redis-server with no snapshots. The first argument may be a config file.</summary>
    public static ServerProcess StartRedis(params string[] arguments) =>
        Start(ExternalProgram.Require("redis-server"), arguments is [['-', ..], ..] or []
            ? ["--save", "", .. arguments]
            : [arguments[0], "--save", "", .. arguments[1..]]);

    /// <summary>Starts our program. The first argument may be a config file.</summary>
    public static ServerProcess StartResplru(params string[] arguments) => Start(ResplruPath, arguments);

    /// <summary>
    /// A port that was free a moment ago. It is below the range from which systems give ports to clients and to other
    /// tests' servers, so that none of those can take it meanwhile.
    /// </summary>
    public static int FreePort()
    {
        while (true)
        {
            int port = Random.Shared.Next(10_000, 32_768);
            using Socket socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException error)
                when (error.SocketErrorCode is SocketError.AddressAlreadyInUse or SocketError.AccessDenied)
            {
                // It is taken, or reserved by the system.
            }
        }
    }

    public RespClient Connect() => new(EndPoint);

    public void Dispose()
    {
        Process.Dispose();
        _folder.Dispose();
    }

    // Another test may take the port before the program does, so only the program's own word shows that it is ready.
    private static ServerProcess Start(string program, string[] arguments)
    {
        for (int attempt = 1; ; attempt++)
        {
            int port = FreePort();
            TemporaryFolder folder = new();
            ChildProcess process =
                new(program, [.. arguments, "--bind", "127.0.0.1", "--port", $"{port}"], folder.Path);
            ServerProcess server = new(process, port, folder);
            bool isReady = false;
            try
            {
                Wait.Until(() => process.HasExited || IsReady(process), $"{program} to start");
                if (isReady = IsReady(process))
                {
                    return server;
                }

                ProgramResult result = process.WaitForExit();
                string log = result.Output + result.Error;
                Assert.True(attempt < MaxAttempts && log.Contains("in use"), $"{program} did not start:\n{log}");
            }
            finally
            {
                if (!isReady)
                {
                    server.Dispose();
                }
            }
        }
    }

    private static bool IsReady(ChildProcess process) =>
        process.Output.Contains("Ready to accept connections", StringComparison.OrdinalIgnoreCase);
}
