using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using RespLru.Cli;
using RespLru.Configuration;
using RespLru.Tests.Support;

namespace RespLru.Tests.Cli;

/// <summary>Starts the program as launchers, compose files and service managers start redis-server.</summary>
public sealed class RedisDefaultsTests : IDisposable
{
    private const string NeedsUnix = "It needs symbolic links, a shell or Unix sockets.";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--defaults redis", "noeviction", 3)]
    [InlineData("--maxmemory-policy allkeys-lfu --save 5 1 --defaults redis", "allkeys-lfu", 1)]
    [InlineData("--defaults redis --save 5 1 --save 6 1", "noeviction", 2)]
    [InlineData("--defaults redis --save \"\"", "noeviction", 0)]
    [InlineData("--save 5 1 --save ''", "allkeys-lru", 0)]
    public void What_is_given_wins_over_either_set_of_defaults(string arguments, string policy, int savePoints)
    {
        ServerSettings settings = CommandLine.Parse(arguments.Split(' '), () => Stream.Null);

        Assert.Equal(policy, RespLru.Eviction.EvictionPolicies.Name(settings.MaxMemoryPolicy));
        Assert.Equal(savePoints, settings.SaveSchedule.Count);
        Assert.Equal("127.0.0.1", settings.Bind[0]);
    }

    [Fact]
    public void Under_the_name_of_redis_it_gives_its_version_as_redis_does()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), NeedsUnix);
        SkipUnderEmulator();
        string link = File.CreateSymbolicLink(_folder.PathOf("redis-server"), ServerProcess.ResplruPath).FullName;

        Assert.Matches(@"^Redis server v=\d+\.\d+\.\d+ sha=", ChildProcess.Run(link, ["--version"]).Output);
    }

    [Fact]
    public void A_key_outlives_a_restart_and_the_log_has_the_form_of_redis()
    {
        string[] arguments = ["--defaults", "redis", "--dir", _folder.Path];
        using (ServerProcess first = ServerProcess.StartResplru(arguments))
        {
            Assert.Matches(
                @"\d+:M \d\d \w{3} \d{4} [\d:.]{12} \* Ready to accept connections tcp\n", first.Process.Output);
            using RespClient client = first.Connect();
            client.Run("SET k v");
            first.Process.Signal("TERM");
            Assert.Equal(0, first.Process.WaitForExit().ExitCode);
        }

        using ServerProcess second = ServerProcess.StartResplru(arguments);
        using RespClient later = second.Connect();
        later.Expect("GET k", "'v'");
    }

    [Theory]
    [InlineData("resplru", "save now", true)]
    [InlineData("redis", "nosave", false)]
    public void The_directive_says_whether_sigterm_saves(string defaults, string options, bool saves)
    {
        using ServerProcess server = ServerProcess.StartResplru("--defaults", defaults);
        using RespClient client = server.Connect();
        client.Run($"CONFIG SET shutdown-on-sigterm '{options}'");
        client.Expect("CONFIG GET shutdown-on-sigterm", $"['shutdown-on-sigterm', '{options}']");

        server.Process.Signal("TERM");

        Assert.Equal(0, server.Process.WaitForExit().ExitCode);
        Assert.Equal(saves, File.Exists(Path.Combine(server.Folder, "dump.rdb")));
    }

    [Fact]
    public void A_daemon_is_listening_when_the_program_returns_and_a_second_one_says_why_it_is_not()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), NeedsUnix);
        SkipUnderEmulator();
        string socket = _folder.PathOf("socket");
        string config =
            $"defaults redis\ndaemonize yes\nport 0\nunixsocket '{socket}'\ndir '{_folder.Path}'\npidfile pid";

        Assert.Equal(new ProgramResult(0, "", ""), ChildProcess.Run(ServerProcess.ResplruPath, ["-"], config));

        int id = int.Parse(File.ReadAllText(_folder.PathOf("pid")), CultureInfo.InvariantCulture);
        using var daemon = System.Diagnostics.Process.GetProcessById(id);
        try
        {
            using var client = new RespClient(new UnixDomainSocketEndPoint(socket));
            Assert.Equal($"{id}", client.Info("process_id"));

            using Socket taken = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            taken.Bind(new IPEndPoint(IPAddress.Loopback, 0));
            taken.Listen();
            ProgramResult second = ChildProcess.Run(
                ServerProcess.ResplruPath,
                ["--defaults", "redis", "--daemonize", "yes", "--port", $"{((IPEndPoint)taken.LocalEndPoint!).Port}"]);
            Assert.Equal(1, second.ExitCode);
            Assert.StartsWith("resplru: Cannot listen on", second.Error, StringComparison.Ordinal);
        }
        finally
        {
            daemon.Kill();
        }
    }

    [Fact]
    public void Systemd_hears_when_the_server_is_ready_and_when_it_stops()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), NeedsUnix);
        using Socket systemd = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(_folder.PathOf("notify")));
        systemd.ReceiveTimeout = (int)Wait.Limit.TotalMilliseconds;
        using ChildProcess server = new(
            "/usr/bin/env",
            [
                $"NOTIFY_SOCKET={_folder.PathOf("notify")}", ServerProcess.ResplruPath, "--supervised", "systemd",
                "--port", "0", "--unixsocket", _folder.PathOf("socket"),
            ]);

        Assert.Equal("READY=1\n", Receive(systemd));
        using var client = new RespClient(new UnixDomainSocketEndPoint(_folder.PathOf("socket")));
        Assert.Equal("systemd", client.Info("process_supervised"));
        server.Signal("TERM");
        Assert.Equal("STOPPING=1\n", Receive(systemd));
    }

    [Theory]
    [InlineData("", "resplru /etc/resplru/resplru.conf")]
    [InlineData("--maxmemory 1mb", "resplru /etc/resplru/resplru.conf --maxmemory 1mb")]
    [InlineData("redis-server --appendonly yes", "redis-server --appendonly yes")]
    public void The_container_runs_flags_as_resplru_and_a_command_as_it_is(string arguments, string runs)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), NeedsUnix);
        string script = File.ReadAllText(Repository.PathOf("deploy/entrypoint.sh")).Replace("exec ", "echo ");

        ProgramResult result = ChildProcess.Run(
            "/bin/sh", ["-c", script, "entrypoint", .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal(runs + "\n", result.Output);
    }

    [Fact]
    public void A_base_file_is_read_before_all_else()
    {
        string path = _folder.Write("base.conf", "maxkeys 1\ntimeout 1");

        ServerSettings settings = CommandLine.Parse(["--timeout", "2"], () => Stream.Null, baseFile: path);

        Assert.Equal((1, 2), (settings.MaxKeys, settings.TimeoutSeconds));
    }

    private static void SkipUnderEmulator()
    {
        using FileStream program = File.OpenRead(ServerProcess.ResplruPath);
        Assert.SkipWhen(
            program.ReadByte() == '#',
            "A script starts the program, so it neither knows its name nor can start itself again.");
    }

    private static string Receive(Socket socket)
    {
        byte[] datagram = new byte[256];
        return Encoding.ASCII.GetString(datagram, 0, socket.Receive(datagram));
    }
}
