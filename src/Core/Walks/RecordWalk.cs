using RespLru.Eviction;
using RespLru.Storage;

namespace RespLru.Walks;

/// <summary>
/// Names each record that stays present at least once, mostly from cold to hot, while the keyspace changes.
/// </summary>
/// <remarks>
/// It follows the eviction order, which alone is not enough: a policy may move a record behind the walk with no word,
/// and busy clients can keep one ahead of it for ever. So that walk has a bounded length, and a scan of the indexes
/// comes after it. The caller stops as soon as it has what it needs, which is usually before the scan.
/// </remarks>
internal sealed class RecordWalk
{
    private const int OrderedStepsPerRecord = 4;
    private const int ScanBatch = 64;

    private readonly RecordStore _store;
    private readonly List<uint> _scanned = [];
    private long _orderedStepsLeft;
    private uint _next;
    private int _table;
    private ulong _scanCursor;

    public RecordWalk(RecordStore store)
    {
        _store = store;
        Policy = store.Policy;
        _next = Policy.Coldest;
        _orderedStepsLeft = (long)OrderedStepsPerRecord * store.Count;
    }

    /// <summary>Taken once, since asking the store for it would admit its newest record ahead of time.</summary>
    public EvictionPolicy Policy { get; }

    public uint Next()
    {
        uint handle = _next;
        if (handle == 0)
        {
            return NextScanned();
        }

        _next = --_orderedStepsLeft > 0 ? Policy.Warmer(handle) : 0;
        return handle;
    }

    /// <summary>The record is about to change its place in the eviction order.</summary>
    public void BeforeReorder(uint handle)
    {
        if (handle == _next)
        {
            _next = Policy.Warmer(handle);
        }
    }

    public void BeforeRemove(uint handle)
    {
        BeforeReorder(handle);
        _scanned.Remove(handle);
    }

    public void Moved(uint from, uint to)
    {
        _next = _next == from ? to : _next;
        if (_scanned.Remove(from))
        {
            _scanned.Add(to);
        }
    }

    private uint NextScanned()
    {
        while (_scanned.Count == 0)
        {
            _scanCursor = _store.Tables[_table].Index.Scan(_scanCursor, ScanBatch, _scanned);
            _table += _scanCursor == 0 ? 1 : 0;
        }

        uint handle = _scanned[^1];
        _scanned.RemoveAt(_scanned.Count - 1);
        return handle;
    }
}
