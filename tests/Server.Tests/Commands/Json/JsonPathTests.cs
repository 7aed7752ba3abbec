using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Json;

public sealed class JsonPathTests : ServerTest
{
    private const string Document = """
        {"$d":0,"a.b":1,"q\"\\":2,"list":[10,11,12,13,14],"most":2,
         "pets":[{"id":1,"name":"Rex","age":3,"tags":["old","big"]},{"id":2,"name":"tom","age":1.5,"chip":null},
                 {"id":3,"name":"Ré","age":2.0,"tags":[],"twin":{"id":4}}]}
        """;

    [Theory]
    [InlineData("$d", "0")]
    [InlineData("$.$d", "[0]")]
    [InlineData("""["a.b"]""", "1")]
    [InlineData("""$["q\"\\", 'a.b']""", "[2,1]")]
    [InlineData(".pets[-1].twin['id']", "4")]
    [InlineData("..id", "1")]
    [InlineData("$..id", "[1,2,3,4]")]
    [InlineData("$.list.[0]", "[10]")]
    [InlineData("$.list[4,-5,5,-6]", "[14,10]")]
    [InlineData("$.list[1:3]", "[11,12]")]
    [InlineData("$.list[-2:]", "[13,14]")]
    [InlineData("$.list[::2]", "[10,12,14]")]
    [InlineData("$.list[-99:99:9223372036854775807]", "[10]")]
    [InlineData("$.list[3:1]", "[]")]
    [InlineData("$.pets[*].tags.*", """["old","big"]""")]
    [InlineData("$.list[?(@>12)]", "[13,14]")]
    [InlineData("$.pets[?(@.age == 2)].id", "[3]")]
    [InlineData("$.pets[?@.age<=$.most].id", "[2,3]")]
    [InlineData("$.pets[?(@.id==1 || @.id==2 && @.age>2)].id", "[1]")]
    [InlineData("$.pets[?((@.id==1 || @.id==2) && @.age<2)].id", "[2]")]
    [InlineData("$.pets[?(@.tags)].id", "[1,3]")]
    [InlineData("$.pets[?(!@.tags)].id", "[2]")]
    [InlineData("$.pets[?(@.chip==null)].id", "[2]")]
    [InlineData("$.pets[?(@.chip!=1)].id", "[2]")]
    [InlineData("$.pets[?(@.tags[*]=='big')].id", "[1]")]
    [InlineData("$.pets[?(@.name>'Rz')].id", "[2,3]")]
    [InlineData("$.pets[?(@.name>1)].id", "[]")]
    [InlineData("$.pets[?(@==$.pets[2])].id", "[3]")]
    [InlineData(@"$.pets[?(@.name =~ '(?i)^r\w$')].id", "[3]")]
    [InlineData("$.pets[?(@.name =~ '(')].id", "[]")]
    [InlineData("$.pets[?(@.tags[?(@=='old')])].id", "[1]")]
    [InlineData("$..[?(@.id>3)]", """[{"id":4}]""")]
    public void A_path_selects(string path, string expected)
    {
        Client.CallWith("JSON.SET", "k", "$", Document);
        Assert.Equal(expected, Client.CallWith("JSON.GET", "k", path).Text);
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData("$.", 3)]
    [InlineData("$...a", 4)]
    [InlineData("a b", 3)]
    [InlineData("$[1", 4)]
    [InlineData("$['a]", 6)]
    [InlineData("$[::0]", 6)]
    [InlineData("$[?(@.a==)]", 10)]
    [InlineData("$[?(1)]", 6)]
    public void A_bad_path_is_refused_with_its_position(string path, int position)
    {
        Client.Run("JSON.SET k $ {}");
        Assert.StartsWith(
            $"Error occurred on position {position},", Client.CallWith("JSON.GET", "k", path).Text,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Paths_are_bounded()
    {
        Client.Run($"JSON.SET k $ {Nested(100)}");
        Client.ExpectError($"JSON.GET k $[?{new string('(', 5000)}", "ERR a path may nest at most 32 conditions");
        Client.ExpectError("JSON.GET k $[?@[?@[?@[?@[?@]]]]]", "ERR a path may nest at most 4 filters");
        Client.ExpectError($"JSON.GET k {new string('a', 70_000)}", "ERR a path may have at most");

        // A write is charged for each copy of its value.
        Client.Run($"JSON.SET wide $ [[{string.Join(',', Enumerable.Repeat(0, 50_000))}]]");
        string everyTime = string.Join(',', Enumerable.Repeat(0, 1000));
        Client.ExpectError($"JSON.SET wide $[{everyTime}] [{string.Join(',', Enumerable.Repeat(0, 100_000))}]",
            "ERR the path is too costly");
        Client.Expect("JSON.ARRLEN wide [0]", "50000");
    }

    [Fact]
    public void Nesting_is_bounded_however_it_is_reached()
    {
        Client.ExpectError($"JSON.SET k $ {Nested(128)}", "recursion limit exceeded");
        Client.Run($"JSON.SET k $ {Nested(127)}", $"JSON.SET k $[0] {Nested(126)}", "JSON.SET o $ {}");
        Client.ExpectError($"JSON.SET k $[0] {Nested(127)}", "ERR recursion limit exceeded");
        Client.ExpectError($"JSON.ARRAPPEND k $ {Nested(127)}", "ERR recursion limit exceeded");
        Client.ExpectError($"JSON.MERGE o $.a {Nested(127)}", "ERR recursion limit exceeded");
        Client.Expect("JSON.GET k", $"'{Nested(127)}'");
    }

    [Fact]
    public async Task A_short_command_cannot_make_a_document_or_a_reply_outgrow_its_limit()
    {
        await StartServerAsync("maxmemory 4mb", "client-output-buffer-limit normal 2mb 0 0");
        string text = new('x', 10_000);
        Client.Run($"JSON.SET k $ [{string.Join(',', Enumerable.Repeat(0, 1000))}]");
        Client.ExpectError($"JSON.SET k $[*] '\"{text}\"'", "OOM");
        Client.ExpectError($"JSON.GET k INDENT {text}", "ERR value is out of range, the reply would exceed");
        Client.Expect("JSON.GET k [999]", "'0'");
    }

    private static string Nested(int depth) => new string('[', depth) + new string(']', depth);
}
