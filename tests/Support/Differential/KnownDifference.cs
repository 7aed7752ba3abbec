namespace RespLru.Tests.Support.Differential;

/// <summary>A way in which a real server may differ from ours without either being wrong.</summary>
/// <param name="Why">What differs.</param>
/// <param name="Commands">The names of the commands that it affects, with spaces between; empty for all.</param>
internal sealed record KnownDifference(string Why, string Commands)
{
    /// <summary>The first Redis that no longer differs, if there is one.</summary>
    public string? Before { get; init; }

    /// <summary>The first Redis that differs.</summary>
    public string Since { get; init; } = CommandTemplate.OldestRedis;

    /// <summary>Whether it accounts for the whole of Redis's reply and ours.</summary>
    public Func<GeneratedCommand, RespReply, RespReply, bool>? Explains { get; init; }

    /// <summary>Hides what differs in each part of both replies. The rest is still compared.</summary>
    public Func<RespReply, RespReply>? Mask { get; init; }

    /// <summary>Whether the servers may now hold different data, so that the command's keys must be deleted.</summary>
    public bool ChangesData { get; init; }

    /// <summary>Whether the servers may invalidate different keys for a tracking client.</summary>
    public bool ChangesInvalidations { get; init; }

    /// <summary>A keyspace event that only one of the servers may announce.</summary>
    public string? UnmatchedEvent { get; init; }

    public bool AppliesTo(GeneratedCommand command, Version redis) =>
        (Commands.Length == 0 || Commands.Split(' ').Contains(command.Name))
        && redis >= Version.Parse(Since)
        && (Before is null || redis < Version.Parse(Before));
}
