using System.Runtime.InteropServices;
using RespLru.Storage;

namespace RespLru.Checkpoints;

/// <summary>Notes which keys have been used, changed or removed since the keyspace last equalled an image.</summary>
internal sealed class ChangeJournal(RecordStore store) : RecordWatcher
{
    private readonly Dictionary<SavedKey, Note> _notes = new(SavedKey.Comparer);

    // Blocks cannot be compared cheaply, so their handle is remembered with their copy until they change.
    private readonly Dictionary<uint, SavedValue> _copies = [];
    private long _uses;

    /// <summary>False until <see cref="Restart"/>, and after a flush, a swap or a change of policy.</summary>
    public bool IsComplete { get; private set; }

    public IReadOnlyDictionary<SavedKey, Note> Notes => _notes;

    public void Restart()
    {
        Stop();
        store.AddWatcher(this);
        IsComplete = true;
    }

    public void Stop()
    {
        store.RemoveWatcher(this);
        IsComplete = false;
        _notes.Clear();
        _notes.TrimExcess();
    }

    /// <summary>True when the record is known to hold what <paramref name="saved"/> does.</summary>
    public bool Holds(Record record, SavedValue saved, long expiryShift) => record.Has(RecordBits.InBlocks)
        ? _copies.GetValueOrDefault(store.BlocksOf(record).Handle) == saved
        : saved.Matches(store.ContentsOf(record), ExpiryHeap.Shifted(record.ExpiresAt, -expiryShift));

    /// <summary>Notes that a record and a saved value are now copies of each other.</summary>
    public void Pair(Record record, SavedValue saved)
    {
        if (record.Has(RecordBits.InBlocks))
        {
            _copies[store.BlocksOf(record).Handle] = saved;
        }
    }

    public override void BeforeUse(Record record) => NoteFor(record).LastUse = ++_uses;

    public override void BeforeChange(Record record)
    {
        Unpair(record);
        NoteFor(record);
    }

    public override void BeforeRemove(Record record)
    {
        Unpair(record);

        // A key that came and went leaves no note, so the journal never outgrows the image and the keyspace.
        if (NoteFor(record).IsNew)
        {
            _notes.GetAlternateLookup<SavedKey.Probe>().Remove(new SavedKey.Probe(store, record));
        }
    }

    public override void Added(Record record)
    {
        ref Note note = ref CollectionsMarshal.GetValueRefOrAddDefault(
            _notes.GetAlternateLookup<SavedKey.Probe>(), new SavedKey.Probe(store, record), out bool noted);
        note = new Note { IsNew = !noted, LastUse = ++_uses };
    }

    public override void BeforeUpheaval()
    {
        Stop();
        _copies.Clear();
    }

    public void Unpair(Record record)
    {
        if (record.Has(RecordBits.InBlocks))
        {
            _copies.Remove(store.BlocksOf(record).Handle);
        }
    }

    private ref Note NoteFor(Record record) => ref CollectionsMarshal.GetValueRefOrAddDefault(
        _notes.GetAlternateLookup<SavedKey.Probe>(), new SavedKey.Probe(store, record), out _);

    public struct Note
    {
        /// <summary>Orders the keys used since the image; 0 for one that has kept its place.</summary>
        public long LastUse;

        /// <summary>The image does not have this key.</summary>
        public bool IsNew;
    }
}
