using System.Text;
using RespLru.Cli.Simulate;
using RespLru.Cli.Simulate.Reading;

namespace RespLru.Tests.Cli.Simulate;

/// <summary>The same 300 reads, in each form in which people save them.</summary>
public sealed class TraceFormTests
{
    private const string Monitor = "1700000000.<n> [0 127.0.0.1:50000] \"GET\" \"<key>\"";
    private const string Warning = "Warning: Using a password with '-a' or '-u' option may not be safe.\n";

    private static readonly int[] Keys = [.. Enumerable.Range(0, 300).Select(i => i < 44 ? i : i * i % 44)];

    [Theory]
    [InlineData("", "<key>", "", "one key a line: 300 reads.")]
    [InlineData("sep=,\nMonday's reads\n\"Key\"\n", "<key>", "", "Skipped 3 title or header lines.")]
    [InlineData("```csv\nReport\n\"\"\nkey\n", "<key>", "```\n", "Skipped 2 title or header lines.")]
    [InlineData("key,size\n", "<key>,6.70E+02", "", "size: column 2")]
    [InlineData("timestamp,key,size\n", "<n>,<key>,10", "", "(key: column 2, 'key'; size: column 3, 'size';")]
    [InlineData("sep=;\nReads, Monday;;\n;;\nTime;Cache Key;Cost\n", "<n>;\"<key>\";1,5", "", "Skipped 2 title lines.")]
    [InlineData("note\tKEY\n", "\t<key>", "", "tabs between columns and a header")]
    [InlineData("timestamp,url\n", "<n>, \"<key>,\"\"x\"", "301,\"ke", "Skipped 1 cut last line.")]
    [InlineData("time  key  bytes\n", "<n>   <key> 10", "301\n", "Skipped 1 incomplete last line.")]
    [InlineData("op,key\n", "GET,<key>\nset,<key>", "", "Writes taken to fill the cache after a read: 300.")]
    [InlineData("", "read,<key>", "", "no header (key: column 2; size: none; operation: column 1)")]
    [InlineData("", "GET <key>\nSET <key> \"a b\"", "GET \"k", "Redis commands: 300 reads, 300 writes.")]
    [InlineData("+OK\n", "+" + Monitor, "", "monitor output: 300 reads.")]
    [InlineData("redis-1  | OK\n", "redis-1  | " + Monitor, "", "monitor output: 300 reads.")]
    [InlineData("\"OK\"\n", "\"1.<n> [0 lua] \\\"GET\\\" \\\"<key>\\\"\"", "", "monitor output: 300 reads.")]
    [InlineData(Warning + "OK\n", Monitor, "Error: Server closed the connection\n", "Skipped 2 redis-cli messages.")]
    [InlineData("0] \"GET\" \"x\"\n", Monitor, "1.5 [0 lua] \"GET\" \"x", "first line, 1 cut or stray last line.")]
    public void Each_form_gives_the_same_reads_and_is_described(string top, string row, string end, string description)
    {
        Trace trace = Read(top + Rows(row) + end);

        AssertHoldsTheReads(trace);
        Assert.Contains(description, trace.Description);
    }

    [Theory]
    [InlineData("", "2", "3")]
    [InlineData("when,what,weight\n", "2", "3")]
    [InlineData("A title\nwhen,what,weight\n", "WHAT", "weight")]
    public void Options_settle_the_columns(string top, string keyColumn, string sizeColumn)
    {
        Trace trace = Read(top + Rows("<n>,<key>,10"), new() { KeyColumn = keyColumn, SizeColumn = sizeColumn });

        AssertHoldsTheReads(trace);
        Assert.Equal((3000, 440), (trace.BytesRead, trace.DistinctBytes));
    }

    [Fact]
    public void An_option_makes_each_whole_line_a_key() =>
        AssertHoldsTheReads(Read(Rows("<key>,x y"), new() { Format = TraceFormat.Keys }));

    [Fact]
    public void A_read_has_the_size_of_its_fill_or_of_the_last_write_and_otherwise_the_median()
    {
        Trace trace = Read(
            "GET a\nSET a 12\nGET a\nSETEX a 9 1234\nSET a 123456\nGET a\nGET b",
            new() { MeasuresValues = true });

        Assert.Equal([3u, 5, 7, 7, 3], Enumerable.Range(0, trace.Events.Length).Select(trace.SizeAt));
        Assert.Contains("given the median: 1.", trace.Description);
    }

    private static string Rows(string row) => string.Concat(
        Keys.Select((key, number) => row.Replace("<n>", $"{number}").Replace("<key>", $"user:{key}") + "\n"));

    private static Trace Read(string text, TraceOptions? options = null) =>
        TraceReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), options);

    private static void AssertHoldsTheReads(Trace trace) => Assert.Equal(
        Keys.Select(key => ((uint)key + 1, KeyAction.Read)),
        trace.Events.ToArray().Select(next => (next.Key, next.Action)));
}
