using System.Security.Cryptography;
using System.Text;
using RespLru.Configuration;
using RespLru.Configuration.Directives;
using RespLru.Eviction;
using RespLru.Tests.Support;

namespace RespLru.Tests.Configuration;

public sealed class SettingsLoaderTests : IDisposable
{
    private const string Sample = "# Größe\nport 7000\n\n  MaxMemory 1MB\nrequirepass \"pä ss\"\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_sets_typed_values()
    {
        ServerSettings settings = Load("""
            bind 127.0.0.1 -::1 localhost
            unixsocketperm 770
            maxmemory 2gb
            maxmemory-policy NoEviction
            lua-time-limit 7
            notify-keyspace-events Exg
            client-output-buffer-limit normal 1k 2kb 3
            client-output-buffer-limit pubsub 4m 5mb 6
            """);

        Assert.Equal(["127.0.0.1", "-::1", "localhost"], settings.Bind);
        Assert.Equal(0b111_111_000, settings.UnixSocketPermissions);
        Assert.Equal(2L << 30, settings.MaxMemory);
        Assert.Equal(MaxMemoryPolicy.NoEviction, settings.MaxMemoryPolicy);
        Assert.Equal(7, settings.BusyReplyThresholdMilliseconds);
        Assert.Equal(
            KeyspaceEvents.Keyevent | KeyspaceEvents.Expired | KeyspaceEvents.Generic, settings.NotifyKeyspaceEvents);
        Assert.Equal(new OutputBufferLimit(1000, 2048, 3), settings.NormalOutputLimit);
        Assert.Equal(new OutputBufferLimit(4_000_000, 5 << 20, 6), settings.PubSubOutputLimit);
    }

    [Theory]
    [InlineData(@"C:\new\resplru.log")]
    [InlineData(@"'C:\new folder\resplru.log'")]
    public void A_Windows_path_keeps_its_backslashes(string path) =>
        Assert.Equal(path.Trim('\''), Load($"logfile {path}").LogFile);

    [Fact]
    public void Save_lines_add_up_and_an_empty_one_clears_them()
    {
        Assert.Equal([new(1, 2), new(3, 4), new(5, 6)], Load("save 1 2\nsave 3 4 5 6").SaveSchedule);
        Assert.Equal([new SavePoint(7, 8)], Load("save 1 2\nsave \"\"\nsave 7 8").SaveSchedule);
        Assert.Empty(Load("save").SaveSchedule);
        Assert.Equal([new SavePoint(1, 2)], Load("save 1 2\nsave").SaveSchedule);
    }

    [Theory]
    [InlineData("utf-8", false, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-8", true, "\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32", true, "\n")]
    public void A_file_reads_the_same_however_it_was_saved(string encodingName, bool hasMark, string lineEnd)
    {
        Encoding encoding = Encoding.GetEncoding(encodingName);

        ServerSettings settings =
            Load([.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(Sample.ReplaceLineEndings(lineEnd))]);

        Assert.Equal((7000, 1L << 20), (settings.Port, settings.MaxMemory));
        Assert.Equal("pä ss"u8, settings.RequirePass);
    }

    [Fact]
    public void A_legacy_code_page_is_fine_in_a_comment_but_not_in_a_value()
    {
        Assert.Equal(1, Load(Encoding.Latin1.GetBytes("# Größe\nport 1")).Port);
        Assert.StartsWith("test.conf:5: not UTF-8; save the file as UTF-8", Failure(Encoding.Latin1.GetBytes(Sample)));
    }

    [Theory]
    [InlineData("\r\n\r\nmaxmemroy 1mb", "3: unknown directive maxmemroy; did you mean maxmemory?")]
    [InlineData("inclde x", "1: unknown directive inclde; did you mean include?")]
    [InlineData("\u001b[2Jport 1", "1: unknown directive \"\\x1b[2Jport\"; did you mean port?")]
    [InlineData("port=1", "1: unknown directive port=; did you mean port, with a plain space before its value?")]
    [InlineData("port = 1", "1: port: write the value after a space, without '='")]
    [InlineData("port", "1: port: needs a value")]
    [InlineData("port 1 # mine", "1: port: a comment needs a line of its own")]
    [InlineData("bind ::1 # mine", "1: bind: a comment needs a line of its own")]
    [InlineData("requirepass two words", "1: requirepass: takes one value; quote it if it holds spaces")]
    [InlineData("requirepass \"open", "1: unbalanced quotes")]
    [InlineData("port 65536", "1: port 65536: argument must be between 0 and 65535 inclusive")]
    [InlineData("databases 0", "1: databases 0: argument must be between 1 and 65535 inclusive")]
    [InlineData("maxmemory 1.5gb", "1: maxmemory 1.5gb: argument must be a memory value")]
    [InlineData("maxmemory mb", "1: maxmemory mb: argument must be a memory value")]
    [InlineData("maxmemory -1", "1: maxmemory -1: argument must be a memory value")]
    [InlineData("hz fast", "1: hz fast: argument couldn't be parsed into an integer")]
    [InlineData("appendonly true", "1: appendonly true: argument must be 'yes' or 'no'")]
    [InlineData("dbfilename ../x", "1: dbfilename ../x: dbfilename can't be a path, just a filename")]
    [InlineData("dir no-such-folder", "1: dir no-such-folder: No such file or directory")]
    [InlineData("save 60", "1: save 60: Invalid save parameters")]
    public void A_bad_line_is_named(string text, string message) => Assert.Equal($"test.conf:{message}", Failure(text));

    [Fact]
    public void A_size_that_overflows_is_refused() =>
        Assert.Contains("must be between 0 and 9223372036854775807", Failure("maxmemory 17179869184gb"));

    [Theory]
    [InlineData("loadmodule search.so")]
    public void A_promise_that_we_would_break_is_refused_by_name(string line)
    {
        string message = Failure(line);

        Assert.StartsWith($"test.conf:1: {line.Split(' ')[0]}", message);
        Assert.Contains("not supported", message);
        Assert.DoesNotContain("secret", message);
    }

    [Fact]
    public void A_file_that_redis_rewrote_loads()
    {
        string hash = Convert.ToHexStringLower(SHA256.HashData("pw"u8));

        Assert.Empty(Load("cluster-enabled no\nuser default on nopass sanitize-payload ~* &* +@all").RequirePass);
        Assert.Equal("pw"u8, Load($"requirepass pw\nuser default on #{hash} ~* &* +@all").RequirePass);
        Assert.Equal("pw"u8, Load($"user default on #{hash} ~* &* +@all\nrequirepass pw").RequirePass);
        Assert.Empty(Load("list-max-ziplist-entries 512\nlist-max-ziplist-value 64").RequirePass);
    }

    [Fact]
    public void An_inert_directive_that_people_rely_on_earns_a_warning()
    {
        Assert.Empty(SettingsLoader.Warnings(Load("daemonize no\nhz 100")));
        Assert.Equal(
            ["'daemonize' has no effect: the server stays in the foreground, unless 'defaults' is redis"],
            SettingsLoader.Warnings(Load("daemonize yes")));
    }

    [Fact]
    public void Includes_apply_in_place_and_in_name_order()
    {
        _folder.Write("conf.d/2.conf", "port 2");
        _folder.Write("conf.d/1.conf", "port 1\ntimeout 1\nmaxkeys 1");
        _folder.Write("conf.d/.swap.conf", "garbage");

        ServerSettings settings = Load("timeout 9\ninclude conf.d/*.conf\ninclude none/*.conf\nmaxkeys 9");

        Assert.Equal((2, 1, 9L), (settings.Port, settings.TimeoutSeconds, settings.MaxKeys));
    }

    [Fact]
    public void A_bad_include_is_named_with_the_line_that_led_to_it()
    {
        string inner = _folder.Write("inner.conf", "\nprot 1");
        string loop = _folder.Write("loop.conf", "include loop.conf");

        Assert.Equal(
            $"test.conf:1: {inner}:2: unknown directive prot; did you mean port?", Failure("include inner.conf"));
        Assert.Equal($"test.conf:1: {loop}:1: {loop} includes itself", Failure("include loop.conf"));
        Assert.Equal($"test.conf:1: cannot read {_folder.PathOf("gone")}: no such file", Failure("include gone"));
        Assert.Equal($"test.conf:1: cannot read {_folder.Path}: it is a folder", Failure("include ."));
    }

    [Fact]
    public void A_file_that_is_not_configuration_is_refused()
    {
        Assert.EndsWith("it is not a text file", Failure("REDIS0011\0\0"));
        Assert.EndsWith("it is larger than 16 MB", Failure(new byte[ConfigText.MaxFileBytes + 1]));
    }

    [Fact]
    public void Every_directive_accepts_what_it_reads_back()
    {
        ServerSettings settings = new();
        Assert.All(DirectiveTable.All.Where(directive => !directive.Has(DirectiveTraits.Statement)), directive =>
        {
            string initial = directive.ReadText(settings);
            SettingsLoader.Apply(settings, directive.Name, initial);
            Assert.Equal(initial, directive.ReadText(settings));
        });
    }

    [Fact]
    public void Any_value_loads_or_gets_a_one_line_error()
    {
        string[] words =
        [
            "", "0", "1", "-1", "yes", "no", "1kb", "99%", "normal", "777", "1e400", "nan", "Ax", "\0", "\n", "/", "..",
            "\u00e9", "9223372036854775807", "99999999999999999999gb", "#", "=", "*", new string('x', 5000),
        ];
        Random random = new(1);
        foreach (string name in DirectiveTable.ByName.Keys.SelectMany(name => Enumerable.Repeat(name, 20)))
        {
            string value = string.Join(' ', random.GetItems(words, random.Next(2) == 0 ? 1 : random.Next(5)));

            Exception? error = Record.Exception(() => SettingsLoader.Apply(new ServerSettings(), name, value));

            Assert.True(
                error is null or ConfigurationException { Message.Length: < 500 }
                    && error?.Message.Contains('\n') != true,
                $"{name} {value}: {error}");
        }
    }

    private ServerSettings Load(string text) => Load(Encoding.UTF8.GetBytes(text));

    private ServerSettings Load(byte[] content)
    {
        ServerSettings settings = new() { Dir = _folder.Path };
        new SettingsLoader(settings).Load("test.conf", () => new MemoryStream(content));
        return settings;
    }

    private string Failure(string text) => Failure(Encoding.UTF8.GetBytes(text));

    private string Failure(byte[] content) => Assert.Throws<ConfigurationException>(() => Load(content)).Message;
}
