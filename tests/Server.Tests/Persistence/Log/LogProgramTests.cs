using System.Net.Sockets;
using System.Text.RegularExpressions;
using RespLru.Stress.Killing;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence.Log;

/// <summary>The log meets real programs: Redis, its checker, kills, and a disk with no room.</summary>
public sealed partial class LogProgramTests : LogTest
{
    [Theory]
    [InlineData("yes")]
    [InlineData("no")]
    public async Task Redis_s_log_loads_here_and_ours_loads_there(string preamble)
    {
        using (ServerProcess source = StartRedis("--aof-use-rdb-preamble", preamble, "--aof-timestamp-enabled", "yes"))
        {
            using RespClient redis = source.Connect();
            SampleKeys.AddLarge(redis);
            redis.Run("BGREWRITEAOF");
            WaitForRewrite(redis);
            SampleKeys.AddSmall(redis);
        }

        // Not what Redis held at first: a base of commands drops the pending entries whose messages were deleted.
        string[] expected = DataInRedis();
        await RestartWithLogAsync($"aof-use-rdb-preamble {preamble}", "aof-timestamp-enabled yes");
        Assert.Equal(expected, Data(Client));

        Client.Run("BGREWRITEAOF");
        WaitForRewrite(Client);
        Client.Run("SELECT 2", "FLUSHDB", "SELECT 0", "DEL list stream empty", "FUNCTION FLUSH");
        SampleKeys.AddSmall(Client);
        Client.Run("MULTI", "SPOP words", "INCRBYFLOAT float 0.1", "EXEC");
        expected = Data(Client);
        await Server.DisposeAsync();

        ProgramResult check = ExternalProgram.Run("redis-check-aof", PathInLog(ManifestFile));
        Assert.Contains("All AOF files and manifest are valid", check.Output);
        Assert.Equal(expected, DataInRedis());
    }

    [Fact]
    public void Kills_lose_no_acknowledged_write() => Assert.Empty(new KillRun(seed: 1).Run(kills: 4).Problems);

    [Theory]
    [InlineData("always")]
    [InlineData("everysec")]
    public async Task A_full_disk_refuses_writes_and_recovers(string policy)
    {
        // A limit on the size of files fails a write halfway, as a full disk does, and needs no privileges. The
        // runtime's own file for executable memory would not fit within it.
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux can change the limits of a running process.");
        const string Limited = "trap '' XFSZ; ulimit -S -f 1024; export DOTNET_EnableWriteXorExecute=0; exec \"$@\"";
        var socket = new UnixDomainSocketEndPoint(Folder.PathOf("socket"));
        using ChildProcess process = new(
            "/bin/sh",
            [
                "-c", Limited, "sh", ServerProcess.ResplruPath, "--port", "0", "--unixsocket", $"{socket}",
                "--appendonly", "yes", "--appendfsync", policy,
            ],
            Folder.Path);
        process.WaitForOutput("Ready");
        using RespClient writer = new(socket);
        using RespClient client = new(socket);
        client.Run("INCR n");
        byte[] lastGood = ReadLogFile(FirstFile);

        writer.SendWith("APPEND", "large", new byte[2_000_000]);
        if (policy == "always")
        {
            writer.ExpectClosed();
        }
        else
        {
            writer.ExpectNext("2000000");
        }

        client.Expect("INCR n", "-MISCONF Errors writing to the AOF file: File too large");
        client.Expect("GET n", "'1'");
        client.Expect("SHUTDOWN", "-ERR Errors trying to SHUTDOWN. Check logs.");
        Assert.Equal("err", client.Info("aof_last_write_status"));
        Wait.Until(() => ReadLogFile(FirstFile).SequenceEqual(lastGood));

        Assert.Equal(0, ExternalProgram.Run("prlimit", "--pid", $"{process.Id}", "--fsize=100000000:").ExitCode);
        Wait.Until(() => !client.Call("PING").IsError);
        client.Expect("INCR n", "2");
        process.Kill();
        await RestartWithLogAsync();
        Client.Expect("GET n", "'2'");
        Client.Expect("STRLEN large", "2000000");
    }

    // A replay sees a consumer later, and Redis takes no delivery time from the future, where the test's clock may be.
    // Redis 7.0 does not log how many entries a group has read.
    private static string[] Data(RespClient client) =>
        [.. KeyspaceText.Read(client).Select(line => Unlogged().Replace(line, ""))];

    [GeneratedRegex(@" (seen-time|entries-read)=\w+|(?<=', )1\d{12}")]
    private static partial Regex Unlogged();

    private string[] DataInRedis()
    {
        using ServerProcess process = StartRedis();
        using RespClient redis = process.Connect();
        return Data(redis);
    }

    private ServerProcess StartRedis(params string[] arguments) =>
        ServerProcess.StartRedis(["--dir", Folder.Path, "--appendonly", "yes", .. arguments]);
}
