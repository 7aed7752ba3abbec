using RespLru.Caching;
using RespLru.Eviction;
using RespLru.Storage;

namespace RespLru.Checkpoints;

/// <summary>Takes images of a keyspace, and puts it back to them.</summary>
/// <remarks>
/// The keyspace is always "the base image, plus what the journal has noted". A new image is the base with those keys
/// put again, in the order of their use. A restore rewrites those keys and the ones in which the two images differ.
/// Every other key is already right, and in the right order, so each rewritten key only needs to go in after its
/// neighbour. Without a complete journal, both walk the whole keyspace.
/// </remarks>
internal sealed class Checkpointer(Keyspace keyspace)
{
    /// <summary>Spares a small keyspace from starting a new line of versions all the time.</summary>
    private const int SlackLogEntries = 4096;

    /// <summary>Up to this many keys, starting a policy afresh is too quick to be worth sparing.</summary>
    private const int MaxKeysToRestartPolicy = 10_000;

    private readonly RecordStore _store = keyspace.Store;
    private readonly ChangeJournal _journal = new(keyspace.Store);
    private long _expiryShift;

    /// <summary>The image last taken or restored.</summary>
    public KeyspaceImage? Base { get; private set; }

    public KeyspaceImage Take()
    {
        bool canExtend = _journal.IsComplete && Base!.Log.Length < (4L * _store.Count) + SlackLogEntries;
        Base = canExtend ? Extend(Base!) : TakeWhole();
        _journal.Restart();
        return Base;
    }

    /// <summary>To listeners it is a flush, and then a change to each key that was rewritten.</summary>
    public void Restore(KeyspaceImage image, RestoreOptions options)
    {
        long elapsed = options.HasFlag(RestoreOptions.RelativeExpiry) ? keyspace.Now - image.TakenAt : 0;
        long oldShift = _expiryShift;
        _expiryShift = image.ExpiryShift + elapsed;

        // Another policy has more state than an order, and must start afresh for a restore to be repeatable.
        if (_journal.IsComplete
            && (_store.Policy is LruPolicy<RecordEntries> || options.HasFlag(RestoreOptions.QuickUnderAnyPolicy)))
        {
            keyspace.AnnounceFlush(null);
            RewriteDifferences(image, _expiryShift - oldShift, options);
        }
        else
        {
            keyspace.Flush(null);
            foreach ((SavedKey key, SavedValue value) in image.Entries)
            {
                Rewrite(key, value);
            }
        }

        Base = image;
        _journal.Restart();
        FieldDeadlines.Shift(keyspace, elapsed);
        keyspace.Evictor.Reassess();
    }

    /// <summary>Lets go of the base image, and stops watching.</summary>
    public void Forget()
    {
        _journal.BeforeUpheaval();
        Base = null;
    }

    private KeyspaceImage TakeWhole()
    {
        var entries = new List<KeyValuePair<SavedKey, SavedValue>>(_store.Count);
        long bytes = 0;
        EvictionPolicy policy = _store.Policy;
        for (uint handle = policy.Coldest; handle != 0; handle = policy.Warmer(handle))
        {
            Record record = _store.At(handle);
            var key = SavedKey.Of(_store, record);
            SavedValue value = Freeze(key, record);
            entries.Add(new(key, value));
            bytes += key.MemoryUsage + value.MemoryUsage;
        }

        var version = PersistentLruCache<SavedKey, SavedValue>.Build(int.MaxValue, entries, SavedKey.Comparer);
        return Image(version, null, [.. entries.Select(entry => entry.Key)], bytes);
    }

    private KeyspaceImage Extend(KeyspaceImage parent)
    {
        PersistentLruCache<SavedKey, SavedValue> version = parent.Entries;
        var stamped = new List<SavedKey>();
        long bytes = parent.DataBytes;
        foreach ((SavedKey key, ChangeJournal.Note note) in _journal.Notes.OrderBy(pair => pair.Value.LastUse))
        {
            Record record = Open(key).Record;
            bytes -= version.TryPeek(key, out SavedValue? old) ? key.MemoryUsage + old.MemoryUsage : 0;
            if (!record.Exists)
            {
                version = version.Remove(key);
                continue;
            }

            SavedValue value = Freeze(key, record);
            bytes += key.MemoryUsage + value.MemoryUsage;
            version = note.LastUse == 0 ? version.Replace(key, value) : version.Put(key, value);
            if (note.LastUse != 0)
            {
                stamped.Add(key);
            }
        }

        return Image(version, parent.Log, [.. stamped], bytes);
    }

    private KeyspaceImage Image(
        PersistentLruCache<SavedKey, SavedValue> version, StampLog? parent, SavedKey[] stamped, long bytes)
    {
        long[] stamps = Array.ConvertAll(stamped, key => version.TryPeek(key, out _, out long stamp) ? stamp : 0);
        int databases = _store.Tables.Max(table => table.Index.Count > 0 ? (int?)table.Database.Number + 1 : null) ?? 0;
        return new KeyspaceImage(version, new StampLog(parent, stamps, stamped), databases, bytes)
        {
            TakenAt = keyspace.Now,
            ExpiryShift = _expiryShift,
        };
    }

    /// <summary>The base's saved value if the record still holds that, and otherwise a new copy.</summary>
    private SavedValue Freeze(SavedKey key, Record record)
    {
        SavedValue? saved = null;
        if (Base?.Entries.TryPeek(key, out saved) != true || !_journal.Holds(record, saved!, _expiryShift))
        {
            long expiresAt = ExpiryHeap.Shifted(record.ExpiresAt, -_expiryShift);
            saved = new SavedValue(_store.ContentsOf(record), expiresAt, saved);
            _journal.Pair(record, saved);
        }

        return saved!;
    }

    private void RewriteDifferences(KeyspaceImage image, long expiryChange, RestoreOptions options)
    {
        var keys = new HashSet<SavedKey>(_journal.Notes.Keys, SavedKey.Comparer);
        keys.UnionWith(Base!.Entries.KeysDifferingFrom(image.Entries));
        _journal.Stop();
        if (expiryChange != 0)
        {
            KeyDeadlines.Shift(_store, expiryChange);
        }

        var kept = new List<(long Stamp, SavedKey Key, SavedValue Value)>(keys.Count);
        foreach (SavedKey key in keys)
        {
            if (image.Entries.TryPeek(key, out SavedValue? value, out long stamp))
            {
                kept.Add((stamp, key, value));
            }
            else if (Open(key) is { Exists: true } entry)
            {
                _journal.Unpair(entry.Record);
                entry.Delete(KeyEvent.Unannounced);
            }
        }

        kept.Sort((x, y) => x.Stamp.CompareTo(y.Stamp));
        foreach ((long stamp, SavedKey key, SavedValue value) in kept)
        {
            Record record = _store.At(Rewrite(key, value));
            if (options.HasFlag(RestoreOptions.RelativeExpiry))
            {
                // The clock may have been set back to before the key's last use.
                record.LastUsed = _store.Clock;
            }

            if (_store.Policy is LruPolicy<RecordEntries> order)
            {
                order.PlaceAfter(image.Colder(stamp) is { } colder ? Open(colder).Record.Handle : 0, record.Handle);
            }
            else
            {
                _store.Readmit(record);
            }
        }

        if (_store.Policy is not LruPolicy<RecordEntries> && _store.Count <= MaxKeysToRestartPolicy)
        {
            _store.RestartPolicy([.. image.Entries.Select(entry => Open(entry.Key).Record.Handle)]);
        }
    }

    private uint Rewrite(SavedKey key, SavedValue value)
    {
        Entry entry = Open(key);
        if (!entry.Exists || !_journal.Holds(entry.Record, value, _expiryShift))
        {
            if (entry.Exists)
            {
                _journal.Unpair(entry.Record);
            }

            entry.Put(value.Thaw(_store.Blocks), ExpiryHeap.Shifted(value.ExpiresAt, _expiryShift));
            entry.Announce(KeyEvent.Unannounced);
            _journal.Pair(entry.Record, value);
        }

        return entry.Record.Handle;
    }

    private Entry Open(SavedKey key) => keyspace[key.Database].OpenStored(key.Name);
}
