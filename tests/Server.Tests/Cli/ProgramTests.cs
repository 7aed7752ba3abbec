using System.Net.Sockets;
using System.Text.RegularExpressions;
using RespLru.Configuration.Directives;
using RespLru.Tests.Support;

namespace RespLru.Tests.Cli;

/// <summary>Runs the real <c>resplru</c> program.</summary>
public sealed class ProgramTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Help_lists_the_directives_that_take_effect()
    {
        ProgramResult help = Run("--help");

        Assert.Equal((0, ""), (help.ExitCode, help.Error));
        Assert.All(
            AppliedDirectives.Sections.SelectMany(section => section.Directives),
            directive => Assert.Contains($"  --{directive.Name} <", help.Output));
        Assert.Equal(help.Output, Run("--maxmemory", "1gb", "--help").Output);
    }

    [Fact]
    public void Version_names_ours_and_redis() =>
        Assert.Matches(@"^resplru \d+\.\d+\.\d+, compatible with Redis 8\.8\.\d+\n$", Run("--version").Output);

    [Fact]
    public void A_typo_gets_one_line_with_its_place()
    {
        string path = _folder.Write("redis.conf", "timeout 0\nmaxmemroy 1mb");

        Assert.Equal(
            new ProgramResult(1, "", $"resplru: {path}:2: unknown directive maxmemroy; did you mean maxmemory?\n"),
            Run(path));
    }

    [Fact]
    public void A_port_in_use_gets_one_line_on_standard_error_and_in_the_log()
    {
        using ServerProcess first = ServerProcess.StartResplru();

        ProgramResult second = Run("--port", $"{first.Port}", "--dir", _folder.Path, "--logfile", "log");

        Assert.Equal((1, ""), (second.ExitCode, second.Output));
        Assert.Matches($@"^resplru: Cannot listen on 127\.0\.0\.1:{first.Port}: .+\n$", second.Error);
        Assert.Contains(" error Cannot listen on", Assert.Single(File.ReadAllLines(_folder.PathOf("log"))));
    }

    [Fact]
    public void A_log_file_that_cannot_be_written_stops_start_up()
    {
        ProgramResult result = Run("--logfile", _folder.PathOf("no/such/log"));

        Assert.Equal(1, result.ExitCode);
        Assert.Matches(@"^resplru: cannot write logfile: .+\n$", result.Error);
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("INT")]
    [InlineData("QUIT")]
    [InlineData("SHUTDOWN")]
    public void It_stops_cleanly_and_leaves_nothing_on_disk(string how)
    {
        using ServerProcess server = ServerProcess.StartResplru("--pidfile", "pid");
        using RespClient client = server.Connect();
        client.Expect("SET k v", "OK");
        Assert.Equal($"{server.Process.Id}\n", File.ReadAllText(Path.Combine(server.Folder, "pid")));

        Assert.SkipWhen(how is "INT" or "QUIT" && IgnoresInterrupts(server.Process),
            "A background job cannot get Ctrl-C.");
        if (how == "SHUTDOWN")
        {
            client.Send(how);
        }
        else
        {
            server.Process.Signal(how);
        }

        ProgramResult result = server.Process.WaitForExit();
        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.Matches(
            $@"^\S+ notice Ready to accept connections on 127\.0\.0\.1:{server.Port} .*\n\S+ notice Stopped\n$",
            Regex.Replace(result.Output, ".* warning The (system refused the option|limit on open files).*\n", ""));
        Assert.Empty(Directory.GetFileSystemEntries(server.Folder));
        client.ExpectClosed();
    }

    [Fact]
    public void A_rewritten_file_carries_changes_over_a_restart()
    {
        string path = _folder.Write("redis.conf", "# Mine\ndaemonize yes\nmaxkeys 1\n");
        using (ServerProcess first = ServerProcess.StartResplru(path, "--dir", _folder.Path))
        {
            using RespClient client = first.Connect();
            client.Run("CONFIG SET maxkeys 2 hz 20", "CONFIG REWRITE");
            Assert.Contains("warning 'daemonize' has no effect", first.Process.Output);
        }

        using ServerProcess second = ServerProcess.StartResplru(path);
        using RespClient again = second.Connect();

        again.Expect("CONFIG GET maxkeys hz", "['maxkeys', '2', 'hz', '20']");
        Assert.StartsWith("# Mine\ndaemonize yes\nmaxkeys 2\n", File.ReadAllText(path));
    }

    [Fact]
    public void A_file_written_by_a_real_redis_starts_it()
    {
        string path = _folder.Write("redis.conf", "");
        using (ServerProcess redis = ServerProcess.StartRedis(path, "--dir", _folder.Path))
        {
            using RespClient client = redis.Connect();
            client.Run("CONFIG SET maxmemory 1gb requirepass secret notify-keyspace-events Ex", "CONFIG REWRITE");
        }

        using ServerProcess server = ServerProcess.StartResplru(path);
        using RespClient ours = server.Connect();

        ours.Expect("AUTH secret", "OK");
        ours.Expect("CONFIG GET maxmemory", "['maxmemory', '1073741824']");
    }

    [Fact]
    public void Port_zero_leaves_only_the_unix_socket()
    {
        Assert.SkipUnless(Socket.OSSupportsUnixDomainSockets, "This system has no Unix sockets.");
        using ChildProcess server = new(ServerProcess.ResplruPath, ["-", "--dir", _folder.Path]);
        server.Input.Write("port 0\nunixsocket s\n");
        server.Input.Close();
        server.WaitForOutput($"Ready to accept connections on {_folder.PathOf("s")} (");

        using RespClient client = new(new UnixDomainSocketEndPoint(_folder.PathOf("s")));

        client.Expect("PING", "PONG");
    }

    [Fact]
    public void Redis_cli_talks_to_it_in_both_protocols()
    {
        string redisCli = ExternalProgram.Require("redis-cli");
        using ServerProcess server = ServerProcess.StartResplru("--requirepass", "secret");
        string[] connection =
            ["-h", "127.0.0.1", "-p", $"{server.Port}", "-a", "secret", "--no-auth-warning", "--no-raw"];

        ProgramResult resp2 = ChildProcess.Run(redisCli, connection, "SET k \"a\\x00b\"\nGET k\nGET none\nINCR k\n");
        ProgramResult resp3 = ChildProcess.Run(redisCli, [.. connection, "-3", "CONFIG", "GET", "maxkeys"]);

        Assert.Equal("OK\n\"a\\x00b\"\n(nil)\n(error) ERR value is not an integer or out of range\n", resp2.Output);
        Assert.Equal("1# \"maxkeys\" => \"0\"\n", resp3.Output);
    }

    // A shell without job control starts background jobs with SIGINT and SIGQUIT ignored, as are their children.
    private static bool IgnoresInterrupts(ChildProcess process)
    {
        const string Field = "SigIgn:\t";
        const ulong Interrupt = 1 << 1;
        return OperatingSystem.IsLinux() && File.ReadLines($"/proc/{process.Id}/status").Any(line =>
            line.StartsWith(Field, StringComparison.Ordinal)
            && (Convert.ToUInt64(line[Field.Length..], 16) & Interrupt) != 0);
    }

    private static ProgramResult Run(params string[] arguments) =>
        ChildProcess.Run(ServerProcess.ResplruPath, arguments);
}
