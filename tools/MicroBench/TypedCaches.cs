using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using BitFaster.Caching.Lru;
using Microsoft.Extensions.Caching.Memory;
using Perfolizer.Horology;
using RespLru.Bench.Reports;
using RespLru.Caching;

namespace RespLru.MicroBench;

/// <summary>The traffic of a <see cref="TypedCaches{TKey}"/> run.</summary>
public enum CacheLoad
{
    /// <summary>Random reads of keys that are all present.</summary>
    Hits,

    /// <summary>Skewed reads, about a third of which miss and evict.</summary>
    Zipf,

    /// <summary>A loop too long for the cache, so that reads miss and evict.</summary>
    Misses,
}

/// <summary>One thread reads a key, and puts it on a miss. The rivals are thread-safe, which LruCache is not.</summary>
/// <typeparam name="TKey"><see cref="int"/> or <see cref="string"/>.</typeparam>
[SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls CleanUp.")]
public class TypedCaches<TKey>
    where TKey : notnull
{
    private const int Capacity = 10_000;
    private const int Requests = 100_000;
    private const string Value = "value";

    private readonly LruCache<TKey, string> _lru = new(Capacity);
    private readonly FastConcurrentLru<TKey, string> _fast = new(Capacity);
    private readonly ConcurrentLru<TKey, string> _concurrent = new(Capacity);
    private readonly ClassicLru<TKey, string> _classic = new(Capacity);
    private readonly MemoryCache _memory = new(new MemoryCacheOptions { SizeLimit = Capacity });
    private readonly MemoryCacheEntryOptions _unitSize = new() { Size = 1 };
    private TKey[] _keys = [];
    private object[] _boxedKeys = [];

    /// <summary>The traffic.</summary>
    [ParamsAllValues]
    public CacheLoad Load { get; set; }

    /// <summary>Draws the requests.</summary>
    [GlobalSetup]
    public void SetUp()
    {
        var random = new Random(1);
        object[] distinct = [.. Enumerable.Range(0, 100 * Capacity).Select(i => i is TKey ? (object)i : $"key:{i}")];
        _boxedKeys = [.. Enumerable.Range(0, Requests).Select(i => distinct[Load switch
        {
            CacheLoad.Hits => random.Next(Capacity / 2),
            CacheLoad.Zipf => SyntheticLoads.Zipf(random, distinct.Length),
            _ => i,
        }])];
        _keys = [.. _boxedKeys.Cast<TKey>()];
    }

    /// <summary>Frees what needs it.</summary>
    [GlobalCleanup]
    public void CleanUp() => _memory.Dispose();

    /// <summary>Ours.</summary>
    [Benchmark(Baseline = true, OperationsPerInvoke = Requests)]
    public void LruCache()
    {
        foreach (TKey key in _keys)
        {
            if (!_lru.TryGet(key, out _))
            {
                _lru.Put(key, Value);
            }
        }
    }

    /// <summary>BitFaster's approximate LRU without metrics.</summary>
    [Benchmark(OperationsPerInvoke = Requests)]
    public void FastConcurrentLru()
    {
        foreach (TKey key in _keys)
        {
            _fast.GetOrAdd(key, static _ => Value);
        }
    }

    /// <summary>BitFaster's approximate LRU.</summary>
    [Benchmark(OperationsPerInvoke = Requests)]
    public void ConcurrentLru()
    {
        foreach (TKey key in _keys)
        {
            _concurrent.GetOrAdd(key, static _ => Value);
        }
    }

    /// <summary>BitFaster's exact LRU.</summary>
    [Benchmark(OperationsPerInvoke = Requests)]
    public void ClassicLru()
    {
        foreach (TKey key in _keys)
        {
            _classic.GetOrAdd(key, static _ => Value);
        }
    }

    /// <summary>
    /// Microsoft's cache, with keys boxed beforehand. When full, it drops new entries and compacts later.
    /// </summary>
    [Benchmark(OperationsPerInvoke = Requests)]
    public void MemoryCache()
    {
        foreach (object key in _boxedKeys)
        {
            if (!_memory.TryGetValue(key, out _))
            {
                _memory.Set(key, Value, _unitSize);
            }
        }
    }

    internal static bool Run(FileInfo? chart)
    {
        Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(150)).WithWarmupCount(5).WithIterationCount(9);
        ManualConfig config = ManualConfig.CreateEmpty()
            .AddJob(job)
            .AddDiagnoser(MemoryDiagnoser.Default)
            .AddColumnProvider(DefaultColumnProviders.Instance)
            .AddColumn(StatisticColumn.Median)
            .AddLogger(NullLogger.Instance)
            .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "artifacts"));
        Summary summary = BenchmarkRunner.Run<TypedCaches<TKey>>(config);
        MarkdownExporter.GitHub.ExportToLog(summary, ConsoleLogger.Default);

        bool isFastest = summary.Reports.Length > 0 || Report.Check("this is a Release build", false);
        var loads = summary.Reports.ToLookup(report => report.BenchmarkCase.Parameters[nameof(Load)]);
        foreach (var load in loads)
        {
            Descriptor fastest = load.MinBy(report => report.ResultStatistics?.Median)!.BenchmarkCase.Descriptor;
            isFastest &= Report.Check($"LruCache has the lowest median under {load.Key}", fastest.Baseline);
        }

        if (chart is not null)
        {
            string[] rivals =
                [nameof(FastConcurrentLru), nameof(ConcurrentLru), nameof(ClassicLru), nameof(MemoryCache)];
            string keys = typeof(TKey) == typeof(int) ? "int" : "string";
            var groups = loads.Select(load => ($"{keys} keys, {load.Key}",
                rivals.Select(rival => Mean(load, nameof(LruCache)) / Mean(load, rival)).ToArray()));
            BarChart.Draw("LruCache's time, with each rival = 1", rivals, groups).Save(chart.FullName);
        }

        return isFastest;
    }

    private static double? Mean(IEnumerable<BenchmarkReport> reports, string method) =>
        reports.Single(report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name == method).ResultStatistics?.Mean;
}
