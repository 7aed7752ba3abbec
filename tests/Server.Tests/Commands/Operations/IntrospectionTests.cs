using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

public sealed class IntrospectionTests : ServerTest
{
    [Fact]
    public void Info_describes_a_command_as_redis_does() => Client.UseResp3().Expect(
        "COMMAND INFO GET get|x",
        "[['get', 2, ~[readonly, fast], 1, 1, 1, ~[@read, @string, @fast], ~[], ~[{'flags': ~[RO, access], "
            + "'begin_search': {'type': 'index', 'spec': {'index': 1}}, "
            + "'find_keys': {'type': 'range', 'spec': {'lastkey': 0, 'keystep': 1, 'limit': 0}}}], ~[]], nil]");

    [Fact]
    public void Docs_give_the_arguments() => Client.UseResp3().Expect(
        "COMMAND DOCS slowlog|get nonsense",
        @"{'slowlog|get': {'summary': 'Gives the newest entries: ten, or all for -1.', 'since': '2.2.12', "
                + "'group': 'server', "
            + "'arguments': [{'name': 'count', 'type': 'integer', 'flags': ~[optional]}]}}");

    [Fact]
    public void Every_listing_has_the_same_commands()
    {
        long count = Client.Call("COMMAND COUNT").Number;
        Assert.Equal(count, Client.Call("COMMAND").Items.Count);
        Assert.Equal(count, Client.Call("COMMAND DOCS").Items.Count / 2);
        Assert.Equal(count, Client.Call("COMMAND LIST").Texts.Count(name => !name.Contains('|')));
    }

    [Fact]
    public async Task Test_commands_are_listed_only_where_they_exist()
    {
        Client.Expect("COMMAND LIST FILTERBY PATTERN clock|a*", "[]");
        await StartServerAsync("test-commands yes");
        Client.Expect("COMMAND LIST FILTERBY PATTERN clock|a*", "['clock|advance']");
    }

    [Theory]
    [InlineData("COMMAND LIST FILTERBY PATTERN GETS?T", "['getset']")]
    [InlineData("COMMAND LIST FILTERBY ACLCAT odd", "[]")]
    [InlineData("COMMAND LIST FILTERBY odd x", "-ERR syntax error")]
    [InlineData("COMMAND GETKEYS MSET a 1 b 2", "['a', 'b']")]
    [InlineData("COMMAND GETKEYS MEMORY USAGE a", "['a']")]
    [InlineData("COMMAND GETKEYS EVAL script 1 a b", "['a']")]
    [InlineData("COMMAND GETKEYS EVAL script 0", "[]")]
    [InlineData("COMMAND GETKEYS XREAD COUNT 1 STREAMS a b 0 0", "['a', 'b']")]
    [InlineData("COMMAND GETKEYS ZUNION 3 a", "-ERR Invalid arguments specified for command")]
    [InlineData("COMMAND GETKEYS GET", "-ERR Invalid number of arguments specified for command")]
    [InlineData("COMMAND GETKEYS SPUBLISH channel m", "-ERR The command has no key arguments")]
    [InlineData("COMMAND GETKEYS odd", "-ERR Invalid command specified")]
    [InlineData("COMMAND GETKEYSANDFLAGS SET a get", "[['a', [OW, update]]]")]
    [InlineData("COMMAND GETKEYSANDFLAGS SET a v GET", "[['a', [RW, access, update]]]")]
    [InlineData("COMMAND GETKEYSANDFLAGS ZUNIONSTORE a 2 b c",
        "[['a', [OW, update]], ['b', [RO, access]], ['c', [RO, access]]]")]
    public void It_answers(string command, string reply) => Client.Expect(command, reply);

    [Theory]
    [InlineData("CLIENT")]
    [InlineData("COMMAND")]
    [InlineData("MEMORY")]
    public void Help_lists_the_subcommands(string command)
    {
        string[] lines = Client.Call(command + " HELP").Texts;
        Assert.StartsWith(command + " <subcommand>", lines[0]);
        Assert.Equal(Client.Call($"COMMAND LIST FILTERBY PATTERN {command}|*").Items.Count, lines.Length / 2);
    }
}
