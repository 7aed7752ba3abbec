using System.Runtime.CompilerServices;
using RespLru.Eviction;

namespace RespLru.Advice;

/// <summary>Follows a cache's traffic, to estimate its hit ratio at other limits and under other policies.</summary>
internal sealed class TrafficSampler
{
    /// <summary>
    /// Each multiple of the limit that is simulated, and the largest share of the keys that it samples. The shares
    /// bound the cost in CPU. The caches below the limit need larger ones to hold enough keys, so they run in bursts.
    /// </summary>
    private static readonly (double Scale, double Rate)[] Sizes =
        [(0.25, 1.0 / 4), (0.5, 1.0 / 10), (1, 1.0 / 24), (2, 1.0 / 40), (4, 1.0 / 64)];

    private static readonly MaxMemoryPolicy[] Candidates =
    [
        MaxMemoryPolicy.AllKeysLru, MaxMemoryPolicy.AllKeysLfu, MaxMemoryPolicy.AllKeysSlru, MaxMemoryPolicy.AllKeysArc,
        MaxMemoryPolicy.AllKeysTinyLfu, MaxMemoryPolicy.AllKeysGdsf, MaxMemoryPolicy.AllKeysRandom,
    ];

    /// <summary>Counts are halved when the smallest sample has this many reads, so that old traffic fades.</summary>
    private const int SampledReadsBeforeHalving = 100_000;

    // A key that is hit again and again is in every cache anyway, so most of its hits need not be simulated.
    private const int HotKeySlots = 16;
    private const int HitsToBeHot = 8;
    private const int HotHitsForEachSimulated = 16;

    private readonly MaxMemoryPolicy[] _policies;
    private readonly Miniature[] _miniatures;
    private readonly (uint Hash, uint Hits)[] _hotKeys = new (uint, uint)[HotKeySlots];
    private SampledEvent _lastEvent;
    private uint _threshold = uint.MaxValue;
    private long _reads;
    private long _misses;

    /// <summary>The part of the reads and misses that has been reset, or has faded.</summary>
    private (long Reads, long Misses) _forgotten;

    public TrafficSampler(CacheSetup setup)
    {
        Setup = setup;
        _policies = [.. Candidates.Union([setup.Policy])];
        _miniatures = Array.ConvertAll(Sizes, size => new Miniature(
            _policies,
            (Scaled(setup.MaxKeys, size.Scale), Scaled(setup.MaxMemory, size.Scale)),
            size.Rate,
            size.Scale < 1 ? new BurstSchedule() : null));
        FollowThresholds();

        static double Scaled(long limit, double scale) => limit > 0 ? limit * scale : double.PositiveInfinity;
    }

    public CacheSetup Setup { get; }

    /// <summary>Only keys for which this is true need to be reported.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Samples(uint hash) => hash < _threshold;

    /// <summary>Must be told of every read, sampled or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountRead(bool isHit)
    {
        _reads++;
        _misses += isHit ? 0 : 1;
    }

    /// <summary>True for most hits on a very hot key. Those need not be reported.</summary>
    public bool SkipsHit(uint hash)
    {
        ref (uint Hash, uint Hits) slot = ref _hotKeys[hash % HotKeySlots];
        slot = (hash, slot.Hash == hash ? slot.Hits + 1 : 1);
        return slot.Hits > HitsToBeHot && slot.Hits % HotHitsForEachSimulated != 0;
    }

    /// <summary>
    /// Takes an event of a sampled key. It must also be told of the deletion of a missing key, which a larger cache may
    /// still hold.
    /// </summary>
    public void Report(in SampledEvent next)
    {
        // One command can announce a change twice, as SET with an expiry does.
        if (next.Action == SampledAction.Write && next == _lastEvent)
        {
            return;
        }

        _lastEvent = next;
        foreach (Miniature miniature in _miniatures)
        {
            miniature.Queue(next);
            if (miniature.MustCatchUp(_reads))
            {
                miniature.CatchUp(_reads, _misses);
                FadeOldTraffic();
                FollowThresholds();
            }
        }
    }

    /// <summary>One table is emptied, or all when null.</summary>
    public void Flush(int? table)
    {
        CatchUp();
        _lastEvent = default;
        Array.ForEach(_miniatures, miniature => miniature.DeleteAll(key => (table ?? key.Table) == key.Table));
    }

    /// <summary>Forgets the hits and misses so far. The simulated caches keep their keys.</summary>
    public void ResetCounts()
    {
        CatchUp();
        _forgotten = (_reads, _misses);
        Array.ForEach(_miniatures, miniature => miniature.ResetCounts());
        FollowThresholds();
    }

    public SizingAdvice Advise()
    {
        CatchUp();
        long reads = _reads - _forgotten.Reads;
        return new SizingAdvice
        {
            Setup = Setup,
            Scales = Array.ConvertAll(Sizes, size => size.Scale),
            Policies = _policies,
            HitPercents = [.. _policies.Select((_, policy) =>
                Array.ConvertAll(_miniatures, miniature => HitPercent(miniature.MissRatio(policy))))],
            Reads = reads,
            ObservedHitPercent = reads == 0 ? 0 : HitPercent((double)(_misses - _forgotten.Misses) / reads),
            SampledReads = (long)_miniatures.Min(miniature => miniature.Reads),
            SampledKeys = _miniatures.Min(miniature => miniature.FewestKeys),
        };
    }

    private static double HitPercent(double missRatio) => Math.Round(100 * (1 - missRatio), 1);

    private void CatchUp()
    {
        Array.ForEach(_miniatures, miniature => miniature.CatchUp(_reads, _misses));
        FollowThresholds();
    }

    private void FadeOldTraffic()
    {
        if (Array.TrueForAll(_miniatures, static miniature => miniature.Reads >= SampledReadsBeforeHalving))
        {
            _forgotten = ((_forgotten.Reads + _reads) / 2, (_forgotten.Misses + _misses) / 2);
            Array.ForEach(_miniatures, static miniature => miniature.ScaleCounts(0.5));
        }
    }

    private void FollowThresholds()
    {
        _threshold = 0;
        foreach (Miniature miniature in _miniatures)
        {
            _threshold = Math.Max(_threshold, miniature.Threshold);
        }
    }
}
