using System.Globalization;
using System.Net.Sockets;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

/// <summary>The real program meets signals, kills and a disk with no room.</summary>
public sealed class ProgramSnapshotTests : SnapshotTest
{
    private const int Keys = 64;
    private const int ValueBytes = 128 * 1024;

    [Fact]
    public async Task SIGTERM_saves()
    {
        using ServerProcess server = Start("--save", "3600 1");
        using RespClient client = server.Connect();
        client.Run("SET a 1");
        server.Process.Signal("TERM");

        ProgramResult result = server.Process.WaitForExit();
        Assert.Equal(0, result.ExitCode);
        await RestartAsync();
        Client.Expect("GET a", "'1'");
    }

    [Fact]
    public void A_snapshot_that_no_schedule_will_update_gets_a_warning()
    {
        Client.Run("SET a 1", "SAVE");
        using ServerProcess server = Start();
        server.Process.Signal("TERM");
        Assert.Contains("No save schedule is set", server.Process.WaitForExit().Output);
    }

    [Fact]
    public async Task SIGTERM_never_saves_half_of_a_script()
    {
        using ServerProcess server = Start("--save", "3600 1", "--busy-reply-threshold", "1");
        using RespClient client = server.Connect();
        using RespClient other = server.Connect();
        client.Run("SET a whole", "SAVE");
        client.Send("EVAL \"redis.call('SET', 'a', 'half') while true do end\" 0");
        Wait.Until(() => other.Call("PING").IsError);
        other.ExpectError("SHUTDOWN", "BUSY");
        server.Process.Signal("TERM");

        ProgramResult result = server.Process.WaitForExit();
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("a script was stopped in the middle of its writes", result.Error);
        await RestartAsync();
        Client.Expect("GET a", "'whole'");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_full_disk_leaves_the_last_snapshot_and_shows_everywhere(bool bySignal)
    {
        // A limit on the size of files fails a write halfway, as a full disk does, and needs no privileges. The
        // runtime's own file for executable memory would not fit within it.
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no limit on the size of a process's files.");
        const string Limited = "trap '' XFSZ; ulimit -f 1024; export DOTNET_EnableWriteXorExecute=0; exec \"$@\"";
        string socket = Folder.PathOf("socket");
        using ChildProcess process = new(
            "/bin/sh",
            ["-c", Limited, "sh", ServerProcess.ResplruPath, "--port", "0", "--unixsocket", socket, "--save", "3600 1"],
            Folder.Path);
        process.WaitForOutput("Ready");
        using RespClient client = new(new UnixDomainSocketEndPoint(socket));
        client.Run("SET a 1", "SAVE");
        byte[] lastGood = File.ReadAllBytes(SnapshotPath);

        client.Run("SETRANGE large 50000000 x");
        client.ExpectError("SAVE", "ERR Cannot save");
        client.Run("BGSAVE");
        WaitForBackgroundSave(client);
        Assert.Equal("err", client.Info("rdb_last_bgsave_status"));
        process.WaitForOutput("dump.rdb: File too large");
        if (bySignal)
        {
            process.Signal("TERM");
        }
        else
        {
            client.Send("SHUTDOWN FORCE");
        }

        Assert.Equal(1, process.WaitForExit().ExitCode);
        Assert.Equal(lastGood, File.ReadAllBytes(SnapshotPath));
        Assert.Empty(Directory.GetFiles(Folder.Path, "*.partial"));
    }

    /// <summary>RESPLRU_KILLS sets the number of kills.</summary>
    [Fact]
    public void A_kill_during_a_save_leaves_a_whole_snapshot()
    {
        int kills = int.Parse(Environment.GetEnvironmentVariable("RESPLRU_KILLS") ?? "3", CultureInfo.InvariantCulture);
        var random = new Random(1);
        Write(Client, generation: 0);
        Client.Run("CONFIG SET rdbcompression no", "SAVE");
        long lastGood = 0;
        int interrupted = 0;
        for (int generation = 1; generation <= kills + 1; generation++)
        {
            using ServerProcess server = Start("--rdbcompression", "no");
            using RespClient client = server.Connect();
            long found = ReadGeneration(client);
            Assert.True(found == lastGood || found == generation - 1, $"Generation {found} followed {lastGood}.");
            lastGood = found;
            if (generation > kills)
            {
                client.Run("SAVE");
                break;
            }

            Write(client, generation);
            KillDuringSave(server, client, random);
            interrupted += Directory.GetFiles(Folder.Path).Length > 1 ? 1 : 0;
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"{interrupted} of {kills} kills left a partial file.");
        Assert.Equal([SnapshotPath], Directory.GetFiles(Folder.Path));
    }

    private static void Write(RespClient client, int generation) =>
        client.Run([.. Enumerable.Range(0, Keys).Select(key => $"SETRANGE k{key} {ValueBytes} {generation:D6}")]);

    private static long ReadGeneration(RespClient client) => long.Parse(
        Assert.Single(Enumerable.Range(0, Keys).Select(key => client.Call($"GETRANGE k{key} -6 -1").Text).Distinct()),
        CultureInfo.InvariantCulture);

    // The point is a size that the new file has reached. Its full size falls in the flush, and one that it
    // never reaches just after the rename.
    private void KillDuringSave(ServerProcess server, RespClient client, Random random)
    {
        long size = random.Next(6) switch
        {
            0 => Keys * ValueBytes,
            1 => long.MaxValue,
            _ => random.Next(Keys * ValueBytes),
        };
        string[] leftovers = Directory.GetFiles(Folder.Path, "*.partial");
        DateTime before = File.GetLastWriteTimeUtc(SnapshotPath);
        client.Send(random.Next(2) == 0 ? "SAVE" : "BGSAVE");
        Assert.True(SpinWait.SpinUntil(
            () => File.GetLastWriteTimeUtc(SnapshotPath) != before || Directory.GetFiles(Folder.Path, "*.partial")
                .Except(leftovers)
                .Any(path => new FileInfo(path) is { Exists: true } file && file.Length >= size),
            Wait.Limit));
        server.Process.Kill();
    }

    private ServerProcess Start(params string[] arguments) =>
        ServerProcess.StartResplru(["--dir", Folder.Path, .. arguments]);
}
