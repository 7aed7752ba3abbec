using RespLru.Tests.Support;

namespace RespLru.Tests.Scripting;

/// <summary>What the Lua manual leaves open and docs/scripting.md settles. Redis may answer otherwise.</summary>
public sealed class TableOrderTests : ServerTest
{
    /// <summary>Lists the positions of the scores in ARGV, for a test to sort.</summary>
    private const string Rows = "local t = {} for i = 1, #ARGV do t[i] = i end ";

    [Theory]
    [InlineData(
        "local r = {} for k in pairs{z = 1, [7] = 1, 'x', a = 1, [2] = 1} do r[#r + 1] = k end return r",
        "[1, 2, 'z', 7, 'a']")]
    [InlineData("return cjson.encode{id = 1, name = 'x', a = true}", """'{"id":1,"name":"x","a":true}'""")]
    [InlineData("""return cjson.encode(cjson.decode('{"z":1,"a":2,"m":3}'))""", """'{"z":1,"a":2,"m":3}'""")]
    [InlineData("return cmsgpack.pack{z = 1, a = 2}", @"'\x82\xa1z\x01\xa1a\x02'")]
    [InlineData("return {map = {z = 1, a = 2, m = 3}}", "['z', 1, 'a', 2, 'm', 3]")]
    [InlineData("return {#{1, nil, 3, nil}, #{[1] = 1, [2] = 2, [4] = 4}}", "[3, 2]")]
    [InlineData("return #loadstring('return {' .. ('nil,'):rep(120) .. '1, nil}')()", "121")]
    [InlineData("local t = {1, 2, 3, 4} t[2] = nil t[3] = nil local n = #t t[4] = nil return {n, #t}", "[4, 1]")]
    [InlineData("return {struct.size('!bi3'), struct.size('!i4i3')}", "[6, 9]")]
    public void Open_questions_have_the_documented_answers(string script, string reply) =>
        Assert.Equal(reply, ScriptCase.Evaluate(Client, script));

    [Fact]
    public void Sort_keeps_ties_in_their_order()
    {
        foreach (int[] scores in RandomScores())
        {
            Assert.Equal(
                Enumerable.Range(1, scores.Length).OrderBy(row => scores[row - 1]),
                Evaluate("table.sort(t, function(a, b) return ARGV[a] + 0 < ARGV[b] + 0 end)", scores));
        }
    }

    [Theory]
    [InlineData("true")]
    [InlineData("ARGV[a] <= ARGV[b]")]
    [InlineData("math.random(2) == 1")]
    [InlineData("table.remove(t)")]
    public void A_comparer_that_lies_or_meddles_loses_no_item(string answer)
    {
        foreach (int[] scores in RandomScores())
        {
            Assert.Equal(
                Enumerable.Range(1, scores.Length),
                Evaluate($"table.sort(t, function(a, b) return {answer} end)", scores).Order());
        }
    }

    [Fact]
    public void A_comparer_that_fails_leaves_the_table_as_it_was()
    {
        const string FailLate = "local n = 0 assert(not pcall(table.sort, t, "
            + "function(a, b) n = n + 1 assert(n < #t - 1) return a > b end))";

        foreach (int[] scores in RandomScores().Where(scores => scores.Length > 1))
        {
            Assert.Equal(Enumerable.Range(1, scores.Length), Evaluate(FailLate, scores));
        }
    }

    private static IEnumerable<int[]> RandomScores()
    {
        var random = new Random(1);
        for (int length = 0; length < 300; length += 1 + (length / 8))
        {
            int distinct = random.Next(1, 20);
            yield return [.. Enumerable.Range(0, length).Select(_ => random.Next(distinct))];
        }
    }

    private IEnumerable<int> Evaluate(string sort, int[] scores)
    {
        RespReply reply = Client.CallWith(["EVAL", $"{Rows}{sort} return t", 0, .. scores.Cast<object>()]);
        Assert.False(reply.IsError, reply.ToString());
        return reply.Items.Select(item => (int)item.Number);
    }
}
