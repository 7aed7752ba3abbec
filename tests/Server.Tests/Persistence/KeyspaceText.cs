using System.Globalization;
using RespLru.Tests.Support;

namespace RespLru.Tests.Persistence;

/// <summary>All of a server's data as lines of text, read with ordinary commands, and alike for every server.</summary>
internal static class KeyspaceText
{
    private const int Databases = 3;

    public static string[] Read(RespClient client)
    {
        List<string> lines = [];
        for (int database = Databases - 1; database >= 0; database--)
        {
            client.Run($"SELECT {database}");
            lines.AddRange(
                client.Call("KEYS *").Items.Select(key => $"{database} {key} {Describe(client, key.Bytes)}"));
        }

        lines.AddRange(
            client.Call("FUNCTION LIST WITHCODE").Items.Select(library => $"library {library["library_code"]}"));
        return [.. lines.Order(StringComparer.Ordinal)];
    }

    private static string Describe(RespClient client, byte[] key)
    {
        string type = client.CallWith("TYPE", key).Text;
        object value = type switch
        {
            "string" => client.CallWith("GET", key),
            "list" => client.CallWith("LRANGE", key, 0, -1),
            "set" => client.CallWith("SMEMBERS", key).Sorted(),
            "zset" => string.Join(
                ", ", client.CallWith("ZRANGE", key, 0, -1, "WITHSCORES").Items.Chunk(2).Select(ScoredMember)),
            "array" =>
                $"{client.CallWith("ARSCAN", key, 0, "18446744073709551614")} next {client.CallWith("ARNEXT", key)}",
            "hash" => Hash(client, key),
            "ReJSON-RL" => client.CallWith("JSON.GET", key),
            _ => Stream(client.CallWith("XINFO", "STREAM", key, "FULL", "COUNT", 0)),
        };
        return $"{type} expires {client.CallWith("PEXPIRETIME", key)}: {value}";
    }

    // Redis 7.0 prints more digits than later versions do.
    private static string ScoredMember(RespReply[] pair) => FormattableString.Invariant(
        $"{pair[0]}={double.Parse(pair[1].Text.Replace("inf", "Infinity"), CultureInfo.InvariantCulture):R}");

    private static string Hash(RespClient client, byte[] key)
    {
        RespReply pairs = client.CallWith("HGETALL", key).Sorted(2);
        byte[][] fields = [.. pairs.Items.Chunk(2).Select(pair => pair[0].Bytes)];
        RespReply deadlines = client.CallWith(["HPEXPIRETIME", key, "FIELDS", fields.Length, .. fields]);
        return deadlines.Items.Any(deadline => deadline.Number > 0) ? $"{pairs} until {deadlines}" : $"{pairs}";
    }

    private static string Stream(RespReply info) =>
        Pick(info, "length", "last-generated-id", "max-deleted-entry-id", "entries-added", "recorded-first-entry-id")
        + Pick(info, "entries")
        + string.Concat(info["groups"].Items.Select(group =>
            Pick(group, "name", "last-delivered-id", "entries-read", "pending")
            + string.Concat(
                group["consumers"].Items.Select(consumer => Pick(consumer, "name", "seen-time", "pending")))));

    private static string Pick(RespReply map, params string[] fields) =>
        string.Concat(fields.Select(field => $" {field}={map[field]}"));
}
