using System.Globalization;
using System.Text;

namespace RespLru.Tests.Support.Differential;

/// <summary>Every way in which we may differ from a real server, beyond chance, clocks and unspecified order.</summary>
public static class KnownDifferences
{
    private const string GeoSearches = "GEOSEARCH GEORADIUS GEORADIUS_RO GEORADIUSBYMEMBER GEORADIUSBYMEMBER_RO";

    /// <summary>Where versions of Redis differ from each other, so that we cannot match them all.</summary>
    private static readonly KnownDifference[] BetweenVersions =
    [
        new("7.0 prints scores with 17 digits, and 7.4 with the fewest that read back", "")
        {
            Before = "7.4",
            Explains = (command, redis, ours) => HasScores(command) && command.Agree(Respell(redis), Respell(ours)),
        },
        new("7.0, 7.4 and 8 each word the error for unpaired keys and IDs differently", "XREAD XREADGROUP")
        {
            Explains = (_, redis, ours) => Fails(redis, "ERR Unbalanced") && Fails(ours, "ERR Unbalanced"),
        },
        new("7.0 makes a consumer only when it is first given an entry", "")
        {
            Before = "7.4",
            UnmatchedEvent = "xgroup-createconsumer",
        },
        new("Redis 7 overstates the lag of a group that has skipped a trimmed or deleted entry", "XINFO")
        {
            Before = "8.0",
            Mask = WithoutFields("entries-read", "lag"),
        },
        new("Redis 8.6 brought idempotent entries, and 8.8 released ones", "XINFO")
        {
            Since = "8.0",
            Before = "8.8",
            Mask = WithoutFields(
                "idmp-duration", "idmp-maxsize", "pids-tracked", "iids-tracked", "iids-added", "iids-duplicates",
                "nacked-count"),
        },
        new("Redis 8 ends the error for an unknown command sooner if it has no arguments", "")
        {
            Since = "8.0",
            Explains = (_, redis, ours) => Fails(redis, "ERR unknown command") && Fails(ours, redis.Text),
        },
        new("Redis 8 refuses to sort by an empty string, which Redis 7 takes for 0", "SORT SORT_RO")
        {
            Since = "8.0",
            Explains = (_, redis, ours) => Fails(redis, "ERR One or more scores") && !ours.IsError,
            ChangesData = true,
        },
        new("Redis 8 prints coordinates with the fewest digits, and 7 with 17 decimals", $"GEOPOS {GeoSearches}")
        {
            Since = "8.0",
            Mask = RoundLongDecimal,
        },
    ];

    /// <summary>Where we differ from every Redis on purpose. docs/compatibility.md lists these for users.</summary>
    private static readonly KnownDifference[] Deliberate =
    [
        new("We find damage anywhere in a sparse HyperLogLog, and Redis only in the part that it walks", "PFADD")
        {
            Explains = (_, redis, ours) => !redis.IsError && Fails(ours, "INVALIDOBJ"),
            ChangesData = true,
        },
        new("Redis's COMMAND GETKEYS reads a key count such as 1x as 1; we refuse it, as the command does", "COMMAND")
        {
            Explains = (command, redis, ours) =>
                command.HasWord("1x") && !redis.IsError && Fails(ours, "ERR Invalid arguments"),
        },
        new("JSON is built in here, and the Redis that we compare with has no modules", "ACL")
        {
            Since = "8.0",
            Explains = (command, redis, ours) =>
                command.HasWord("CAT") && !ours.IsError && redis.Texts.SequenceEqual(ours.Texts.Except(["json"])),
        },
        new("Sizes, encodings and serialized bytes are each server's own", "MEMORY OBJECT DUMP")
        {
            Explains = (_, redis, ours) => !redis.IsError && Compare.Shape(redis, ours),
        },
        new("We count our own blocks and their index where Redis counts its radix tree", "XINFO")
        {
            Mask = WithoutFields("radix-tree-keys", "radix-tree-nodes"),
        },
        new("We count our own pages where Redis counts the slices of an array", "ARINFO")
        {
            Mask = WithoutFields(
                "slices", "directory-size", "super-dir-entries", "slice-size", "dense-slices", "sparse-slices",
                "avg-dense-size", "avg-dense-fill", "avg-sparse-size"),
        },
        new("An unsorted search finds places in an order of our own, so ANY may stop at others", GeoSearches)
        {
            Explains = (command, redis, ours) => command.HasWord("ANY")
                ? !redis.IsError && Compare.Shape(redis, ours)
                : !command.HasWord("ASC") && !command.HasWord("DESC") && !command.HasWord("COUNT")
                    && !redis.IsError && Compare.Unordered(redis, ours),
        },
        new("Distances differ by rounding, which seldom reaches the last digit shown", $"GEODIST {GeoSearches}")
        {
            Explains = (command, redis, ours) => (command.Name == "GEODIST" || command.HasWord("WITHDIST"))
                && !redis.IsError && Compare.Within(0.00011)(redis, ours),
        },
        new("Redis does not invalidate after a swap, or a BITFIELD that only pads its string", "SWAPDB BITFIELD")
        {
            ChangesInvalidations = true,
        },
        new("Redis invalidates after an LTRIM that removes nothing", "LTRIM") { ChangesInvalidations = true },
    ];

    public static bool MayInvalidateOtherKeys(GeneratedCommand command, Version redis) =>
        For(command, redis).Any(difference => difference.ChangesInvalidations);

    public static bool MayBeUnmatched(string keyEvent, GeneratedCommand command, Version redis) =>
        For(command, redis).Any(difference => difference.UnmatchedEvent == keyEvent);

    /// <summary>A difference that accounts for two replies which do not agree, or null.</summary>
    internal static KnownDifference? Find(GeneratedCommand command, RespReply redis, RespReply ours, Version version)
    {
        foreach (KnownDifference difference in For(command, version))
        {
            // Masks add up, since one reply may show several differences.
            if (difference.Mask is { } mask)
            {
                (redis, ours) = (redis.Transform(mask), ours.Transform(mask));
            }

            if (difference.Explains?.Invoke(command, redis, ours) ?? command.Agree(redis, ours))
            {
                return difference;
            }
        }

        return null;
    }

    private static IEnumerable<KnownDifference> For(GeneratedCommand command, Version redis) =>
        BetweenVersions.Concat(Deliberate).Where(difference => difference.AppliesTo(command, redis));

    private static bool Fails(RespReply reply, string start) =>
        reply.IsError && reply.Text.StartsWith(start, StringComparison.Ordinal);

    /// <summary>Drops fields, with their values, from a map or from the flat array that RESP2 makes of one.</summary>
    private static Func<RespReply, RespReply> WithoutFields(params string[] names) => part =>
        part with { Items = [.. part.Items.Chunk(2).Where(pair => !names.Contains(pair[0].Text)).SelectMany(x => x)] };

    private static RespReply RoundLongDecimal(RespReply part) =>
        part.Kind is '$' or ',' && double.TryParse(part.Bytes, CultureInfo.InvariantCulture, out double number)
        && part.Bytes.Length > "-180.0000".Length
            ? part with { Bytes = Encoding.ASCII.GetBytes(number.ToString("F10", CultureInfo.InvariantCulture)) }
            : part;

    private static bool HasScores(GeneratedCommand command) => command.Name is ['Z', ..] or ['B', 'Z', ..];

    private static RespReply Respell(RespReply reply) => reply.Transform(part =>
        part.Kind is '$' or ',' && double.TryParse(part.Bytes, CultureInfo.InvariantCulture, out double number)
            ? part with { Bytes = Encoding.ASCII.GetBytes((number + 0.0).ToString(CultureInfo.InvariantCulture)) }
            : part);
}
