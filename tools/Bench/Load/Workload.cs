namespace RespLru.Bench.Load;

/// <summary>A load that redis-benchmark generates.</summary>
/// <param name="Label">Its name in the report.</param>
/// <param name="Arguments">A command, or options that choose one of redis-benchmark's own tests.</param>
internal sealed record Workload(string Label, params string[] Arguments)
{
    public int Pipeline { get; init; } = 16;

    public int Connections { get; init; } = 50;

    /// <summary>Whether it goes to the server's TLS port.</summary>
    public bool UsesTls { get; init; }

    /// <summary>How many numbers <c>__rand_int__</c> stands for.</summary>
    public int Keyspace { get; init; } = 1;

    /// <summary>A fixed number of requests for each sample, where their cost depends on how many came before.</summary>
    public int? Requests { get; init; }

    /// <summary>Runs once on each server.</summary>
    public Action<Server>? Prepare { get; init; }

    /// <summary>Runs before each sample, untimed, and is told how many requests will follow.</summary>
    public Action<Client, int>? BeforeSample { get; init; }
}
