using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Walks;

/// <summary>Hands over every key as it was at one moment, a step at a time, while commands go on.</summary>
/// <remarks>
/// Each key of that moment is handed over exactly once: when the walk reaches it, from cold to hot, or just before it
/// is changed or removed, whichever is first. Newer keys count as handed over from the start. A large value is frozen,
/// which copies only the blocks that later change, so no command waits while it is written.
/// </remarks>
internal sealed class KeyspaceWalk : RecordWatcher, IDisposable
{
    /// <summary>A larger value takes too long to write while a command waits.</summary>
    private const int MaxSmallValueBytes = 32 * 1024;

    /// <summary>What passing a key that is already handed over, or freezing one, counts for.</summary>
    private const int SmallStepBytes = 32;

    private readonly RecordStore _store;
    private readonly IWalkListener _listener;
    private readonly RecordWalk _walk;
    private readonly ValueViews _views;
    private readonly HandleSet _done = new();
    private int _remaining;

    /// <summary>Starts at this moment, which must not be in the middle of a change.</summary>
    public KeyspaceWalk(Keyspace keyspace, IWalkListener listener)
    {
        _store = keyspace.Store;
        _listener = listener;
        _walk = new RecordWalk(_store);
        _views = new ValueViews(_store);
        _remaining = _store.Count;
        _store.AddWatcher(this);
    }

    public bool HasMore => _remaining > 0;

    /// <summary>Goes on by one key, and returns about how many bytes of work that was.</summary>
    public long Step()
    {
        uint handle = _walk.Next();
        return _done[handle] ? SmallStepBytes : HandOver(_store.At(handle), WalkCause.Reached);
    }

    public void Dispose()
    {
        _remaining = 0;
        _store.RemoveWatcher(this);
    }

    public override void BeforeUse(Record record) => _walk.BeforeReorder(record.Handle);

    public override void BeforeChange(Record record)
    {
        _walk.BeforeReorder(record.Handle);
        Preserve(record, WalkCause.Changing);
    }

    public override void BeforeRemove(Record record)
    {
        _walk.BeforeRemove(record.Handle);
        Preserve(record, WalkCause.Leaving);
    }

    public override void Added(Record record) => _done[record.Handle] = true;

    public override void Moved(uint from, uint to)
    {
        _done[to] = _done[from];
        _walk.Moved(from, to);
    }

    public override void BeforeUpheaval() => _listener.OnUpheaval();

    private void Preserve(Record record, WalkCause cause)
    {
        try
        {
            if (!_done[record.Handle])
            {
                HandOver(record, cause);
            }
        }
        catch (Exception error)
        {
            Dispose();
            _listener.OnFailure(error);
        }
    }

    private long HandOver(Record record, WalkCause cause)
    {
        _done[record.Handle] = true;
        _remaining--;
        var facts = new KeyFacts(
            _store.TableOf(record).Database.Number,
            record.ExpiresAt,
            _store.IdleSeconds(record),
            _walk.Policy.Frequency(record.Handle));
        if (_store.BlocksOf(record).Bytes > MaxSmallValueBytes)
        {
            _listener.OnLargeKey(new FrozenKey(_store, record, facts), cause);
            return SmallStepBytes;
        }

        bool isString = record.Kind == ValueKind.String;
        _listener.OnKey(
            record.Key, facts, isString ? _store.TextOf(record) : default, isString ? null : _views.Of(record), cause);
        return _store.SizeOf(record);
    }
}
