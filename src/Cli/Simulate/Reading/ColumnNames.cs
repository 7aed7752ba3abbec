using System.Text;

namespace RespLru.Cli.Simulate.Reading;

/// <summary>The words that tables use for their columns and operations, in any letter case or punctuation.</summary>
internal static class ColumnNames
{
    private static readonly string[] Keys =
        ["key", "keys", "cachekey", "rediskey", "keyname", "keyid", "anonymizedkey"];

    private static readonly string[] PossibleKeys =
        ["id", "objid", "objectid", "object", "obj", "item", "itemid", "name", "url", "uri", "path"];

    private static readonly string[] Sizes =
    [
        "size", "bytes", "sizebytes", "sizeinbytes", "valuesize", "valuebytes", "valuelength", "objsize", "objectsize",
        "length", "contentlength",
    ];

    private static readonly string[] Operations = ["op", "operation", "command", "cmd", "action", "method", "verb"];

    private static readonly string[] Times = ["time", "timestamp", "ts", "date", "datetime"];

    public static bool IsKey(string name) => Keys.Contains(Plain(name));

    /// <summary>Also true for names such as <c>id</c>, which hold the key in one table and not in the next.</summary>
    public static bool MayBeKey(string name) => IsKey(name) || PossibleKeys.Contains(Plain(name));

    public static bool IsSize(string name) => Sizes.Contains(Plain(name));

    public static bool IsOperation(string name) => Operations.Contains(Plain(name));

    public static bool IsKnown(string name) =>
        MayBeKey(name) || IsSize(name) || IsOperation(name) || Times.Contains(Plain(name));

    /// <summary>Compares a header's cell, whose characters stand for bytes, with a name that the user gave.</summary>
    public static bool Matches(string cell, string name) =>
        Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(cell)).Equals(name, StringComparison.OrdinalIgnoreCase)
        || (Ascii.IsValid(name) && Plain(name).Length > 0 && Plain(cell) == Plain(name));

    /// <summary>What an operation does to its key, or null for an unknown word.</summary>
    public static KeyAction[]? ActionsOf(string operation) => operation.ToLowerInvariant() switch
    {
        "read" or "r" or "gets" or "head" or "hit" or "miss" => [KeyAction.Read],
        "write" or "w" or "put" or "post" or "add" or "replace" or "cas" or "prepend" or "insert" or "update" =>
            [KeyAction.Write],
        "delete" or "d" or "remove" => [KeyAction.Delete],
        _ => CommandEvents.ActionsOf(Encoding.Latin1.GetBytes(operation)),
    };

    private static string Plain(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
