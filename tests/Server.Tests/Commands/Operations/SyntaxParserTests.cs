using RespLru.Commands.Operations.Descriptions;
using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Operations;

public sealed class SyntaxParserTests : ServerTest
{
    [Theory]
    [InlineData("key member [member ...]", "key member+")]
    [InlineData("key value [key value ...]", "(key value)+")]
    [InlineData("[section [section ...]]", "section+?")]
    [InlineData("[EX seconds | KEEPTTL]", "(EX:seconds|KEEPTTL)?")]
    [InlineData("<LEFT | RIGHT> [LIMIT offset count]", "(LEFT|RIGHT) (LIMIT offset count)?")]
    [InlineData("[WEIGHTS weight [weight ...]]", "WEIGHTS:weight+?")]
    [InlineData("[GET pattern [GET pattern ...]]", "GET:pattern++?")]
    [InlineData("[MAXLEN [= | ~] threshold] <* | id>", "(MAXLEN (=|~)? threshold)? (*|id)")]
    [InlineData("[field ...]", "field+?")]
    public void A_line_becomes_a_tree(string syntax, string tree) =>
        Assert.Equal(tree, string.Join(' ', SyntaxParser.Parse(syntax).Select(Show)));

    [Theory]
    [InlineData("[key")]
    [InlineData("key]")]
    [InlineData("<a | b]")]
    [InlineData("[a | ]")]
    [InlineData("a | b")]
    public void A_malformed_line_is_refused(string syntax) =>
        Assert.Throws<FormatException>(() => SyntaxParser.Parse(syntax));

    [Fact]
    public void No_syntax_line_asks_for_fewer_words_than_its_arity() => Assert.Empty(
        from command in Declared
        where command.Subcommands is null && command.Name != "client|kill"
        let words = command.Name.Split('|').Length + SyntaxParser.Parse(command.Syntax).Sum(FewestWords)
        where !command.Accepts(words)
        select $"{command.Name} {command.Syntax}");

    private static int FewestWords(SyntaxArgument argument) => argument.IsOptional
        ? 0
        : (argument.Token is null ? 0 : 1) + argument.Type switch
        {
            SyntaxArgument.PureToken => 0,
            SyntaxArgument.Block => argument.Parts.Sum(FewestWords),
            SyntaxArgument.OneOf => argument.Parts.Min(FewestWords),
            _ => 1,
        };

    private static string Show(SyntaxArgument argument)
    {
        string token = argument.Token is null ? "" : argument.Token + ":";
        string body = argument.Type switch
        {
            SyntaxArgument.PureToken => argument.Token!,
            SyntaxArgument.Block => $"{token}({string.Join(' ', argument.Parts.Select(Show))})",
            SyntaxArgument.OneOf => $"{token}({string.Join('|', argument.Parts.Select(Show))})",
            _ => token + argument.Name,
        };
        return body + (argument.Repeats ? "+" : "") + (argument.TokenRepeats ? "+" : "")
            + (argument.IsOptional ? "?" : "");
    }
}
