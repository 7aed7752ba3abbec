namespace RespLru.Eviction;

/// <summary>
/// W-TinyLFU (Einziger, Friedman and Manes): an LRU window before a segmented LRU that admits by frequency.
/// </summary>
/// <remarks>
/// New entries enter the window. When room is needed, the window's coldest entry meets the coldest on probation, and
/// the less used one goes; a tie goes against the newcomer, which is what defeats scans and loops. All counts are
/// halved at the end of each epoch.
/// <para>
/// An entry's count lives in its tag, with the epoch in which it was written, and passes to the sketch only when the
/// entry leaves. So a hit needs neither the key's hash nor the sketch, and an incumbent's count is exact.
/// </para>
/// </remarks>
internal sealed class TinyLfuPolicy<TEntries>(TEntries entries) : SegmentedPolicy<TEntries>(entries)
    where TEntries : struct, IEvictionEntries
{
    /// <summary>The protected list's share of all that is not the window.</summary>
    private const double ProtectedShare = 0.8;

    private const int EpochUsesPerEntry = 16;

    // From its low end, a tag holds the segment, the count and the epoch.
    private const int EpochShift = SegmentBits + FrequencySketch.CounterBits;
    private const uint EpochMask = uint.MaxValue >> EpochShift;

    private readonly FrequencySketch _sketch = new();
    private readonly WindowTuner _tuner = new();
    private uint _epoch;
    private long _usesInEpoch;

    public override long MemoryUsage => _sketch.MemoryUsage + _tuner.MemoryUsage;

    private int WindowTarget => Math.Max(1, (int)(_tuner.Share * EvictableCount));

    public override void Add(uint handle)
    {
        uint hash = Entries.Hash(handle);
        Link(handle, Segment.Window);
        _sketch.Fit(EvictableCount);
        _tuner.RecordMiss(hash, EvictableCount);
        RecordUse(handle, _sketch.Estimate(hash));

        // One step for the entry that came, and one towards a target that may have fallen.
        DemoteOneIfOver(Segment.Window, WindowTarget);
        DemoteOneIfOver(Segment.Window, WindowTarget);
    }

    public override void Use(uint handle)
    {
        RecordUse(handle, UsesOf(handle));
        MoveTo(handle, SegmentOf(handle) == Segment.Window ? Segment.Window : Segment.Protected);
        BalanceProtected();
    }

    /// <summary>Keeps the count of a deleted or expired key too: a popular one will soon be written again.</summary>
    public override void Remove(uint handle) => Remove(handle, Entries.Hash(handle));

    public override uint Victim()
    {
        BalanceProtected();
        uint incumbent = Coldest;
        if (CountOf(Segment.Window) < WindowTarget)
        {
            return incumbent;
        }

        // A candidate that wins stays where it is, until the next Add pushes it out of the window.
        uint candidate = ColdestOf(Segment.Window);
        return UsesOf(candidate) > UsesOf(incumbent) ? incumbent : candidate;
    }

    public override void Evict(uint handle)
    {
        uint hash = Entries.Hash(handle);
        bool fromWindow = SegmentOf(handle) == Segment.Window;
        if (fromWindow && CountOf(Segment.Probation) > 0)
        {
            // The winner goes to the back of the line, or one strong incumbent would shield all the weak ones.
            MoveTo(ColdestOf(Segment.Probation), Segment.Probation);
        }

        _tuner.RecordEviction(hash, fromWindow, EvictableCount);
        Remove(handle, hash);
    }

    private void Remove(uint handle, uint hash)
    {
        _sketch.Raise(hash, UsesOf(handle));
        Unlink(handle);
        _sketch.Fit(EvictableCount);
        _tuner.Fit(EvictableCount);
    }

    private void BalanceProtected() =>
        DemoteOneIfOver(Segment.Protected, (long)((EvictableCount - CountOf(Segment.Window)) * ProtectedShare));

    private int UsesOf(uint handle)
    {
        uint tag = Entries.Tag(handle);
        uint halvings = Math.Min((_epoch - (tag >> EpochShift)) & EpochMask, FrequencySketch.CounterBits);
        return (int)((tag >> SegmentBits) & FrequencySketch.MaxCount) >> (int)halvings;
    }

    private void RecordUse(uint handle, int earlierUses)
    {
        uint uses = (uint)Math.Min(earlierUses + 1, FrequencySketch.MaxCount);
        ref uint tag = ref Entries.Tag(handle);
        tag = (tag & SegmentMask) | (uses << SegmentBits) | (_epoch << EpochShift);

        if (++_usesInEpoch >= (long)EpochUsesPerEntry * EvictableCount)
        {
            _usesInEpoch = 0;
            _epoch++;
            _sketch.StartHalving();
        }

        _sketch.ContinueHalving();
    }
}
