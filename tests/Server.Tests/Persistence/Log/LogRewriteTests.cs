using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence.Log;

/// <summary>Rewrites, and turning the log on and off.</summary>
public sealed class LogRewriteTests : LogTest
{
    [Fact]
    public async Task A_folder_with_only_a_snapshot_loads_whole_and_starts_the_log()
    {
        SampleKeys.AddSmall(Client);
        string[] expected = KeyspaceText.Read(Client);
        Client.Run("SAVE");
        await RestartWithLogAsync();
        Assert.Equal(
            "file appendonly.aof.1.base.rdb seq 1 type b\nfile appendonly.aof.1.incr.aof seq 1 type i\n",
            Encoding.ASCII.GetString(ReadLogFile(ManifestFile)));

        File.Delete(SnapshotPath);
        await RestartWithLogAsync();
        Assert.Equal(expected, KeyspaceText.Read(Client));
    }

    [Fact]
    public async Task The_log_is_loaded_in_place_of_the_snapshot_only_while_it_is_on()
    {
        await RestartWithLogAsync();
        Client.Run("SET a saved", "SAVE", "SET a logged");
        await RestartWithLogAsync();
        Client.Expect("GET a", "'logged'");
        await RestartAsync();
        Client.Expect("GET a", "'saved'");
    }

    [Theory]
    [InlineData("INCR n", "CONFIG SET appendonly yes", "INCR n")]
    [InlineData("MULTI", "INCR n", "CONFIG SET appendonly yes", "INCR n", "EXEC")]
    [InlineData("CONFIG SET appendonly yes", "MULTI", "INCR n", "BGREWRITEAOF", "INCR n", "EXEC")]
    [InlineData("CONFIG SET appendonly yes", "INCR n", "CONFIG SET appendonly no", "INCR n",
        "CONFIG SET appendonly yes")]
    public async Task Turned_on_at_run_time_it_has_each_write_once_and_replaces_an_old_log(params string[] commands)
    {
        WriteLog(Commands("SET stale 1", "SET n 100"));
        Client.SendRaw(Commands(commands));
        Assert.All(commands, _ => Assert.False(Client.Read().IsError));
        Client.Run("INCR n");

        // Stopping finishes the first rewrite if it is still running.
        await RestartWithLogAsync();
        Client.Expect("MGET n stale", "['3', nil]");
        Assert.Equal(2, LogFiles.Length);
    }

    [Fact]
    public async Task Turned_off_it_keeps_what_it_had_and_takes_no_more()
    {
        await RestartWithLogAsync();
        Client.Run("SET a 1", "CONFIG SET appendonly no", "SET a 2");
        Assert.Equal("0", Client.Info("aof_enabled"));
        await RestartWithLogAsync();
        Client.Expect("GET a", "'1'");
    }

    [Fact]
    public async Task A_rewrite_while_the_log_is_off_writes_a_base_alone()
    {
        Client.Run("SET a 1", "BGREWRITEAOF");
        WaitForRewrite(Client);
        Client.Run("SET a 2");
        Assert.Equal(["appendonly.aof.1.base.rdb"], LogFiles);
        await RestartWithLogAsync();
        Client.Expect("GET a", "'1'");
    }

    [Fact]
    public async Task The_log_follows_a_change_of_dir()
    {
        await RestartWithLogAsync("enable-protected-configs yes");
        string other = Directory.CreateDirectory(Folder.PathOf("other")).FullName;
        Client.Run("INCR n");
        Assert.Equal("OK", Client.CallWith("CONFIG", "SET", "dir", other).Text);
        Client.Run("INCR n");
        await RestartWithLogAsync($"dir {other}");
        Client.Expect("GET n", "'2'");
    }

    [Fact]
    public async Task It_is_rewritten_when_it_has_grown_enough()
    {
        await RestartWithLogAsync("auto-aof-rewrite-min-size 1000", "rdbcompression no");
        Assert.Equal("0", RewritesAfterWriting(bytes: 700));
        Assert.Equal("1", RewritesAfterWriting(bytes: 2000));
        Assert.Equal("1", RewritesAfterWriting(bytes: 1500));
        Assert.Equal("2", RewritesAfterWriting(bytes: 1500));
        Client.Run("CONFIG SET auto-aof-rewrite-percentage 0");
        Assert.Equal("2", RewritesAfterWriting(bytes: 9000));

        string RewritesAfterWriting(int bytes)
        {
            Client.Run($"SET k {new string('x', bytes)}");
            WaitForRewrite(Client);
            return Client.Info("aof_rewrites");
        }
    }

    [Fact]
    public async Task A_failed_rewrite_loses_nothing_and_is_tried_again_after_a_pause()
    {
        await RestartWithLogAsync("auto-aof-rewrite-min-size 200");
        string obstacle = Directory.CreateDirectory(PathInLog("appendonly.aof.2.base.rdb")).FullName;
        Client.Run($"SET k {new string('x', 300)}");
        Wait.Until(() => Client.Info("aof_last_bgrewrite_status") == "err");
        Client.Run("INCR n");
        Assert.Equal("1", Client.Info("aof_rewrites"));
        Assert.Equal(["appendonly.aof.1.base.rdb", FirstFile, "appendonly.aof.2.incr.aof"], LogFiles);

        Directory.Delete(obstacle);
        Clock.Advance(TimeSpan.FromSeconds(1));
        WaitForRewrite(Client);
        Assert.Equal("ok", Client.Info("aof_last_bgrewrite_status"));
        await RestartWithLogAsync();
        Client.Expect("GET n", "'1'");
        Client.Expect("STRLEN k", "300");
    }

    [Fact]
    public void Shutdown_is_refused_while_the_first_rewrite_cannot_be_written()
    {
        string obstacle = Directory.CreateDirectory(PathInLog("appendonly.aof.1.base.rdb")).FullName;
        Client.Run("SET a 1", "CONFIG SET appendonly yes");
        Client.Expect("SHUTDOWN", "-ERR Errors trying to SHUTDOWN. Check logs.");
        Assert.Equal("1", Client.Info("aof_rewrite_scheduled"));
        Directory.Delete(obstacle);
    }

    /// <summary>The model is the running server: a restart must bring back what it held.</summary>
    [Theory]
    [InlineData(1, "yes")]
    [InlineData(2, "no")]
    public async Task Rewrites_beside_saves_flushes_and_checkpoints_lose_nothing(int seed, string preamble)
    {
        string[] upheavals =
        [
            "BGREWRITEAOF", "BGREWRITEAOF", "BGSAVE", "FLUSHALL", "FLUSHDB", "SWAPDB 0 1", "CHECKPOINT SAVE mark",
            "CHECKPOINT RESTORE mark", "SELECT 1", "SELECT 0",
        ];
        var random = new Random(seed);
        string[] directives = [$"aof-use-rdb-preamble {preamble}", "maxkeys 40", "appendfsync no"];
        await RestartWithLogAsync(directives);
        for (int round = 0; round < 3; round++)
        {
            // One pipeline, so that the writes and upheavals meet a rewrite that has only just begun.
            string[] commands = [.. Enumerable.Range(0, 300).Select(_ => NextCommand())];
            Client.SendRaw(Commands(commands));
            Array.ForEach(commands, _ => Client.Read());
            if (round % 2 == 0)
            {
                WaitForRewrite(Client);
            }

            Clock.Advance(TimeSpan.FromSeconds(5));
            string[] expected = KeyspaceText.Read(Client);
            await RestartWithLogAsync(directives);
            Assert.Equal(expected, KeyspaceText.Read(Client));
        }

        string NextCommand() => (random.Next(20), random.Next(15)) switch
        {
            (0, _) => upheavals[random.Next(upheavals.Length)],
            ( < 8, int key) => $"INCR n{key}",
            ( < 12, int key) => $"RPUSH l{key} {random.Next()}",
            ( < 16, int key) => $"SADD s{key} {random.Next(9)} {random.Next(9)}",
            ( < 18, int key) => $"SPOP s{key}",
            (_, int key) => $"EXPIRE n{key} {random.Next(12)}",
        };
    }
}
