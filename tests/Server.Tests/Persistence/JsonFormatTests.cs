using RespLru.Tests.Persistence.Log;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

public sealed class JsonFormatTests : LogTest
{
    // The code of a module's value, and the ID of ReJSON-RL up to its last byte, which is the encoding's version.
    private const string Module = "07 81 45E25238DF912C";

    private static readonly string Large =
        $"[{string.Join(',', Enumerable.Range(0, 8000).Select(i => $$"""{"id":{{i}},"note":"a\n"}"""))}]";

    [Fact]
    public void A_dump_is_RedisJSONs_module_value()
    {
        Client.Run("JSON.SET k $ [1.0,true]");
        Assert.Equal(WithChecksum(Bytes($"{Module}03 05 0A'[1.0,true]' 00 0800")), Client.Call("DUMP k").Bytes);
    }

    [Theory]
    [InlineData("03 05 C0 07 00", "7")]
    [InlineData("02 05 02'{}' 0200 00", "{}")]
    [InlineData(
        "00 0220 0201 024080 05 01'a' 024040 0205 0201 0202 05 01'\"' 0208 02 81FFFFFFFFFFFFFFFE 0210 05 C001"
        + " 0204 04 000000000000F83F 00",
        """{"a":[null,"\"",-2,true,1.5]}""")]
    public void Each_encoding_is_read(string value, string expected)
    {
        Assert.Equal("OK", Restore(value).Text);
        Assert.Equal(expected, Client.Call("JSON.GET k").Text);
    }

    [Theory]
    [InlineData("03 05 01'{' 00")]
    [InlineData("03 05 02'{}' 0200 00")]
    [InlineData("03 05 02'{}'")]
    [InlineData("00 024040 02 814000000000000000")]
    [InlineData("00 0203 00")]
    [InlineData("09 05 02'{}' 00")]
    public void A_damaged_or_unknown_encoding_is_refused(string value)
    {
        RespReply reply = Restore(value);
        Assert.True(reply.IsError);
        Assert.DoesNotContain("internal", reply.Text, StringComparison.Ordinal);
        Client.Expect("EXISTS k", "0");
    }

    [Fact]
    public async Task The_fixture_loads()
    {
        string fixture = Repository.PathOf("tests/Server.Tests/Persistence/Fixtures/Json/documents.rdb");
        await LoadAsync(File.ReadAllBytes(fixture));
        Assert.Equal("""{"name":"Zoë","scores":[1,2.5,null]}""", Client.Call("JSON.GET small").Text);
        Client.Expect("JSON.GET numbers $[0,999]", "'[0,999]'");
    }

    [Fact]
    public async Task A_background_save_holds_a_large_document_as_it_was()
    {
        Client.CallWith("JSON.SET", "k", "$", Large);
        string[] lines = ["BGSAVE", "JSON.NUMINCRBY k $[7999].id 1", "JSON.ARRTRIM k $ 100 200"];
        Client.SendRaw(Commands(lines));
        Assert.All(lines, _ => Assert.False(Client.Read().IsError));
        WaitForBackgroundSave(Client);
        await LoadAsync(File.ReadAllBytes(SnapshotPath));
        Assert.Equal(Large, Client.Call("JSON.GET k").Text);
    }

    [Theory]
    [InlineData("yes")]
    [InlineData("no")]
    public async Task A_rewritten_log_holds_documents(string preamble)
    {
        string[] directives = ["appendonly yes", $"aof-use-rdb-preamble {preamble}"];
        await RestartAsync(directives);
        Client.CallWith("JSON.SET", "k", "$", Large);
        Client.Run("JSON.SET small $ [1]", "BGREWRITEAOF");
        WaitForRewrite(Client);
        Client.UseResp3().Run("JSON.ARRAPPEND small $ 2 3", "JSON.ARRPOP small FORMAT EXPAND $");
        await RestartAsync(directives);
        Assert.Equal([Large, "[1,2]"], Client.Call("JSON.MGET k small .").Texts);
    }

    private RespReply Restore(string value) =>
        Client.CallWith("RESTORE", "k", 0, WithChecksum(Bytes($"{Module}{value} 0C00")));
}
