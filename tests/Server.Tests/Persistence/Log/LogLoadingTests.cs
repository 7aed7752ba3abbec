using System.Text;
using RespLru.Persistence.Log;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence.Log;

/// <summary>What a server makes of the log that it finds: old, cut off or damaged.</summary>
public sealed class LogLoadingTests : LogTest
{
    private static readonly byte[] Sound = Commands("SET a 1");

    public static TheoryData<string> Fixtures { get; } =
        [.. Directory.GetDirectories(FixtureFolder).Select(path => Path.GetFileName(path))];

    private static string FixtureFolder => Repository.PathOf("tests/Server.Tests/Persistence/Log/Fixtures");

    /// <summary>Each is a log that this server wrote, and what it held. They are added to, and never changed.</summary>
    [Theory]
    [MemberData(nameof(Fixtures))]
    public async Task A_log_of_any_release_loads(string name)
    {
        Directory.CreateDirectory(LogFolder);
        foreach (string path in Directory.GetFiles(Path.Combine(FixtureFolder, name)))
        {
            File.Copy(path, PathInLog(Path.GetFileName(path)));
        }

        await RestartWithLogAsync();
        Assert.Equal(File.ReadAllLines(Path.Combine(FixtureFolder, name + ".txt")), KeyspaceText.Read(Client));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task The_single_file_of_Redis_6_becomes_the_base(bool hasPreamble, bool wasInterrupted)
    {
        Client.Run("SET n 1", "SAVE");
        byte[] start = hasPreamble ? File.ReadAllBytes(SnapshotPath) : Commands("SET n 1");
        File.WriteAllBytes(
            Folder.PathOf("appendonly.aof"), [.. start, .. Commands("EVAL \"redis.call('INCR', 'n')\" 0")]);
        if (wasInterrupted)
        {
            Folder.Write($"appendonlydir/{ManifestFile}", "file appendonly.aof seq 1 type b\n");
        }

        await RestartWithLogAsync();
        Client.Expect("INCR n", "3");
        Assert.Equal(["appendonly.aof", FirstFile], LogFiles);
        await RestartWithLogAsync();
        Client.Expect("GET n", "'3'");
    }

    [Theory]
    [InlineData("*3\r\n$3\r\nSET\r\n$1\r\na\r\n$5\r\n2", "a command")]
    [InlineData("*1\r\n$5\r\nMULTI\r\n*2\r\n$4\r\nINCR\r\n$1\r\na\r\n", "a transaction")]
    [InlineData("*1\r\n$5\r\nMULTI\r\n*2\r\n$4\r\nINCR\r\n$1\r\na\r\n*1\r\n$4\r\nEX", "a transaction")]
    public async Task A_cut_off_tail_is_dropped_with_a_warning_if_the_directive_allows(string tail, string inside)
    {
        WriteLog([.. Sound, .. Encoding.ASCII.GetBytes(tail)]);
        await ExpectRefusalAsync(
            $"at offset 27: the file ends inside {inside}, and aof-load-truncated is off", "aof-load-truncated no");

        Assert.StartsWith(
            $"Dropped {tail.Length} bytes of {PathInLog(FirstFile)}, from offset 27 on: the file ends inside {inside}.",
            await WarningsOfStartAsync());
        Assert.Equal(Sound, ReadLogFile(FirstFile));
        Assert.Equal(tail, File.ReadAllText(PathInLog(Assert.Single(LogFiles, name => name != FirstFile))));
        await RestartWithLogAsync("aof-load-truncated no");
        Client.Expect("GET a", "'1'");
    }

    [Fact]
    public void A_file_cut_at_any_byte_gives_the_whole_commands_before_the_cut()
    {
        byte[][] items = [Sound, [.. "#TS:1\r\n"u8], Commands("SET '' ''"), Commands("SET '*1\\r\\n' '$0123456789'")];
        byte[] whole = [.. items.SelectMany(item => item)];
        int[] ends = [.. Enumerable.Range(0, items.Length + 1).Select(count =>
            items[..count].Sum(item => item.Length))];
        for (int cut = 0; cut <= whole.Length; cut++)
        {
            var reader = new LogReader(new MemoryStream(whole[..cut]));
            LogItem last;
            while ((last = reader.Read()) == LogItem.Command)
            {
            }

            Assert.Equal(ends.Contains(cut) ? LogItem.End : LogItem.CutOff, last);
            Assert.Equal(ends.Last(end => end <= cut), reader.Offset);
        }
    }

    [Fact]
    public async Task Commands_and_transactions_may_be_larger_than_the_buffer()
    {
        string[] appends = [.. Enumerable.Range(1, 6).Select(i => $"APPEND k {new string('x', i * 99_999)}")];
        WriteLog(Commands([.. appends, "MULTI", .. appends, .. Enumerable.Repeat("INCR n", 20_000), "EXEC"]));
        await RestartWithLogAsync();
        Client.Expect("STRLEN k", $"{42 * 99_999}");
        Client.Expect("GET n", "'20000'");
    }

    [Theory]
    [InlineData("\0\0\0\0", "there is no command here, so the file is damaged. To start without the 31 bytes")]
    [InlineData("SET b 2\r\n", "there is no command here")]
    [InlineData("*1\n$4\nPING\n", "there is no command here")]
    [InlineData("*1\r\n$3\r\nPING\r\n", "there is no command here")]
    [InlineData("*0\r\n", "there is no command here")]
    [InlineData("*1\r\n$5\r\nMULTI\r\n!", "this transaction is damaged at offset 42")]
    [InlineData("*1\r\n$7\r\nBF.ADD\n\r\n", "the command 'BF.ADD?' is unknown")]
    [InlineData("*1\r\n$8\r\nSHUTDOWN\r\n", "SHUTDOWN has no place here")]
    [InlineData("*1\r\n$4\r\nEXEC\r\n", "EXEC has no place here")]
    [InlineData("*1\r\n$3\r\nSET\r\n", "SET has the wrong number of arguments")]
    [InlineData("*2\r\n$6\r\nSELECT\r\n$2\r\n16\r\n", "SELECT failed (ERR DB index is out of range)")]
    [InlineData("*4\r\n$3\r\nSET\r\n$1\r\na\r\n$1\r\nb\r\n$3\r\nNEW\r\n", "SET failed (ERR syntax error)")]
    public async Task Damage_stops_the_start_with_file_and_offset(string damage, string cause)
    {
        WriteLog([.. Sound, .. Encoding.ASCII.GetBytes(damage), .. Sound]);
        await ExpectRefusalAsync($"at offset 27: {cause}");
    }

    [Fact]
    public async Task A_damaged_tail_is_dropped_only_within_the_size_allowed()
    {
        WriteLog([.. Sound, .. new byte[100]], Commands("INCR a"));
        await ExpectRefusalAsync("at offset 27: there is no command here", "aof-load-corrupt-tail-max-size 99");
        await RestartWithLogAsync("aof-load-corrupt-tail-max-size 100");
        Client.Expect("GET a", "'2'");
    }

    [Fact]
    public async Task Only_the_last_file_may_be_cut_off_and_none_may_be_missing()
    {
        WriteLog(Sound[..^1], Sound);
        await ExpectRefusalAsync("at offset 0: the file ends inside a command, and it is not the log's last file");

        File.Delete(PathInLog(FirstFile));
        Assert.Equal($"Cannot load {PathInLog(FirstFile)}: the manifest lists it, but it is missing",
            await ErrorAsync());

        File.Delete(PathInLog(ManifestFile));
        Assert.Contains($"{ManifestFile} is missing", await ErrorAsync());
    }

    [Theory]
    [InlineData("", "it lists no file that holds data")]
    [InlineData("file a seq 1 type", "line 1: it is not pairs of a name and a value")]
    [InlineData("# note\nfile a type i", "line 2: seq is missing")]
    [InlineData("file ../dump.rdb seq 1 type h", "line 1: the file's name is empty, or is a path")]
    [InlineData("file a seq -1 type i", "line 1: seq is not a positive number")]
    [InlineData("file a seq 1 type x", "line 1: type is not b, i or h")]
    [InlineData("file \"a seq 1 type b", "line 1: unbalanced quotes")]
    [InlineData("file a seq 1 type b\nfile b seq 2 type b", "line 2: there is a second base file")]
    [InlineData("file a seq 2 type i\nfile b seq 1 type i", "line 2: the incremental files are out of order")]
    [InlineData("file a seq 1 type i\nfile a seq 1 type h", "line 2: the file is listed twice")]
    public async Task A_bad_manifest_stops_the_start(string manifest, string cause)
    {
        string path = Folder.Write($"appendonlydir/{ManifestFile}", manifest);
        Assert.Equal($"Cannot load {path}: {cause}", await ErrorAsync());
        Assert.Equal(manifest, File.ReadAllText(path));
    }

    [Fact]
    public async Task A_manifest_reads_as_an_editor_saved_it_and_its_history_is_deleted()
    {
        Folder.Write("appendonlydir/old", "not needed");
        File.WriteAllBytes(PathInLog("my é"), Sound);
        File.WriteAllText(
            PathInLog(ManifestFile), "\r\nFILE \"my é\" SEQ 4 TYPE I startoffset 7\r\nfile old seq 3 type h",
                Encoding.Unicode);
        await RestartWithLogAsync();
        Assert.Equal(["my é"], LogFiles);
        await RestartWithLogAsync();
        Client.Expect("GET a", "'1'");
    }

    [Fact]
    public async Task A_command_that_fails_for_its_data_gets_a_warning()
    {
        WriteLog(Commands("SET a 1", "LPUSH a x", "RENAME missing b", "INCR a"));
        string warnings = await WarningsOfStartAsync();
        Assert.Contains("at offset 27, LPUSH failed (WRONGTYPE", warnings);
        Assert.Contains("1 more commands", warnings);
        await RestartWithLogAsync();
        Client.Expect("GET a", "'2'");
    }

    [Fact]
    public async Task Nothing_expires_until_the_log_has_been_loaded()
    {
        await RestartWithLogAsync();
        Client.Run("SET kept 1 EX 10", "SET gone 1 EX 10", "HSET h f 1", "HEXPIRE h 10 FIELDS 1 f", "BGREWRITEAOF");
        WaitForRewrite(Client);
        Client.Run("PERSIST kept", "INCR gone", "HPERSIST h FIELDS 1 f");
        await Server.DisposeAsync();
        Clock.Advance(TimeSpan.FromHours(1));

        await RestartWithLogAsync();
        Client.Expect("MGET kept gone", "['1', nil]");
        Client.Expect("HGET h f", "'1'");
    }

    [Fact]
    public async Task No_limit_or_password_refuses_a_logged_write_and_eviction_leaves_whole_keys()
    {
        WriteLog(Commands("SETRANGE large 3000000 x", "RPUSH a 1", "RPUSH b 1", "RPUSH a 2", "RPUSH b 2"));
        await RestartWithLogAsync(
            "maxmemory 1mb", "maxmemory-policy noeviction", "proto-max-bulk-len 1mb", "requirepass secret",
            "rename-command SETRANGE hidden");
        Client.Run("AUTH secret");
        Client.Expect("STRLEN large", "3000001");
        Client.ExpectError("SET c 1", "OOM");

        await RestartWithLogAsync("maxkeys 1");
        Wait.Until(() => Client.Call("DBSIZE").Number == 1);
        await RestartWithLogAsync();
        Client.Expect("KEYS *", "['b']");
        Client.Expect("LRANGE b 0 -1", "['1', '2']");
    }

    [Fact]
    public async Task A_reload_from_a_damaged_log_keeps_the_data()
    {
        WriteLog([.. Sound, .. "damage"u8]);
        await RestartAsync("enable-debug-command yes");
        Client.Run("SET b 2");
        Client.ExpectError("DEBUG LOADAOF", "ERR Cannot load");
        Client.Expect("KEYS *", "['b']");
    }

    private async Task<string> ErrorAsync(params string[] directives) =>
        (await Assert.ThrowsAsync<IOException>(() => RestartWithLogAsync(directives))).Message;

    private async Task ExpectRefusalAsync(string message, params string[] directives)
    {
        byte[][] before = [.. LogFiles.Append(ManifestFile).Select(ReadLogFile)];
        Assert.StartsWith($"Cannot load {PathInLog(FirstFile)} {message}", await ErrorAsync(directives));
        Assert.Equal(before, LogFiles.Append(ManifestFile).Select(ReadLogFile));
    }
}
