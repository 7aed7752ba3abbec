using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;
using RespLru.Hosting;
using RespLru.Platform;
using RespLru.Protocol;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence.Log;

/// <summary>What reaches the log, and that it gets there before any reply.</summary>
public sealed class LogWritingTests : LogTest
{
    [Theory]
    [InlineData("always")]
    [InlineData("everysec")]
    [InlineData("no")]
    public async Task A_write_is_in_the_file_when_its_reply_comes(string policy)
    {
        await RestartWithLogAsync($"appendfsync {policy}");
        Client.Run("SET a 1 EX 10", "GET a", "DEL missing", "MULTI", "SELECT 1", "INCR b", "INCR b", "EXEC");

        byte[] expected = Commands(
            "SELECT 0", "SET a 1 PXAT 1800000010000", "MULTI", "SELECT 1", "INCR b", "INCR b", "EXEC");
        Assert.Equal(expected, ReadLogFile(FirstFile));
        long size = expected.Length + ReadLogFile("appendonly.aof.1.base.rdb").Length;
        Assert.Equal(size.ToString(CultureInfo.InvariantCulture), Client.Info("aof_current_size"));
    }

    [Fact]
    public async Task Each_policy_syncs_when_it_says()
    {
        await RestartWithLogAsync("appendfsync no");
        Client.Run("SET a 1");
        Assert.Equal(1, UnsyncedWrites());

        Client.Run("CONFIG SET appendfsync everysec");
        Wait.Until(() => UnsyncedWrites() == 0);

        Client.Run("CONFIG SET appendfsync always", "SET a 2");
        Assert.Equal(0, UnsyncedWrites());
        Assert.Equal(0, Server.Thread.Invoke(parts => parts.AppendOnlyLog.Writer.BufferedBytes));
        Server.Execute("SET a 3");
        Assert.Equal(0, UnsyncedWrites());
    }

    /// <summary>
    /// The write comes first in a pipeline, and a probe looks at the socket before the turn has ended.
    /// </summary>
    [Theory]
    [InlineData("GET large")]
    [InlineData("GETRANGE large 0 20000")]
    [InlineData("PUBLISH news hello")]
    public async Task No_reply_passes_an_unsynced_write_and_a_turn_has_one_sync(string command)
    {
        await RestartWithLogAsync("appendfsync always");
        Client.Run("SETRANGE large 100000 x");
        RespClient subscriber = Connect();
        subscriber.Run("SUBSCRIBE news");
        long sent = 0;
        int syncs = 0;
        (long Unsynced, int Arrived) atTurnsEnd = default;
        Server.Thread.Invoke(parts =>
        {
            parts.AppendOnlyLog.Writer.SyncFile += _ => syncs++;
            parts.Dispatcher.Received += (_, _, _) =>
            {
                if (sent++ == 0)
                {
                    parts.Loop.Defer(() =>
                        atTurnsEnd = (Unsynced(parts), Client.Socket.Available + subscriber.Socket.Available));
                }
            };
        });

        // With its own reply silenced, the write leaves the output empty, as a direct send needs it.
        Client.SendRaw(Commands("CLIENT REPLY SKIP", "SET a 1", command, "SET a 2"));
        Assert.False(Client.Read().IsError);
        Client.ExpectNext("OK");

        Assert.Equal(0, UnsyncedWrites());
        Assert.Equal((2, 0), atTurnsEnd);
        Assert.Equal(1, syncs);
    }

    [Theory]
    [InlineData("always", false)]
    [InlineData("always", true)]
    [InlineData("everysec", false)]
    public async Task A_failed_sync_confirms_nothing_and_refuses_writes_until_a_rewrite(string policy, bool isEmbedded)
    {
        await RestartWithLogAsync($"appendfsync {policy}");
        string obstacle = Directory.CreateDirectory(PathInLog("appendonly.aof.2.base.rdb")).FullName;
        Server.Thread.Invoke(parts => parts.AppendOnlyLog.Writer.SyncFile = _ => throw new IOException("Bad disk"));
        RespClient writer = Connect();
        if (isEmbedded)
        {
            Assert.Throws<IOException>(() => Server.Execute("INCR n"));
        }
        else if (policy == "always")
        {
            writer.Send("INCR n");
            writer.ExpectClosed();
        }
        else
        {
            writer.Expect("INCR n", "1");
        }

        Wait.Until(() => Client.Info("aof_last_bgrewrite_status") == "err");
        Client.Expect("INCR n", "-MISCONF Errors writing to the AOF file: Bad disk");
        Assert.Throws<ErrorReplyException>(() => Server.Execute("INCR n"));

        Directory.Delete(obstacle);
        Server.Thread.Invoke(parts => parts.AppendOnlyLog.Writer.SyncFile = Disk.Sync);
        Clock.Advance(TimeSpan.FromSeconds(1));
        WaitForRewrite(Client);
        Client.Expect("INCR n", "2");
        Assert.DoesNotContain(FirstFile, LogFiles);
        await RestartWithLogAsync();
        Client.Expect("GET n", "'2'");
    }

    [Fact]
    public void An_error_from_fsync_is_reported()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Elsewhere the runtime's own call is used.");
        using var neverOpened = new SafeFileHandle(int.MaxValue, ownsHandle: false);
        Assert.Throws<IOException>(() => Disk.Sync(neverOpened));
    }

    [Fact]
    public async Task Everything_survives_with_each_kind_of_base_and_with_none()
    {
        await RestartWithLogAsync();
        SampleKeys.AddSmall(Client);
        SampleKeys.AddLarge(Client);
        SampleKeys.AddExpiringFields(Client);
        string[] expected = KeyspaceText.Read(Client);
        await RestartWithLogAsync("aof-use-rdb-preamble no");
        Assert.Equal(expected, KeyspaceText.Read(Client));

        Client.Expect("BGREWRITEAOF", "Background append only file rewriting started");
        WaitForRewrite(Client);
        Assert.Equal(["appendonly.aof.2.base.aof", "appendonly.aof.2.incr.aof"], LogFiles);
        await RestartWithLogAsync("enable-debug-command yes");
        Assert.Equal(expected, KeyspaceText.Read(Client));

        Client.Run("BGREWRITEAOF", "DEBUG LOADAOF");
        Assert.Equal(["appendonly.aof.3.base.rdb", "appendonly.aof.3.incr.aof"], LogFiles);
        Assert.Equal(expected, KeyspaceText.Read(Client));
        Client.Run("SET after reload");
        await RestartWithLogAsync();
        Client.Expect("GET after", "'reload'");
        Assert.False(File.Exists(SnapshotPath));
    }

    [Fact]
    public async Task Each_second_with_a_write_is_noted()
    {
        await RestartWithLogAsync("aof-timestamp-enabled yes");
        Client.Run("SET a 1", "SET a 2");
        Clock.Advance(TimeSpan.FromSeconds(5));
        Client.Run("SET a 3");

        byte[] expected =
        [
            .. "#TS:1800000000\r\n"u8, .. Commands("SELECT 0", "SET a 1", "SET a 2"),
            .. "#TS:1800000005\r\n"u8, .. Commands("SET a 3"),
        ];
        Assert.Equal(Encoding.ASCII.GetString(expected), Encoding.ASCII.GetString(ReadLogFile(FirstFile)));
        await RestartWithLogAsync();
        Client.Expect("GET a", "'3'");
    }

    [Fact]
    public async Task A_turn_that_writes_more_than_is_buffered_keeps_its_order()
    {
        await RestartWithLogAsync("aof-timestamp-enabled yes", "appendfsync no");
        Request append = Request.From([[.. "APPEND"u8], [.. "k"u8], new byte[3 << 20]]);
        int buffered = Server.Thread.Invoke(parts =>
        {
            Array.ForEach([append, append, append], request => parts.DirectClient.Execute(request));
            return parts.AppendOnlyLog.Writer.BufferedBytes;
        });

        Assert.InRange(buffered, 3 << 20, 4 << 20);
        await RestartWithLogAsync();
        Client.Expect("STRLEN k", $"{9 << 20}");
    }

    [Fact]
    public async Task Stopping_never_logs_half_of_a_script()
    {
        await RestartWithLogAsync("busy-reply-threshold 1");
        RespClient other = Connect();
        Client.Run("SET a whole");
        Client.Send("EVAL \"redis.call('SET', 'a', 'half') while true do end\" 0");
        Wait.Until(() => other.Call("PING").IsError);

        await RestartWithLogAsync();
        Client.Expect("GET a", "'whole'");
    }

    [Fact]
    public async Task A_second_server_cannot_use_the_same_log()
    {
        await RestartWithLogAsync();
        IOException error = await Assert.ThrowsAsync<IOException>(() => StartServerAsync("appendonly yes"));
        Assert.StartsWith($"Cannot use the append-only log in {LogFolder}: ", error.Message);

        await StartServerAsync();
        Client.ExpectError("CONFIG SET appendonly yes", "ERR CONFIG SET failed (possibly related to argument 'appendo");
        Client.Expect("CONFIG GET appendonly", "['appendonly', 'no']");
    }

    private static long Unsynced(ServerParts parts) =>
        parts.AppendOnlyLog.Position - parts.AppendOnlyLog.SyncedPosition;

    private long UnsyncedWrites() => Server.Thread.Invoke(Unsynced);
}
