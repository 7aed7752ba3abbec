using System.Runtime.CompilerServices;
using RespLru.Eviction;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>Holds the keyspace within <c>maxmemory</c> and <c>maxkeys</c>.</summary>
/// <remarks>
/// Nothing is evicted while a command, a transaction or a script runs, so none loses a key that it is working on. A
/// write is only checked, and refused if it could not fit. <see cref="Settle"/> then makes room before anyone else
/// runs: it spares the keys just written, and only afterwards lets the newest one join the policy, which so sees the
/// textbook order of evict, then insert. When a limit is cut, writes pay only for their own growth, and the
/// backlog is worked off in slices.
/// </remarks>
internal sealed class Evictor(Keyspace keyspace, RecordStore store)
{
    /// <summary>What the page table, an index and a policy take even for a single key.</summary>
    private const int MinOverheadBytes = 256;

    /// <summary>A key's share of the index, and its tag.</summary>
    private const int BytesBesideRecord = 20;

    /// <summary>What a value in blocks takes besides them: its table, and a second size class's rounding.</summary>
    private const int BlockTableBytes = 256;

    /// <summary>Several times any type's <see cref="Value.BytesPerWord"/>, since pages split as they fill.</summary>
    private const int ReservedBytesPerWord = 128;

    private const int PagesCompactedPerWrite = 4;

    private readonly HashSet<uint> _writtenEarlier = [];
    private readonly List<uint> _spared = [];
    private uint _writtenLast;
    private bool _anyWritten;
    private bool _hasBacklog;
    private long _memoryCeiling = long.MaxValue;
    private long _keyCeiling = long.MaxValue;
    private long _maxMemory = long.MaxValue;
    private long _maxKeys = long.MaxValue;

    public bool HasLimits { get; private set; }

    /// <summary>False while writes that have happened elsewhere are replayed: no limit may refuse those.</summary>
    public bool RefusesWrites { get; set; } = true;

    /// <summary>True while a cut in a limit is still to be worked off by <see cref="EvictSome"/>.</summary>
    public bool HasBacklog => _hasBacklog && !keyspace.IsFrozen;

    /// <summary>True when memory is over the limit and nothing may be evicted.</summary>
    public bool IsOutOfMemory =>
        HasLimits && RefusesWrites && store.UsedMemory > _maxMemory && store.Policy.EvictableCount == 0;

    /// <summary>The size of the running command's request; zeros for a command that adds nothing.</summary>
    public (int Bytes, int Words) Incoming { get; set; }

    /// <summary>A generous bound on the memory that the running command needs.</summary>
    public long MostGrowth => (4L * Incoming.Bytes) + ((long)ReservedBytesPerWord * Incoming.Words);

    /// <summary>The most that one key of these lengths can add to the memory in use.</summary>
    public static long Footprint(int keyLength, long payloadLength) =>
        payloadLength > Contents.MaxInlineStringBytes
            ? Footprint(keyLength, Contents.HandleBytes) + SizeClasses.RoundUp(payloadLength) + BlockTableBytes
            : SizeClasses.RoundUp(Record.Size(0, keyLength, payloadLength, hasTrailer: true)) + BytesBesideRecord;

    /// <summary>Sets the limits, where 0 means none.</summary>
    public void SetLimits(long maxMemory, long maxKeys)
    {
        _maxMemory = maxMemory > 0 ? maxMemory : long.MaxValue;
        _maxKeys = maxKeys > 0 ? maxKeys : long.MaxValue;
        HasLimits = maxMemory > 0 || maxKeys > 0;
        Reassess();
    }

    /// <summary>
    /// Treats whatever is now over the limits as backlog: after a cut, a change of policy, or a load.
    /// </summary>
    public void Reassess() => SetBacklog(IsOver(_maxMemory, _maxKeys));

    /// <summary>Refuses a write whose keys could not all be held, whatever was evicted.</summary>
    /// <param name="keys">The keys that it writes.</param>
    /// <param name="newKeys">Those of them that do not exist yet.</param>
    /// <param name="bytes">The memory that they will take.</param>
    public void Require(int keys, int newKeys, long bytes)
    {
        if (!RefusesWrites)
        {
            return;
        }

        // What runs although memory is already exhausted is a script that has been allowed to finish.
        if ((bytes > _maxMemory - MinOverheadBytes && !IsOutOfMemory)
            || keys > _maxKeys
            || (newKeys > 0 && store.Count + newKeys > _maxKeys
                && store.Count + newKeys - store.Policy.EvictableCount > _maxKeys))
        {
            throw new NoRoomException();
        }
    }

    /// <summary>
    /// Refuses a command that could grow a collection past the whole limit. An existing one is changed in place, so
    /// this must go by an estimate. A new one is measured when it is stored.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RequireGrowth(Value collection, bool isNew)
    {
        if (HasLimits && (Incoming.Words > 0 || isNew))
        {
            long perWord = isNew ? 0 : collection.BytesPerWord;
            Require(1, isNew ? 1 : 0, collection.MemoryUsage + Incoming.Bytes + (Incoming.Words * perWord));
        }
    }

    /// <summary>Remembers a key to spare. Its hash stands for it, since its handle can change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteWritten(Record record, uint hash)
    {
        if (HasLimits)
        {
            uint identity = RecordEntries.Combine(hash, record.TableId);
            if (_anyWritten && identity != _writtenLast)
            {
                _writtenEarlier.Add(_writtenLast);
            }

            _writtenLast = identity;
            _anyWritten = true;
        }
    }

    /// <summary>Makes room for what was written since the last call. No record may be in use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Settle()
    {
        if (_anyWritten)
        {
            SettleWrites();
        }
    }

    /// <summary>Evicts up to <paramref name="limit"/> keys of the backlog.</summary>
    public void EvictSome(int limit)
    {
        if (!HasBacklog || keyspace.Expirer.HasDue)
        {
            return;
        }

        for (; limit > 0 && IsOver(_maxMemory, _maxKeys) && store.Policy.Victim() is var victim and not 0; limit--)
        {
            Record record = store.At(victim);
            Evict(record, store.Hash(record.Key));
        }

        SetBacklog(limit == 0 && IsOver(_maxMemory, _maxKeys));
    }

    private void SetBacklog(bool hasBacklog)
    {
        _hasBacklog = hasBacklog;
        _memoryCeiling = hasBacklog ? Math.Max(_maxMemory, store.UsedMemory) : _maxMemory;
        _keyCeiling = hasBacklog ? Math.Max(_maxKeys, store.Count) : _maxKeys;
    }

    private void SettleWrites()
    {
        // A dead key goes before any live one.
        while (keyspace.Expirer.HasDue && IsOver(_memoryCeiling, _keyCeiling))
        {
            if (!keyspace.Expirer.ExpireSome(1))
            {
                break;
            }
        }

        if (!keyspace.IsFrozen && IsOver(_memoryCeiling, _keyCeiling))
        {
            uint newcomer = store.TakeNewcomer();
            EvictOthers();
            Readmit(newcomer);
            EvictEarlierWrites();
            store.Compact(PagesCompactedPerWrite);
        }

        _anyWritten = false;
        if (_writtenEarlier.Count > 0)
        {
            _writtenEarlier.Clear();
            _writtenEarlier.TrimExcess(Math.Min(_writtenEarlier.Capacity, 64));
        }
    }

    private void EvictOthers()
    {
        EvictionPolicy policy = store.Policy;
        do
        {
            uint victim = policy.Victim();
            if (victim == 0)
            {
                return;
            }

            Record record = store.At(victim);
            uint hash = store.Hash(record.Key);
            uint identity = RecordEntries.Combine(hash, record.TableId);
            if (identity == _writtenLast || _writtenEarlier.Contains(identity))
            {
                policy.Remove(victim);
                _spared.Add(victim);
            }
            else
            {
                Evict(record, hash);
            }
        }
        while (IsOver(_memoryCeiling, _keyCeiling));
    }

    private void Readmit(uint newcomer)
    {
        EvictionPolicy policy = store.Policy;
        var entries = new RecordEntries(store.Arena, store);
        foreach (uint handle in _spared)
        {
            policy.Prepare(entries.Hash(handle));
            policy.Add(handle);
        }

        if (newcomer != 0)
        {
            if (_spared.Count > 0)
            {
                policy.Prepare(entries.Hash(newcomer));
            }

            policy.Add(newcomer);
        }

        _spared.Clear();
    }

    // A transaction or a script can write more than fits. Then only its last write is sure to stay.
    private void EvictEarlierWrites()
    {
        if (_writtenEarlier.Count > 0 && IsOver(_memoryCeiling, _keyCeiling))
        {
            _writtenEarlier.Clear();
            EvictOthers();
            Readmit(0);
        }
    }

    private void Evict(Record record, uint hash)
    {
        keyspace.Stats.CountEviction(store.IdleSeconds(record));
        keyspace.AnnounceChange(store.TableOf(record).Database, record.Key, KeyEvent.Evicted);
        store.Remove(record, hash, evicted: true);
    }

    private bool IsOver(long memory, long keys) => store.Count > keys || store.UsedMemory > memory;
}
