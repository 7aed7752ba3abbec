using System.Text;
using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Json;

public sealed class JsonCommandTests : ServerTest
{
    private const string Shop = """{"n":1,"s":"hé","b":true,"z":null,"a":[1,2.5,"x"],"o":{"n":2,"a":[]}}""";

    [Theory]
    [InlineData("JSON.GET k o.n", "'2'")]
    [InlineData("JSON.GET k $..n", "'[1,2]'")]
    [InlineData("JSON.GET k n .b n", """'{"n":1,".b":true}'""")]
    [InlineData("JSON.GET k n $.no", """'{"n":[1],"$.no":[]}'""")]
    [InlineData("JSON.GET k INDENT _ NEWLINE / SPACE ~ $.o", """'[/_{/__"n":~2,/__"a":~[]/_}/]'""")]
    [InlineData("JSON.GET k no", "-ERR Path 'no' does not exist")]
    [InlineData("JSON.GET k FORMAT EXPAND", "-ERR FORMAT argument is not supported on RESP2")]
    [InlineData("JSON.GET none", "nil")]
    [InlineData("JSON.GET text", "-Existing key has wrong Redis type")]
    [InlineData("JSON.MGET k none text $.n", "['[1]', nil, nil]")]
    [InlineData("JSON.MGET k no", "[nil]")]
    [InlineData("JSON.TYPE k $.*", "['integer', 'string', 'boolean', 'null', 'array', 'object']")]
    [InlineData("JSON.TYPE k a[1]", "'number'")]
    [InlineData("JSON.TYPE k no", "nil")]
    [InlineData("JSON.STRLEN k s", "3")]
    [InlineData("JSON.STRLEN k n", "-WRONGTYPE wrong type of path value - expected string but found integer")]
    [InlineData("JSON.STRLEN none $", "-ERR could not perform this operation on a key that doesn't exist")]
    [InlineData("JSON.ARRLEN none", "nil")]
    [InlineData("JSON.ARRLEN k $..a", "[3, 0]")]
    [InlineData("JSON.ARRLEN k n", "-ERR Path 'n' does not exist or not an array")]
    [InlineData("JSON.OBJLEN k $.a", "[nil]")]
    [InlineData("JSON.OBJKEYS k $.o", "[['n', 'a']]")]
    [InlineData("JSON.OBJKEYS k no", "nil")]
    [InlineData("JSON.ARRINDEX k $..a 2.5", "[1, -1]")]
    [InlineData("JSON.ARRINDEX k a 1.0", "-1")]
    [InlineData("JSON.ARRINDEX k a 2.5 0 1", "-1")]
    [InlineData("JSON.ARRINDEX k a 2.5 -2 0", "1")]
    [InlineData("JSON.RESP k $.o", "[[{, 'n', 2, 'a', [[]]]")]
    [InlineData("JSON.RESP k a", "[[, 1, '2.5', 'x']")]
    [InlineData("JSON.DEBUG MEMORY k $.a[*]", "[1, 9, 2]")]
    [InlineData("TYPE k", "ReJSON-RL")]
    [InlineData("GET k", "-WRONGTYPE Operation against a key holding the wrong kind of value")]
    [InlineData("JSON.SET k $.n 5 NX", "nil")]
    [InlineData("JSON.SET k $.new 5 XX", "nil")]
    [InlineData("JSON.SET k $.no.new 5", "nil")]
    [InlineData("JSON.SET k $..new 5", "-ERR wrong static path")]
    [InlineData("JSON.SET k $.a[3] 5", "-ERR index out of bounds")]
    [InlineData("JSON.SET k $ 5 NX XX", "-ERR syntax error")]
    [InlineData("JSON.SET none $.a 5", "-ERR new objects must be created at the root")]
    [InlineData("JSON.SET k $ [1,}", "-expected value at line 1 column 4")]
    [InlineData("JSON.SET k $ ''", "-EOF while parsing a value at line 1 column 0")]
    [InlineData("JSON.SET k $ [1]1", "-trailing characters at line 1 column 4")]
    [InlineData("JSON.SET k $ 1e999", "-number out of range at line 1 column 5")]
    [InlineData("""JSON.SET k $ '"\ud800"'""", "-lone surrogate in hex escape at line 1 column 8")]
    [InlineData("JSON.SET k $ [70000.0] FPHA FP16", "-value out of range for FP16")]
    [InlineData("JSON.MSET k $.n 5 none $.a 5", "-ERR new objects must be created at the root")]
    [InlineData("JSON.MSET k $.n 5 text $ 5", "-Existing key has wrong Redis type")]
    [InlineData("JSON.NUMMULTBY k $..n 9223372036854775807", "-ERR numeric overflow")]
    [InlineData("JSON.NUMMULTBY k $.a[*] 1e308", "-ERR result is not a number")]
    [InlineData("JSON.NUMINCRBY k s 1", "-ERR Path 's' does not exist or does not contains a number")]
    [InlineData("JSON.ARRINSERT k $..a 1 0", "-ERR index out of bounds")]
    [InlineData("JSON.ARRPOP k o.a", "nil")]
    [InlineData("JSON.CLEAR k $.s", "0")]
    [InlineData("JSON.DEL k $.no", "0")]
    public void A_read_or_a_refusal_changes_nothing(string command, string expected)
    {
        Client.CallWith("JSON.SET", "k", "$", Shop);
        Client.Run("SET text 1");
        Client.Expect(command, expected);
        Assert.Equal(Shop, Client.Call("JSON.GET k").Text);
    }

    [Theory]
    [InlineData("""{"a":1}""", "JSON.SET k $.b [2]", "OK", """{"a":1,"b":[2]}""")]
    [InlineData("""{"a":{"a":1}}""", "JSON.SET k $..a 2", "OK", """{"a":2}""")]
    [InlineData("""{"a":1,"b":2,"c":3}""", "JSON.DEL k a", "1", """{"c":3,"b":2}""")]
    [InlineData("[[1],[1,2,3]]", "JSON.DEL k $..[0]", "2", "[[2,3]]")]
    [InlineData("[1,2,3,4]", "JSON.FORGET k $[2,0,2]", "2", "[2,4]")]
    [InlineData("""[0,2.5,"s",[1],{}]""", "JSON.CLEAR k $[*]", "2", """[0,0,"s",[],{}]""")]
    [InlineData("""[1,2.0,"s"]""", "JSON.NUMINCRBY k $[*] 2", "'[3,4.0,null]'", """[3,4.0,"s"]""")]
    [InlineData("[1,2]", "JSON.NUMMULTBY k [*] 0.5", "'1.0'", "[0.5,1.0]")]
    [InlineData("[-1,0]", "JSON.NUMPOWBY k $[*] 1001", "'[-1,0]'", "[-1,0]")]
    [InlineData("3", "JSON.NUMPOWBY k . 39", "'4052555153018976267'", "4052555153018976267")]
    [InlineData("[true,1]", "JSON.TOGGLE k $[*]", "[0, nil]", "[false,1]")]
    [InlineData("false", "JSON.TOGGLE k .", "'true'", "true")]
    [InlineData("\"a\"", """JSON.STRAPPEND k '"bc"'""", "3", "\"abc\"")]
    [InlineData("[[1],2]", "JSON.ARRAPPEND k $[*] 8 9", "[3, nil]", "[[1,8,9],2]")]
    [InlineData("[[[1]]]", "JSON.ARRINSERT k $..* -1 0", "[2, 2, nil]", "[[0,[0,1]]]")]
    [InlineData("[1,2,3]", "JSON.ARRPOP k . -9", "'1'", "[2,3]")]
    [InlineData("[1,2,3,4]", "JSON.ARRTRIM k $ 1 -2", "[2]", "[2,3]")]
    [InlineData("[1,2]", "JSON.ARRTRIM k . 2 5", "0", "[]")]
    [InlineData("""{"a":1,"b":{"c":1}}""", """JSON.MERGE k $ '{"a":{"x":null,"y":1},"b":{"c":null},"d":[null]}'""",
        "OK", """{"a":{"y":1},"b":{},"d":[null]}""")]
    [InlineData("{}", "JSON.MSET k $.a 1 k $ {} k $.b [1]", "OK", """{"b":[1]}""")]
    [InlineData("""{"a":[1]}""", "JSON.MSET k $.a 1 k $.a[0] 2 k $.b 3", "nil", """{"a":1,"b":3}""")]
    [InlineData("0", "JSON.SET k $ [[0.12345678,0.3],0.12345678] FPHA FP16", "OK", "[[0.1235,0.3],0.12345678]")]
    [InlineData("0", "JSON.SET k $ [[1,2.5],[1,2]] FPHA FP64", "OK", "[[1.0,2.5],[1,2]]")]
    [InlineData("0", "JSON.SET k $ [0.12345678,-0.3,100.0] FPHA BF16", "OK", "[0.1235,-0.3,100.0]")]
    public void A_write_gives_its_reply_and_document(string before, string command, string expected, string after)
    {
        Client.CallWith("JSON.SET", "k", "$", before);
        Client.Run("EXPIRE k 100");
        Client.Expect(command, expected);
        Assert.Equal(after, Client.Call("JSON.GET k").Text);
        Client.Expect("TTL k", "100");
    }

    [Theory]
    [InlineData("[0,63,64,-1,32768,-2147483649,18446744073709551615]", null)]
    [InlineData("[-0,0.0,1E2,1.50,18446744073709551616]", "[-0.0,0.0,100.0,1.5,1.8446744073709552e19]")]
    [InlineData("[1e15,1e16,0.00001,0.000001,-1.25e-7]", "[1000000000000000.0,1e16,0.00001,1e-6,-1.25e-7]")]
    [InlineData("[5e-324,1.7976931348623157e308,123456.789]", null)]
    [InlineData("""["\u00e9\/\ud83d\ude00<","\"\\\b\f\n\r\t\u001F"]""", """["é/😀<","\"\\\b\f\n\r\t\u001f"]""")]
    [InlineData("""{"a":1,"b":2,"\u0061":{"c":3,"c":4}}""", """{"a":{"c":4},"b":2}""")]
    [InlineData("\uFEFF{\r\n  \"a\" : [ ]\r\n}\r\n", """{"a":[]}""")]
    public void Text_comes_back_in_RedisJSONs_form(string text, string? expected)
    {
        Assert.Equal("OK", Client.CallWith("JSON.SET", "k", "$", text).Text);
        Assert.Equal(expected ?? text, Client.Call("JSON.GET k").Text);
    }

    [Fact]
    public void Text_in_UTF16_is_refused_by_name()
    {
        RespReply reply = Client.CallWith("JSON.SET", "k", "$", Encoding.Unicode.GetBytes("\uFEFF{}"));
        Assert.Equal("Couldn't parse as UTF-8 string: the text is UTF-16", reply.Text);
    }

    [Fact]
    public void Resp3_gives_numbers_as_numbers_and_wraps_types()
    {
        Client.UseResp3().Run("JSON.SET k $ [1,2.5,null]");
        Client.Expect("JSON.NUMINCRBY k $[*] 1", "[2, double(3.5), nil]");
        Client.Expect("JSON.NUMINCRBY k [0] 1", "[3]");
        Client.Expect("JSON.TYPE k $[0]", "[['integer']]");
        Client.Expect("JSON.TYPE k", "['array']");
        Client.Expect("JSON.TYPE none", "[nil]");
    }

    [Fact]
    public void A_format_expands_values_into_Resp3()
    {
        Client.UseResp3().Run("""JSON.SET k $ '[{"a":[true]},1.5]'""");
        Client.Expect("JSON.GET k FORMAT EXPAND $[*] $.no", "[[{'a': [true]}, double(1.5)], []]");
        Client.Expect("JSON.GET k FORMAT EXPAND1 $[*]", """[['{"a":[true]}', double(1.5)]]""");
        Client.Expect("JSON.GET k FORMAT STRING [1]", "'1.5'");
        Client.Expect("JSON.ARRPOP k FORMAT STRING $", "-ERR wrong reply format");
        Client.Expect("JSON.ARRPOP k FORMAT EXPAND $ 0", "[{'a': [true]}]");
    }

    [Fact]
    public void Changes_are_announced_in_the_module_class()
    {
        RespClient listener = Connect();
        Client.Run("CONFIG SET notify-keyspace-events Kd");
        listener.Run("SUBSCRIBE __keyspace@0__:k");
        Client.Run(
            "JSON.SET k $ [1,[]]", "JSON.TOGGLE k $[0]", "JSON.ARRPOP k $[1]", "JSON.NUMINCRBY k $[0] 1",
            "JSON.MSET k $[1] 2", "JSON.DEL k $[*]");
        Assert.All(["json.set", "json.numincrby", "json.mset", "json.del"],
            name => Assert.Equal(name, listener.Read()[2].Text));
        Client.Expect("EXISTS k", "0");
    }

    [Fact]
    public void Permissions_go_by_the_category_and_each_key()
    {
        Client.Run("ACL SETUSER u on nopass ~mine* +@json", "AUTH u x", "JSON.MSET mine $ 1 mine2 $ 2");
        Client.ExpectError("JSON.MSET mine $ 3 theirs $ 4", "NOPERM");
        Client.ExpectError("GET mine", "NOPERM");
        Client.Expect("JSON.MGET mine mine2 .", "['1', '2']");
    }

    [Fact]
    public async Task The_module_is_named_unless_the_version_is_older_than_8()
    {
        await StartServerAsync("loadmodule /usr/local/lib/redis/modules/rejson.so");
        Assert.Equal("ReJSON", Client.Call("MODULE LIST")[0]["name"].Text);
        Assert.Equal(Client.Call("MODULE LIST").ToString(), Client.Call("HELLO 2")["modules"].ToString());
        Assert.Contains("json.set", Client.Call("COMMAND LIST FILTERBY MODULE ReJSON").Texts);
        await StartServerAsync("redis-version 7.4");
        Client.Expect("MODULE LIST", "[]");
        Client.ExpectError("JSON.GET k", "ERR unknown command");
    }

    [Theory]
    [InlineData("FT.SEARCH i q", "redisearch.so", "search")]
    [InlineData("ts.add k 1 1", "redistimeseries.so RETENTION_POLICY 1", "time series")]
    [InlineData("BF.ADD k a", "redisbloom.so", "Bloom filters")]
    [InlineData("VADD k", "vset.so", "vector sets")]
    public async Task Other_modules_are_refused_by_name(string command, string file, string feature)
    {
        Assert.EndsWith($"(no support for {feature})", Client.Call(command).Text, StringComparison.Ordinal);
        Exception error = await Assert.ThrowsAnyAsync<Exception>(() => StartServerAsync($"loadmodule /rejson/{file}"));
        Assert.Contains($"no module for {feature}", error.Message, StringComparison.Ordinal);
    }
}
