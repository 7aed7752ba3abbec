using System.IO.Compression;
using System.Text;
using RespLru.Cli.Simulate.Reading;

namespace RespLru.Tests.Cli.Simulate;

public sealed class TraceReaderTests
{
    private const string Stamp = "1700000000.000001 [0 127.0.0.1:50000] ";

    public static MatrixTheoryData<string, string, bool> Forms =>
        new(["utf-8", "utf-16", "utf-16BE", "utf-32", "utf-32BE"], ["\n", "\r\n", "\r"], [false, true]);

    [Theory]
    [MemberData(nameof(Forms))]
    public void Encodings_line_ends_and_gzip_make_no_difference(string encodingName, string lineEnd, bool gzipped)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        string text = string.Join(lineEnd, "a", "", "é b", " a\t", "A", "é b");
        byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(text)];

        Assert.Equal("R1 R2 R1 R3 R2", Events(gzipped ? Gzip(bytes) : bytes));
    }

    [Fact]
    public void Utf16_needs_no_byte_order_mark_and_a_legacy_code_page_keeps_keys_apart()
    {
        Assert.Equal("R1 R2 R1", Events(Encoding.Unicode.GetBytes("a\nb\na")));
        Assert.Equal("R1 R2 R1", Events(Encoding.Latin1.GetBytes("é\nè\né")));
    }

    [Fact]
    public void Lines_are_numbered_rightly_across_buffers()
    {
        string lines = string.Concat(Enumerable.Repeat("key\r\n", 70_000)) + new string('k', 200_000) + "\r\n";

        Assert.StartsWith("line 70002: it holds a zero byte", Problem(lines + "a\0b"));
    }

    [Theory]
    [InlineData("MGET a b a", "R1 R2 R1")]
    [InlineData("SET a 1; get a; DEL a b; GETDEL a", "W1 R1 D1 D2 R1 D1")]
    [InlineData("GET a; SET a 1; EXPIRE a 9; SET a 2", "R1 W1")]
    [InlineData("GET a; DEL a; SET a 1", "R1 D1 W1")]
    [InlineData("RENAME a b; SUNIONSTORE c a b; MOVE c 1", "D1 W2 W3 R1 R2 D3")]
    [InlineData("SET a v NX get; MSET b 1 c 2; SET b get", "R1 W2 W3 W2")]
    [InlineData("PING; EXISTS a; TTL a; OBJECT FREQ a; WATCH a; SELECT 1; GET; GET b", "R1")]
    [InlineData(@"GET a\x41; GET aA; GET a\""", "R1 R1 R2")]
    public void Captured_commands_become_reads_writes_and_deletions(string commands, string expected)
    {
        IEnumerable<string> lines =
            commands.Split("; ").Select(command => $"{Stamp}\"{command.Replace(" ", "\" \"")}\"");

        Assert.Equal(expected, Events(Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend("OK")))));
    }

    [Fact]
    public void A_key_belongs_to_its_database_whoever_the_client_is()
    {
        Assert.Equal("R1 R2 R1 R1", Events([.. """
            1.5 [0 [::1]:6000] "get" "a"
            1.6 [12 lua] "get" "a"
            OK
            1.7 [0 unix:/run/a b.sock] "get" "a"
            1.8 [0 lua] "get" "a"
            """u8]));
    }

    [Theory]
    [InlineData("", "the trace is empty")]
    [InlineData("\uFEFF\n \n", "the trace is empty")]
    [InlineData("OK\n", "the trace is empty")]
    [InlineData($"OK\n{Stamp}\"PING\"", "nothing in it reads a key")]
    [InlineData($"OK\n{Stamp}\"GET\" \"a\"\n\n{Stamp}\"GET\" \"a\n{Stamp}\"PING\"", "line 4: its quotes are")]
    [InlineData($"{Stamp}\"GET\" \"a\"\nplain\n{Stamp}\"PING\"", "line 2: 'plain' is not monitor output")]
    [InlineData("NOAUTH Authentication required.\n", "it holds no requests, only the message 'NOAUTH Auth")]
    [InlineData("ERROR,\"NOAUTH Authentication required.\"", "it holds no requests")]
    [InlineData("key\n", "nothing in it reads a key")]
    [InlineData("1,a,10\n2,b,20", "lines such as '2,b,20' have columns, and no header calls one 'key'")]
    [InlineData("1 a\n2 b", "lines such as '2 b' have columns")]
    [InlineData("id,product\n1,a\n2,a", "lines such as '2,a' have columns")]
    [InlineData("key,size\na,1\nb,1.5\n", "line 3: the size '1.5' is not")]
    [InlineData("key,size\na,1\nb,c,2\nd,1", "line 3: it has 3 columns, not 2")]
    [InlineData("key,size\na,1\nb\",2\nc\",1", "line 3: it opens a quote")]
    [InlineData("time\tkey\n1\ta\n2\t\n3\tb", "line 3: its key is missing")]
    [InlineData("op,key\nget,a\nzap,b", "line 3: the operation 'zap'")]
    [InlineData("GET a\nGET b\nGET\nGET c", "line 3: 'GET' has unbalanced quotes or the wrong number")]
    [InlineData("{\"key\":\"a\"}\n{\"key\":\"b\"}", "it looks like JSON")]
    [InlineData("*2\r\n$3\r\nGET\r\n$1\r\na\r\n", "it looks like the Redis protocol")]
    [InlineData("127.0.0.1:6379> GET a\n(nil)", "it looks like a redis-cli session")]
    [InlineData("PK\u0003\u0004\u0014\0", "line 1: it holds a zero byte")]
    public void What_cannot_be_read_is_named(string text, string problem) => Assert.StartsWith(problem, Problem(text));

    [Fact]
    public void An_endless_line_is_refused() => Assert.Equal(
        "line 2: it is longer than the limit of 64 MB", Problem("a\n" + new string('k', TraceText.MaxLineBytes)));

    internal static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    private static string Problem(string text) =>
        Assert.Throws<TraceException>(() => Events(Encoding.UTF8.GetBytes(text))).Message;

    private static string Events(byte[] bytes) => string.Join(
        ' ',
        TraceReader.Read(new MemoryStream(bytes)).Events.ToArray().Select(next => $"{$"{next.Action}"[0]}{next.Key}"));
}
