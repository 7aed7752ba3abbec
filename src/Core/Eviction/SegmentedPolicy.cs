using System.Runtime.CompilerServices;

namespace RespLru.Eviction;

/// <summary>The lists of a <see cref="SegmentedPolicy{TEntries}"/>, in the order of its walk.</summary>
internal enum Segment : uint
{
    /// <summary>Entries that have yet to prove themselves by a use.</summary>
    Probation,

    /// <summary>Entries that were used while on probation.</summary>
    Protected,

    /// <summary>The newest entries, in a policy that holds them apart before it judges them.</summary>
    Window,
}

/// <summary>A policy that keeps each entry in one of three LRU lists, named by the low bits of its tag.</summary>
internal abstract class SegmentedPolicy<TEntries>(TEntries entries) : EvictionPolicy
    where TEntries : struct, IEvictionEntries
{
    /// <summary>The bits of a tag above these are the subclass's.</summary>
    protected const int SegmentBits = 2;

    protected const uint SegmentMask = (1 << SegmentBits) - 1;

    private HandleList<TEntries> _probation;
    private HandleList<TEntries> _protected;
    private HandleList<TEntries> _window;

    public sealed override int EvictableCount => _probation.Count + _protected.Count + _window.Count;

    public sealed override uint Coldest => _probation.Count > 0 ? _probation.Coldest : ColdestAfter(Segment.Probation);

    protected TEntries Entries => entries;

    public sealed override uint Warmer(uint handle) =>
        entries.Links(handle).Warmer is not 0 and uint warmer ? warmer : ColdestAfter(SegmentOf(handle));

    public override void Remove(uint handle) => Unlink(handle);

    public sealed override void Move(uint from, uint to) => List(SegmentOf(to)).Relink(entries, to);

    protected Segment SegmentOf(uint handle) => (Segment)(entries.Tag(handle) & SegmentMask);

    protected int CountOf(Segment segment) => List(segment).Count;

    protected uint ColdestOf(Segment segment) => List(segment).Coldest;

    /// <summary>Puts an entry that is in no list at the hot end of one.</summary>
    protected void Link(uint handle, Segment segment)
    {
        ref uint tag = ref entries.Tag(handle);
        tag = (tag & ~SegmentMask) | (uint)segment;
        List(segment).AddHottest(entries, handle);
    }

    protected void Unlink(uint handle) => List(SegmentOf(handle)).Remove(entries, handle);

    /// <summary>Moves an entry to the hot end of a list, which may be its own.</summary>
    protected void MoveTo(uint handle, Segment segment)
    {
        Unlink(handle);
        Link(handle, segment);
    }

    /// <summary>Takes one step towards a list's limit, by putting its coldest entry on probation.</summary>
    protected void DemoteOneIfOver(Segment segment, long limit)
    {
        if (CountOf(segment) > limit)
        {
            MoveTo(ColdestOf(segment), Segment.Probation);
        }
    }

    private uint ColdestAfter(Segment segment) => segment switch
    {
        Segment.Probation when _protected.Count > 0 => _protected.Coldest,
        Segment.Window => 0,
        _ => _window.Coldest,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref HandleList<TEntries> List(Segment segment) =>
        ref segment == Segment.Probation ? ref _probation
        : ref segment == Segment.Protected ? ref _protected
        : ref _window;
}
