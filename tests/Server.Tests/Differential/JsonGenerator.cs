using RespLru.Tests.Support.Differential;

namespace RespLru.Tests.Differential;

internal sealed class JsonGenerator : CommandGenerator
{
    public override bool NeedsModule => true;

    public override Vocabulary Words => new()
    {
        { "path", "$", ".", "$.a", ".b", "$.c.a", "$..a", "..b", "$.*", "$..*", "$.b[0]", "$.b[1:]", "$..[?(@>1)]" },
        {
            "json", "1", "2.5", "true", "null", "'\"x\"'", "[]", "[1,[2],3]", "'{\"a\":null,\"d\":{\"a\":1}}'",
            $"'\"{new string('s', 1100)}\"'", $"[{string.Join(',', Enumerable.Range(0, 400))}]"
        },
        { "document", """'{"a":1,"b":[1,2,"x",[true]],"c":{"a":"y","b":false}}'""" },
    };

    public override IReadOnlyList<CommandTemplate> Templates =>
    [
        new("JSON.SET <key> $ <document>", 4),
        new("JSON.SET <key> <path> <json> [NX|XX]", 3),
        new("JSON.MSET {<key> <path> <json>}", 2),
        new("JSON.MERGE <key> <path> <json>", 2),
        new("(JSON.DEL|JSON.FORGET|JSON.CLEAR|JSON.TOGGLE) <key> <path>", 3),
        new("(JSON.NUMINCRBY|JSON.NUMMULTBY|JSON.NUMPOWBY) <key> <path> (<int>|<float>)", 3),
        new("(JSON.STRAPPEND|JSON.ARRAPPEND|JSON.ARRINDEX) <key> <path> <json>", 3),
        new("JSON.ARRINSERT <key> <path> <index> {<json>}"),
        new("JSON.ARRPOP <key> <path> [<index>]"),
        new("JSON.ARRTRIM <key> <path> <index> <index>"),
        new("JSON.GET <key> [INDENT <value>] {<path>}"),
        new("JSON.MGET {<key>} <path>"),
        new("(JSON.TYPE|JSON.STRLEN|JSON.ARRLEN|JSON.OBJLEN|JSON.OBJKEYS|JSON.RESP|JSON.DEBUG MEMORY) <key> [<path>]",
            3),
        new("EXPIRE <key> <seconds>"),
    ];
}
