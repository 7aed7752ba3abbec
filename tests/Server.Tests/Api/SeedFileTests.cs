using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Tests.Api;

public sealed class SeedFileTests : ServerTest
{
    private const string Commands = "# The shop\nset greeting \"grüß dich\"\n\nSELECT 1\nHSET stock apples 10\n";

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\r")]
    public void Commands_load_however_the_file_was_saved(string encodingName, bool hasMark, string lineEnd)
    {
        using var folder = new TemporaryFolder();
        var encoding = Encoding.GetEncoding(encodingName);
        File.WriteAllBytes(folder.PathOf("seed"),
            [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Commands.ReplaceLineEndings(lineEnd))]);

        Server.Load(folder.PathOf("seed"));
        Assert.Equal("grüß dich", Server.Execute("GET greeting").Text);
        Assert.Equal("10", Server.Data.GetHash("stock", database: 1)["apples"]);
    }

    [Theory]
    [InlineData("SET b 'open", "line 2: unbalanced quotes", 0)]
    [InlineData("STE b 1", "line 2: ERR unknown command 'STE'", 0)]
    [InlineData("GET", "line 2: wrong number of arguments for GET", 0)]
    [InlineData("SUBSCRIBE news", "line 2: SUBSCRIBE needs a real connection", 0)]
    [InlineData("*3", "line 2: it is in RESP", 0)]
    [InlineData("LPUSH a 1", "line 2: WRONGTYPE", 1)]
    [InlineData("MULTI\nSET b 1", "no EXEC", 1)]
    [InlineData("MULTI\nLPUSH a 1\nEXEC", "line 4: WRONGTYPE", 1)]
    public void A_bad_line_is_named(string line, string message, int keysLeft)
    {
        using var folder = new TemporaryFolder();
        var error = Assert.Throws<IOException>(() => Server.Load(folder.Write("seed", $"SET a 1\n{line}\n")));
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Equal(keysLeft, Server.Data.GetKeys().Count);
    }

    [Fact]
    public async Task A_snapshot_replaces_the_data_and_is_never_written_and_a_damaged_one_loses_nothing()
    {
        using var folder = new TemporaryFolder();
        RespLruServer seeded = Server;
        await StartServerAsync($"dir {folder.Path}");
        Client.Run("SET saved 1 EX 100", "SAVE");
        byte[] snapshot = File.ReadAllBytes(folder.PathOf("dump.rdb"));
        File.WriteAllBytes(folder.PathOf("cut.rdb"), snapshot[..^12]);

        seeded.Execute("SET old 1");
        Assert.Throws<IOException>(() => seeded.Load(folder.PathOf("cut.rdb")));
        Assert.Throws<FileNotFoundException>(() => seeded.Load(folder.PathOf("missing")));
        Assert.Equal(["old"], seeded.Data.GetKeys());

        seeded.Load(folder.PathOf("dump.rdb"));
        Assert.Equal("db0 \"saved\" string \"1\" ttl 00:01:40", seeded.Data.Dump());
        seeded.Execute("SET later 1");
        await seeded.DisposeAsync();
        Assert.Equal(snapshot, File.ReadAllBytes(folder.PathOf("dump.rdb")));
    }
}
