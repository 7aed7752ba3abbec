using RespLru.Engine;
using RespLru.Engine.Statistics;
using RespLru.Storage;

namespace RespLru.Diagnostics;

/// <summary>Reads how much memory the server holds.</summary>
internal sealed class MemoryMeter(Keyspace keyspace, ServerStats stats, ClientList clients)
{
    public MemoryFigures Read() => new(keyspace, stats, clients);
}

/// <summary>One reading of the sizes, in bytes, that INFO and MEMORY both report.</summary>
internal sealed class MemoryFigures(Keyspace keyspace, ServerStats stats, ClientList clients)
{
    /// <summary>What counts toward <c>maxmemory</c>.</summary>
    public long Used { get; } = keyspace.UsedMemory;

    public long Peak { get; } = stats.PeakMemory;

    /// <summary>What was in use with no keys.</summary>
    public long Startup { get; } = stats.StartupMemory;

    /// <summary>The part of <see cref="Used"/> that finds and orders the data.</summary>
    public long Overhead { get; } = keyspace.OverheadBytes;

    /// <summary>The whole process's, runtime included.</summary>
    public long Resident { get; } = Environment.WorkingSet;

    public long ArenaUsed { get; } = keyspace.AllocatedBytes;

    public long ArenaMapped { get; } = keyspace.MappedBytes;

    public long Clients { get; } = clients.ToList().Sum(ClientDescription.MemoryOf);

    public long Dataset => Used - Overhead;

    public double PercentOfPeak => 100 * Ratio(Used, Peak);

    public double DatasetPercent => 100 * Ratio(Dataset, Used);

    public double ResidentOverUsed => Ratio(Resident, Used);

    public double MappedOverUsed => Ratio(ArenaMapped, ArenaUsed);

    public double ResidentOverMapped => Ratio(Resident, ArenaMapped);

    private static double Ratio(long part, long whole) => whole == 0 ? 0 : (double)part / whole;
}
