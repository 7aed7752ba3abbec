using System.Text.RegularExpressions;
using RespLru.Tests.Support;

namespace RespLru.Tests.Examples;

public sealed class ManualTests
{
    [Fact]
    public void Every_test_in_the_manual_is_one_that_runs_here()
    {
        string compiled = Squeeze(string.Concat(
            Directory.GetFiles(Repository.PathOf("tests/Clients.Tests/Examples")).Select(File.ReadAllText)));
        string[] examples = [.. Regex.Matches(
            File.ReadAllText(Repository.PathOf("docs/testing.md")), "```csharp(.*?)```", RegexOptions.Singleline)
            .Select(block => Squeeze(block.Groups[1].Value))
            .Where(block => Regex.IsMatch(block, @"\[(Fact|Test)\]"))];
        Assert.Equal(9, examples.Length);
        Assert.All(examples, example => Assert.Contains(example, compiled, StringComparison.Ordinal));
    }

    private static string Squeeze(string code) => string.Concat(code.Where(character => !char.IsWhiteSpace(character)));
}
