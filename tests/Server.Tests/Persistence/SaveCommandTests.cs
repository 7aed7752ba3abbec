using System.Globalization;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

public sealed class SaveCommandTests : SnapshotTest
{
    [Fact]
    public void SAVE_writes_one_file_and_LASTSAVE_tells_when()
    {
        Client.Expect("LASTSAVE", "1800000000");
        Client.Run("MSET a 1 b 2");
        Assert.Equal("2", Client.Info("rdb_changes_since_last_save"));
        Clock.Advance(TimeSpan.FromSeconds(7));

        Client.Expect("SAVE", "OK");
        Client.Expect("LASTSAVE", "1800000007");
        Assert.Equal("0", Client.Info("rdb_changes_since_last_save"));
        Assert.Equal([SnapshotPath], Directory.GetFiles(Folder.Path));
    }

    [Fact]
    public void One_save_runs_at_a_time()
    {
        Client.Expect("BGSAVE NOW", "-ERR syntax error");
        Client.SendRaw("BGSAVE SCHEDULE\r\nBGSAVE\r\nSAVE\r\n"u8);
        Client.ExpectNext("Background saving started");
        Client.ExpectNext("-ERR Background save already in progress");
        Client.ExpectNext("-ERR Background save already in progress");
        WaitForBackgroundSave(Client);
        Assert.Equal("ok", Client.Info("rdb_last_bgsave_status"));
        Assert.True(File.Exists(SnapshotPath));
    }

    [Fact]
    public async Task BGSAVE_in_a_transaction_saves_all_of_it()
    {
        Client.Run("MULTI", "SET a 1", "BGSAVE", "SET b 2");
        Client.Expect("EXEC", "[OK, Background saving scheduled, OK]");
        WaitForBackgroundSave(Client);

        await RestartAsync();
        Client.Expect("MGET a b", "['1', '2']");
    }

    [Fact]
    public void A_schedule_waits_for_both_its_time_and_its_changes()
    {
        Client.Run("CONFIG SET save '10 3 100 1'", "MSET a 1 b 2 c 3");
        Assert.Equal(0, SavesAfter(seconds: 9));
        Assert.Equal(1, SavesAfter(seconds: 1));

        Client.Run("SET a 2");
        Assert.Equal(1, SavesAfter(seconds: 99));
        Assert.Equal(2, SavesAfter(seconds: 1));
        Assert.Equal(2, SavesAfter(seconds: 500));

        Client.CallWith("FUNCTION", "LOAD", SampleKeys.Library);
        Assert.Equal(3, SavesAfter(seconds: 1));

        Client.Run("CONFIG SET save ''", "SET a 3");
        Assert.Equal(3, SavesAfter(seconds: 500));
    }

    [Fact]
    public void Writes_stop_while_scheduled_saves_fail()
    {
        RespClient queued = Connect();
        queued.Run("MULTI", "SET a 2");
        Directory.CreateDirectory(SnapshotPath);
        Client.Run("CONFIG SET save '1 1'", "SET a 1");
        Assert.Equal(1, SavesAfter(seconds: 1));

        Assert.Equal("err", Client.Info("rdb_last_bgsave_status"));
        Assert.Empty(Directory.GetFiles(Folder.Path));
        Client.ExpectError("SET a 2", "MISCONF");
        Client.ExpectError("PING", "MISCONF");
        Client.ExpectError("EVAL \"return redis.call('SET', 'a', 2)\" 0", "MISCONF");
        Client.ExpectError("EVAL \"#!lua\\nreturn 1\" 0", "MISCONF");
        queued.ExpectError("EXEC", "EXECABORT Transaction discarded because of: MISCONF");
        Client.Expect("GET a", "'1'");

        Client.Run(
            "CONFIG SET stop-writes-on-bgsave-error no", "SET a 3", "CONFIG SET stop-writes-on-bgsave-error yes");
        Directory.Delete(SnapshotPath);
        Assert.Equal(1, SavesAfter(seconds: 4));
        Assert.Equal(2, SavesAfter(seconds: 1));
        Assert.Equal("ok", Client.Info("rdb_last_bgsave_status"));
        Client.Expect("SET a 4", "OK");
    }

    [Fact]
    public void A_failed_BGSAVE_is_retried_long_before_the_next_save_point()
    {
        Directory.CreateDirectory(SnapshotPath);
        Client.Run("CONFIG SET save '3600 100'", "BGSAVE");
        WaitForBackgroundSave(Client);
        Client.ExpectError("SET a 1", "MISCONF");

        Directory.Delete(SnapshotPath);
        Assert.Equal(2, SavesAfter(seconds: 5));
        Client.Expect("SET a 1", "OK");
        Assert.Equal(2, SavesAfter(seconds: 60));
    }

    [Theory]
    [InlineData("", "SHUTDOWN", "nil")]
    [InlineData("", "SHUTDOWN SAVE", "'1'")]
    [InlineData("3600 1", "SHUTDOWN NOW FORCE", "'1'")]
    [InlineData("3600 1", "SHUTDOWN NOSAVE", "nil")]
    public async Task SHUTDOWN_saves_if_asked_or_scheduled(string schedule, string command, string expected)
    {
        Client.Run($"CONFIG SET save '{schedule}'", "SET a 1");
        Client.SendRaw([.. RespClient.Encode(command.Split(' ')), .. RespClient.Encode("SET", "a", "2")]);
        Client.ExpectClosed();

        await RestartAsync();
        Client.Expect("GET a", expected);
    }

    [Fact]
    public async Task SHUTDOWN_replaces_a_save_that_is_running()
    {
        Client.SendRaw("SET a 1\r\nBGSAVE\r\nSET a 2\r\nSHUTDOWN SAVE\r\n"u8);
        await Server.Thread.Completion;

        await RestartAsync();
        Client.Expect("GET a", "'2'");
        Assert.Equal([SnapshotPath], Directory.GetFiles(Folder.Path));
    }

    [Fact]
    public void SHUTDOWN_is_refused_for_bad_options_or_a_failed_save()
    {
        Client.Expect("SHUTDOWN ABORT", "-ERR No shutdown in progress.");
        Client.Expect("SHUTDOWN ABORT NOW", "-ERR syntax error");
        Client.Expect("SHUTDOWN SAVE NOSAVE", "-ERR syntax error");
        Client.Expect("SHUTDOWN SOON", "-ERR syntax error");

        Directory.CreateDirectory(SnapshotPath);
        Client.ExpectError("SAVE", "ERR Cannot save ");
        Client.Expect("SHUTDOWN SAVE", "-ERR Errors trying to SHUTDOWN. Check logs.");
        Client.Expect("SET still running", "OK");
    }

    [Fact]
    public void A_private_snapshot_stays_private()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Windows has no file modes.");
            return;
        }

        Client.Run("SAVE");
        File.SetUnixFileMode(SnapshotPath, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        Client.Run("SAVE");
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(SnapshotPath));
    }

    [Fact]
    public void SYNC_hangs_up_on_a_client_that_wants_only_the_snapshot()
    {
        Client.Expect("REPLCONF capa eof capa psync2", "OK");
        Client.Expect("REPLCONF rdb-only", "-ERR syntax error");
        Client.Expect("REPLCONF colour red", "-ERR Unrecognized REPLCONF option: colour");
        Client.Expect("REPLCONF rdb-only 1", "OK");

        Client.Send("SYNC");
        Assert.Equal("$EOF:"u8.ToArray(), Client.ReadRaw(5));
        byte[] mark = Client.ReadLine();
        byte[] empty = WithChecksum(Bytes("'REDIS0010' FA 09'redis-ver' 05'8.8.0' FA 05'ctime' C2 00D2496B FF"));
        Assert.Equal(empty, Client.ReadRaw(empty.Length));
        Assert.Equal(mark, Client.ReadRaw(40));
        Client.ExpectClosed();
    }

    private int SavesAfter(int seconds)
    {
        Clock.Advance(TimeSpan.FromSeconds(seconds));
        WaitForBackgroundSave(Client);
        return int.Parse(Client.Info("rdb_saves"), CultureInfo.InvariantCulture);
    }
}
