using RespLru.Tests.Support.Differential;

namespace RespLru.Stress;

/// <summary>Seeded commands from the templates of the differential test.</summary>
internal static class CommandCorpus
{
    // These change what a connection is, or reach beyond the keyspace.
    private static readonly string[] Excluded =
    [
        "CLIENT", "CONFIG", "DEBUG", "FAILOVER", "HELLO", "MIGRATE", "MONITOR", "PSYNC", "QUIT", "REPLCONF",
        "REPLICAOF", "RESET", "SHUTDOWN", "SLAVEOF", "SYNC", "WAIT", "WAITAOF", "SUBSCRIBE", "PSUBSCRIBE",
        "SSUBSCRIBE", "UNSUBSCRIBE", "PUNSUBSCRIBE", "SUNSUBSCRIBE",
    ];

    /// <summary>A source for each family, and one that mixes them all.</summary>
    public static CommandSource[] Sources(int seed)
    {
        CommandGenerator[] families =
        [
            .. typeof(CommandCorpus).Assembly.GetTypes()
                .Where(type => type.IsSubclassOf(typeof(CommandGenerator)))
                .OrderBy(type => type.Name, StringComparer.Ordinal)
                .Select(type => (CommandGenerator)Activator.CreateInstance(type)!),
        ];
        var newest = new Version(int.MaxValue, 0);
        return [.. families.Chunk(1).Append(families).Select(some => new CommandSource(some, newest, seed))];
    }

    public static IEnumerable<GeneratedCommand> Draw(CommandSource source, int templates) => Enumerable
        .Range(0, templates).SelectMany(_ => source.Next()).Where(command => !Excluded.Contains(command.Name));
}
