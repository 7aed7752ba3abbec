using System.Globalization;
using System.Text;

namespace RespLru.Tests.Support.Differential;

/// <summary>Every reply that may differ from a real server's. We follow Redis 7.4.</summary>
internal static class KnownDifferences
{
    /// <summary>Where Redis 7.0 differs from 7.4.</summary>
    private static readonly KnownDifference[] Before74 =
    [
        new(
            "7.0 prints scores with 17 digits, and 7.4 with the fewest that read back",
            "",
            (command, redis, ours) => HasScores(command) && command.Comparison(Respell(redis), Respell(ours))),
        new(
            "7.0 words the error for unpaired keys and IDs differently",
            "XREAD XREADGROUP",
            (_, redis, ours) => Fails(redis, "ERR Unbalanced") && Fails(ours, "ERR Unbalanced")),
    ];

    /// <summary>Where we differ from every Redis on purpose. docs/compatibility.md lists these for users.</summary>
    private static readonly KnownDifference[] Deliberate =
    [
        new(
            "We find damage anywhere in a sparse HyperLogLog, and Redis only in the part that it walks",
            "PFADD",
            (_, redis, ours) => !redis.IsError && Fails(ours, "INVALIDOBJ")) { ChangesData = true },
        new(
            "Redis's COMMAND GETKEYS reads a key count such as 1x as 1; we refuse it, as the command itself does",
            "COMMAND",
            (command, redis, ours) => command.HasWord("1x") && !redis.IsError && Fails(ours, "ERR Invalid arguments")),
    ];

    public static KnownDifference? Find(GeneratedCommand command, RespReply redis, RespReply ours, bool has74) =>
        Deliberate.Concat(has74 ? [] : Before74).FirstOrDefault(difference =>
            (difference.Commands.Length == 0 || difference.Commands.Split(' ').Contains(command.Name))
            && difference.Explains(command, redis, ours));

    private static bool Fails(RespReply reply, string start) =>
        reply.IsError && reply.Text.StartsWith(start, StringComparison.Ordinal);

    private static bool HasScores(GeneratedCommand command) => command.Name is ['Z', ..] or ['B', 'Z', ..];

    private static RespReply Respell(RespReply reply) => reply.Transform(part =>
        part.Kind is '$' or ',' && double.TryParse(part.Bytes, CultureInfo.InvariantCulture, out double number)
            ? part with { Bytes = Encoding.ASCII.GetBytes((number + 0.0).ToString(CultureInfo.InvariantCulture)) }
            : part);
}
