using System.Text;

namespace RespLru.Stress.Fuzzing;

/// <summary>
/// Paths, which are parsed and run on a document that has every stored form. What a path finds must be JSON, and a
/// change at that path must leave a sound document.
/// </summary>
internal sealed class JsonPathTarget : SocketlessTarget
{
    private const int InputsPerAudit = 64;

    private static readonly string[] Paths =
    [
        "$", ".", "a.b[0]", "[\"a\"]['b'][-1]", "$..b", "$.a.*", "$..*", "$.n[1:300:7]", "$.n[0,-1,64]", "$.o.m17",
        "$['a','q\\'\\\\']..[0]", "$.n[?(@>=10 && @<20.5e0 || !(@!=$.a.b[0]))]", "$..[?(@.c==null || @.d==true)].c",
        "$.a.b[?@ =~ \"^x+\\d?$\"]", "$.o[?($.a.b[?(@==1)] && @<3)]", "..b[ 0 , 1 : ]",
    ];

    private static readonly string[][] Changes =
    [
        ["JSON.DEL"], ["JSON.CLEAR"], ["JSON.SET", "[{}]"], ["JSON.MERGE", """{"b":null,"e":{"f":1}}"""],
        ["JSON.NUMINCRBY", "70000"], ["JSON.ARRINSERT", "0", "1"], ["JSON.ARRPOP"], ["JSON.ARRTRIM", "1", "-2"],
        ["JSON.STRAPPEND", "\"y\""],
    ];

    private static readonly string Document =
        $$"""{"a":{"b":[1,"xx",{"c":null,"d":true},[2.5]]},"s":"{{new string('s', 1100)}}","n":["""
        + string.Join(',', Enumerable.Range(0, 420)) + """],"o":{"""
        + string.Join(',', Enumerable.Range(0, 190).Select(i => $"\"m{i}\":{i}")) + "}}";

    private readonly byte[][] _corpus = [.. Paths.Select(Encoding.UTF8.GetBytes)];
    private int _accepted;

    // A path may rightly make garbage until its budget runs out.
    public override long MaxAllocatedBytes => 2L << 30;

    public override byte[] NextInput(Random random) => Mutator.Mutate(random, _corpus);

    public override bool Accepts(byte[] input)
    {
        if (_accepted == 0)
        {
            Run([Words("JSON.SET", "original", "$", Document)]);
        }

        Reply found = Run([[.. Words("JSON.GET", "original"), input]])[0];
        if (found.IsError)
        {
            Watched.VerifyLog();
            return false;
        }

        string[] change = Changes[input.Sum(part => part) % Changes.Length];
        Reply changed = Run(
        [
            Words("COPY", "original", "k", "REPLACE"),
            [.. Words(change[0], "k"), input, .. Words(change[1..])],
            Words("JSON.GET", "k"),
        ])[^1];
        foreach (Reply text in (Reply[])[found, changed])
        {
            System.Text.Json.JsonDocument.Parse(text.Text ?? "null", new() { MaxDepth = 256 }).Dispose();
        }

        if (_accepted++ % InputsPerAudit == 0)
        {
            Verify();
        }

        Watched.VerifyLog();
        return true;
    }

    private static List<byte[]> Words(params string[] words) => [.. words.Select(Encoding.UTF8.GetBytes)];
}
