using RespLru.Eviction;

namespace RespLru.Cli.Simulate;

/// <summary>
/// A column of the report: one of the server's policies, or a yardstick that no server can be set to.
/// </summary>
/// <param name="Name">As options, tables and CSV spell it.</param>
/// <param name="Setting">The value of <c>maxmemory-policy</c>, or null for a yardstick.</param>
/// <param name="Colour">Its line in the chart, from a palette that colour-blind readers can tell apart.</param>
/// <param name="Replay">Replays a trace at a size.</param>
internal sealed record SimulatedPolicy(
    string Name, MaxMemoryPolicy? Setting, string Colour, Func<Trace, CacheSize, Hits> Replay)
{
    public static readonly SimulatedPolicy Lru = OfServer("lru", MaxMemoryPolicy.AllKeysLru, "#0072b2");

    public static readonly SimulatedPolicy Gdsf = OfServer("gdsf", MaxMemoryPolicy.AllKeysGdsf, "#882255");

    public static readonly SimulatedPolicy Optimum = new("optimum", null, "#000000", BeladyReplay.Run);

    public static readonly IReadOnlyList<SimulatedPolicy> All =
    [
        Lru,
        OfServer("lfu", MaxMemoryPolicy.AllKeysLfu, "#e69f00"),
        OfServer("slru", MaxMemoryPolicy.AllKeysSlru, "#cc79a7"),
        OfServer("arc", MaxMemoryPolicy.AllKeysArc, "#009e73"),
        OfServer("tinylfu", MaxMemoryPolicy.AllKeysTinyLfu, "#d55e00"),
        Gdsf,
        OfServer("random", MaxMemoryPolicy.AllKeysRandom, "#999999"),
        new("lfu-unaged", null, "#56b4e9", (trace, size) =>
            PolicyReplay.Run(trace, size, MaxMemoryPolicy.AllKeysLfu, lfuAges: false)),
        Optimum,
    ];

    /// <summary>Finds a policy by its short name or by the server's, in any letter case.</summary>
    public static SimulatedPolicy? Find(string name) => All.FirstOrDefault(policy =>
        name.Equals(policy.Name, StringComparison.OrdinalIgnoreCase)
        || name.Equals(policy.Setting?.Name(), StringComparison.OrdinalIgnoreCase));

    /// <summary>The reads that hit under a limit in keys.</summary>
    public int CountHits(Trace trace, int maxKeys) => Replay(trace, new CacheSize(maxKeys)).Reads;

    private static SimulatedPolicy OfServer(string name, MaxMemoryPolicy setting, string colour) =>
        new(name, setting, colour, (trace, size) => PolicyReplay.Run(trace, size, setting));
}
