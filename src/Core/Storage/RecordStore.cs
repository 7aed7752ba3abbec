using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RespLru.Eviction;
using RespLru.Hashing;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>
/// Keeps the arena, the indexes, the eviction order and the expiry heap in agreement as records come, change, move
/// and go. It knows nothing of limits, events or the time: <see cref="Entry"/> and <see cref="Evictor"/> do.
/// </summary>
internal sealed class RecordStore : IDisposable
{
    /// <summary>About how many pages one slice of freeing covers.</summary>
    private const int PagesPerSweep = 16;

    private readonly List<KeyTable> _tables = [];
    private readonly SipHash _hasher;
    private readonly Random _random;
    private readonly Action<uint, uint> _followCompaction;
    private readonly ValueViews _views;

    // The segments of every index. They are few, and are never compacted.
    private readonly Arena _indexes;
    private RecordWatcher[] _watchers = [];
    private EvictionPolicy _policy;
    private bool _countsReads = true;

    // The newest record joins the policy only when room has been made, or when the policy is next needed.
    private uint _newcomer;

    public RecordStore(SipHash hasher, Random random)
    {
        _hasher = hasher;
        _random = random;
        _followCompaction = (from, to) => Follow(from, At(to), Hash(At(to).Key));
        Arena = new Arena(Pages);
        _indexes = new Arena(Pages);
        Blocks = new BlockStore(Pages);
        _views = new ValueViews(this);
        Deadlines = new ExpiryHeap(Arena);
        _policy = NewPolicy(PolicyKind);
    }

    public PageSource Pages { get; } = new();

    /// <summary>The records. Their notes are the policy's tags, if it uses any.</summary>
    public Arena Arena { get; }

    /// <summary>The values too large to live inside their records.</summary>
    public BlockStore Blocks { get; }

    /// <summary>True when <see cref="Compact"/> has memory to give back.</summary>
    public bool NeedsCompaction => Arena.IsFragmented || Blocks.NeedsSweep || Blocks.IsFragmented;

    public ExpiryHeap Deadlines { get; }

    public IReadOnlyList<KeyTable> Tables => _tables;

    public MaxMemoryPolicy PolicyKind { get; private set; } = MaxMemoryPolicy.AllKeysLru;

    /// <summary>True when the policy must hear of each change, through <see cref="AfterChange"/>.</summary>
    public bool PolicyFollowsChanges { get; private set; }

    /// <summary>The eviction order, with every record in it.</summary>
    public EvictionPolicy Policy
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            AdmitNewcomer();
            return _policy;
        }
    }

    /// <summary>The records in all databases.</summary>
    public int Count { get; private set; }

    /// <summary>The last-use clock that records are stamped with.</summary>
    public uint Clock { get; set; }

    /// <summary>The bytes that count toward <c>maxmemory</c>.</summary>
    public long UsedMemory => Arena.UsedBytes + Blocks.HeldBytes + OverheadBytes;

    /// <summary>The bytes of all the arenas' slots in use, whether or not they count.</summary>
    public long AllocatedBytes => Arena.UsedBytes + Blocks.UsedBytes + _indexes.UsedBytes;

    /// <summary>The part of <see cref="UsedMemory"/> that finds and orders the data.</summary>
    public long OverheadBytes => Arena.TableBytes + _indexes.UsedBytes + Deadlines.MemoryUsage + _policy.MemoryUsage;

    public uint Hash(ReadOnlySpan<byte> key) => (uint)_hasher.Hash(key);

    public Record At(uint handle) => new(Arena, handle);

    public KeyTable TableOf(Record record) => _tables[record.TableId];

    /// <summary>The record's slot, tag and blocks.</summary>
    public long SizeOf(Record record) => Arena.BytesOf(record.Handle) + BlocksOf(record).Bytes;

    /// <summary>The blocks of the record's value, or none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ValueBlocks BlocksOf(Record record) =>
        record.Has(RecordBits.InBlocks) ? Blocks.At(MemoryMarshal.Read<uint>(record.Payload)) : default;

    public long IdleSeconds(Record record) => (Clock - record.LastUsed) & Record.ClockMask;

    /// <summary>The bytes of a record that holds a string.</summary>
    public ReadOnlySpan<byte> TextOf(Record record) =>
        record.HoldsText ? record.Payload : BlocksOf(record).Read(BlockId.Root);

    public Contents ContentsOf(Record record)
    {
        ValueBlocks blocks = BlocksOf(record);
        long memberExpiry = record.Has(RecordBits.HasTrailer) && record.Trailer.HasExpiringMembers
            ? _views.Of(record).NextMemberExpiry
            : Value.Never;
        return new Contents(record.Form, blocks.Exists ? default : record.Payload, blocks, memberExpiry);
    }

    public KeyTable AddTable(Database database)
    {
        _tables.Add(new KeyTable(_tables.Count, database, new KeyIndex(_indexes)));
        return _tables[^1];
    }

    public void AddWatcher(RecordWatcher watcher) => _watchers = [.. _watchers, watcher];

    public void RemoveWatcher(RecordWatcher watcher) => _watchers = Array.FindAll(_watchers, other => other != watcher);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AdmitNewcomer()
    {
        if (_newcomer != 0)
        {
            _policy.Add(TakeNewcomer());
        }
    }

    /// <summary>Takes the record that has yet to join the policy, or 0. The caller must add it.</summary>
    public uint TakeNewcomer()
    {
        uint handle = _newcomer;
        _newcomer = 0;
        return handle;
    }

    /// <summary>Adds a string record whose payload is yet to be written.</summary>
    public Record Insert(KeyTable table, uint hash, ReadOnlySpan<byte> key, int payloadLength, bool roomForTrailer)
    {
        // Whatever the system can refuse comes before the first change.
        table.Index.MakeRoom(hash);
        if (roomForTrailer)
        {
            Deadlines.MakeRoom();
        }

        long size = Record.Size(table.Id, key.Length, payloadLength, roomForTrailer);
        Record record = At(Arena.Allocate(SizeClasses.Of(size)));
        record.Initialize(table.Id, key, payloadLength, Clock);
        table.Index.Add(hash, record.Handle);
        Count++;
        Policy.Prepare(RecordEntries.Combine(hash, table.Id));
        _newcomer = record.Handle;
        foreach (RecordWatcher watcher in _watchers)
        {
            watcher.Added(record);
        }

        return record;
    }

    /// <summary>Records that a command has looked the record up, to read or to write it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Use(Record record)
    {
        if (_countsReads)
        {
            BeforeReorder(record);
            record.LastUsed = Clock;
            Policy.Use(record.Handle);
        }
    }

    /// <summary>Lets a policy that goes by size, or by the time of the last change, place the record anew.</summary>
    public void AfterChange(Record record)
    {
        BeforeReorder(record);
        record.LastUsed = _countsReads ? record.LastUsed : Clock;
        if (record.Handle == _newcomer)
        {
            // It is placed when it joins the policy.
            return;
        }

        if (_countsReads)
        {
            Policy.SizeChanged(record.Handle);
        }
        else
        {
            Policy.Use(record.Handle);
        }
    }

    /// <summary>Must come before any change to a record or to its blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeforeChange(Record record)
    {
        foreach (RecordWatcher watcher in _watchers)
        {
            watcher.BeforeChange(record);
        }
    }

    /// <summary>Replaces a record's contents and expiry, and returns it, perhaps moved.</summary>
    public Record Write(Record record, uint hash, in Contents contents, long expiresAt)
    {
        uint oldBlocks = BlocksOf(record).Handle;

        // Room first: if there is none, the old value must still be whole.
        Record spare = SlotFor(record, contents.PayloadLength, Math.Min(expiresAt, contents.NextMemberExpiry));
        record = Reshape(record, spare, hash, contents.PayloadLength, 0, expiresAt, contents.NextMemberExpiry);
        record.SetForm(contents.Form);
        if (contents.Blocks.Exists)
        {
            MemoryMarshal.Write(record.Payload, contents.Blocks.Handle);
            Blocks.Hold(contents.Blocks.Handle);
        }
        else
        {
            contents.Bytes.CopyTo(record.Payload);
        }

        if (oldBlocks != 0)
        {
            Blocks.Release(oldBlocks);
        }

        return record;
    }

    /// <summary>
    /// Changes a record's payload length or expiry, keeps its payload, and returns it, perhaps moved.
    /// </summary>
    public Record Resize(Record record, uint hash, int payloadLength, long expiresAt)
    {
        long memberExpiry = ContentsOf(record).NextMemberExpiry;
        Record spare = SlotFor(record, payloadLength, Math.Min(expiresAt, memberExpiry));
        return Reshape(record, spare, hash, payloadLength, record.Payload.Length, expiresAt, memberExpiry);
    }

    public void Remove(Record record, uint hash, bool evicted = false)
    {
        foreach (RecordWatcher watcher in _watchers)
        {
            watcher.BeforeRemove(record);
        }

        if (evicted)
        {
            Policy.Evict(record.Handle);
        }
        else
        {
            Policy.Remove(record.Handle);
        }

        KeyTable table = TableOf(record);
        if (record.Has(RecordBits.HasTrailer))
        {
            table.Tally(record.Trailer, -1);
            Deadlines.Remove(record);
        }

        table.Index.Remove(hash, record.Handle);
        if (record.Has(RecordBits.InBlocks))
        {
            Blocks.Release(BlocksOf(record).Handle);
        }

        Arena.Free(record.Handle);
        Count--;
    }

    /// <summary>Switches policy. The new one takes the records in the old one's order.</summary>
    public void SetPolicy(MaxMemoryPolicy kind)
    {
        if (kind == PolicyKind)
        {
            return;
        }

        EvictionPolicy old = Policy;
        var order = new List<uint>(Count);
        for (uint handle = old.Coldest; handle != 0; handle = old.Warmer(handle))
        {
            order.Add(handle);
        }

        // A watcher may still read the old policy's tags.
        AnnounceUpheaval();
        Arena.ResizeNotes(kind.UsesTags() ? sizeof(uint) : 0);
        PolicyKind = kind;
        _countsReads = kind.CountsReads();
        PolicyFollowsChanges = !_countsReads || kind == MaxMemoryPolicy.AllKeysGdsf;
        RestartPolicy(order);
    }

    /// <summary>Makes the policy forget all that it has learnt, and gives it every record in this order.</summary>
    public void RestartPolicy(List<uint> order)
    {
        AnnounceUpheaval();
        (_policy, _newcomer) = (NewPolicy(PolicyKind), 0);
        var entries = new RecordEntries(Arena, this);
        foreach (uint handle in order)
        {
            _policy.Prepare(entries.Hash(handle));
            _policy.Add(handle);
        }
    }

    /// <summary>Has the policy take a record as if it had just been stored.</summary>
    public void Readmit(Record record)
    {
        BeforeReorder(record);
        Policy.Remove(record.Handle);
        _policy.Prepare(new RecordEntries(Arena, this).Hash(record.Handle));
        _policy.Add(record.Handle);
    }

    /// <summary>
    /// Frees a slice of the values that have gone, and up to <paramref name="maxPages"/> sparse pages each of records
    /// and of blocks. No record or value may be in use, since any may move.
    /// </summary>
    public void Compact(int maxPages)
    {
        AdmitNewcomer();
        for (int i = 0; i < maxPages && Arena.IsFragmented; i++)
        {
            Arena.Evacuate(_followCompaction);
        }

        for (int i = 0; i < Math.Max(1, maxPages / PagesPerSweep) && Blocks.NeedsSweep; i++)
        {
            Blocks.Sweep();
        }

        // While values are still being freed, their pages would be moved for nothing.
        for (int i = 0; i < maxPages && Blocks.IsFragmented && !Blocks.NeedsSweep; i++)
        {
            Blocks.Compact();
        }
    }

    public void AnnounceUpheaval()
    {
        foreach (RecordWatcher watcher in _watchers)
        {
            watcher.BeforeUpheaval();
        }
    }

    /// <summary>Drops every record, a page at a time.</summary>
    public void Clear()
    {
        AnnounceUpheaval();
        _tables.ForEach(table => table.Clear());
        Deadlines.Dispose();
        _indexes.Clear();
        Arena.Clear();
        Blocks.Clear();
        _policy = NewPolicy(PolicyKind);
        _newcomer = 0;
        Count = 0;
    }

    public void Dispose()
    {
        _watchers = [];
        Clear();
        _indexes.Dispose();
        Arena.Dispose();
        Blocks.Dispose();
        Pages.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void BeforeReorder(Record record)
    {
        foreach (RecordWatcher watcher in _watchers)
        {
            watcher.BeforeUse(record);
        }
    }

    private EvictionPolicy NewPolicy(MaxMemoryPolicy kind) =>
        EvictionPolicies.Create(kind, new RecordEntries(Arena, this), _random);

    /// <summary>A new slot for the record at its new size, or none when its own still suits it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Record SlotFor(Record record, int payloadLength, long due)
    {
        if (due != Value.Never)
        {
            Deadlines.MakeRoom();
        }

        int sizeClass =
            SizeClasses.Of(Record.Size(record.TableId, record.Key.Length, payloadLength, due != Value.Never));
        if (sizeClass == Arena.SizeClassOf(record.Handle) && record.KeepsHeaderFor(payloadLength))
        {
            return default;
        }

        // Links are copied with the record, so they must be final.
        AdmitNewcomer();
        return At(Arena.Allocate(sizeClass));
    }

    private Record Reshape(
        Record record, Record spare, uint hash, int payloadLength, int keepBytes, long expiresAt, long memberExpiry)
    {
        long due = Math.Min(expiresAt, memberExpiry);
        bool hadTrailer = record.Has(RecordBits.HasTrailer);
        RecordTrailer old = hadTrailer ? record.Trailer : new RecordTrailer { ExpiresAt = Value.Never };
        if (hadTrailer)
        {
            TableOf(record).Tally(old, -1);
            if (due == Value.Never)
            {
                Deadlines.Remove(record);
            }
        }

        Record target = spare.Exists ? spare : record;
        if (spare.Exists)
        {
            record.CopyTo(spare, payloadLength, Math.Min(keepBytes, payloadLength));
        }
        else
        {
            record.SetPayloadLength(payloadLength);
        }

        target.Set(RecordBits.HasTrailer, due != Value.Never);
        if (due != Value.Never)
        {
            target.Trailer = old with { ExpiresAt = expiresAt, HasExpiringMembers = memberExpiry != Value.Never };
            TableOf(target).Tally(target.Trailer, 1);
            if (hadTrailer)
            {
                Deadlines.Update(target, due);
            }
            else
            {
                Deadlines.Add(target, due);
            }
        }

        if (spare.Exists)
        {
            Follow(record.Handle, spare, hash);
            Arena.Free(record.Handle);
        }

        if (expiresAt != old.ExpiresAt && target.Handle != _newcomer)
        {
            _policy.ExpiryChanged(target.Handle);
        }

        return target;
    }

    private void Follow(uint from, Record to, uint hash)
    {
        TableOf(to).Index.Replace(hash, from, to.Handle);
        if (Arena.NoteBytes > 0)
        {
            Arena.NoteOf<uint>(to.Handle) = Arena.NoteOf<uint>(from);
        }

        _policy.Move(from, to.Handle);
        if (to.Has(RecordBits.HasTrailer))
        {
            Deadlines.Move(to);
        }

        foreach (RecordWatcher watcher in _watchers)
        {
            watcher.Moved(from, to.Handle);
        }
    }
}
