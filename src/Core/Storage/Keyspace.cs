using System.Runtime.CompilerServices;
using RespLru.Eviction;
using RespLru.Hashing;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>All the databases of one server, under one eviction order. One thread uses it.</summary>
internal sealed class Keyspace : IDisposable
{
    private const int FlushBatchKeys = 1024;

    private readonly Database?[] _databases;
    private IKeyListener[] _listeners = [];
    private ArraySegment<byte> _hintedKey;
    private uint _hintedHash;

    /// <param name="databaseCount">How many databases there are. Each costs nothing until it is used.</param>
    /// <param name="seed">
    /// Makes random choices and the order of keys repeatable, and the index's secret guessable.
    /// </param>
    public Keyspace(int databaseCount, int? seed = null)
    {
        _databases = new Database?[databaseCount];
        Random = seed is null ? new Random() : new RepeatableRandom(seed.Value);
        SipHash hasher = seed is null
            ? SipHash.CreateSecret()
            : new((ulong)Random.NextInt64(), (ulong)Random.NextInt64());
        RestartRandom();
        Store = new RecordStore(hasher, Random);
        Lender = new ValueLender(Store);
        Evictor = new Evictor(this, Store);
        Expirer = new Expirer(this, Store);
    }

    /// <summary>For the storage engine alone. The server uses the members below.</summary>
    public RecordStore Store { get; }

    public Evictor Evictor { get; }

    public Expirer Expirer { get; }

    public ValueLender Lender { get; }

    public KeyspaceStats Stats { get; set; } = new();

    /// <summary>Null unless advice on the limits is wanted.</summary>
    public SamplerFeed? SamplerFeed { get; set; }

    /// <summary>The source of every random choice that a client can see.</summary>
    public Random Random { get; }

    /// <summary>The keys in all databases.</summary>
    public int KeyCount => Store.Count;

    /// <inheritdoc cref="RecordStore.UsedMemory"/>
    public long UsedMemory => Store.UsedMemory;

    /// <inheritdoc cref="RecordStore.OverheadBytes"/>
    public long OverheadBytes => Store.OverheadBytes;

    /// <inheritdoc cref="RecordStore.AllocatedBytes"/>
    public long AllocatedBytes => Store.AllocatedBytes;

    /// <inheritdoc cref="PageSource.MappedBytes"/>
    public long MappedBytes => Store.Pages.MappedBytes;

    /// <inheritdoc cref="RecordStore.Clock"/>
    public uint UseClock => Store.Clock;

    /// <inheritdoc cref="BlockStore.HighestFormatLevel"/>
    public int HighestFormatLevel => Store.Blocks.HighestFormatLevel;

    /// <inheritdoc cref="RecordStore.NeedsCompaction"/>
    public bool NeedsCompaction => Store.NeedsCompaction;

    /// <summary>A new policy takes the keys in the old one's order.</summary>
    public MaxMemoryPolicy Policy
    {
        get => Store.PolicyKind;
        set => Store.SetPolicy(value);
    }

    public int DatabaseCount => _databases.Length;

    /// <summary>The databases that have been used, by number.</summary>
    public IEnumerable<Database> Databases => _databases.OfType<Database>();

    /// <summary>The time in Unix milliseconds. It stands still while a command runs.</summary>
    public long Now { get; private set; }

    /// <summary>The latest deadline that has passed.</summary>
    public long ExpiredThrough { get; private set; }

    /// <summary>How many changes have been made, ever.</summary>
    public long ChangeCount { get; private set; }

    /// <summary>Whether listeners hear that a key was overwritten, or changed its type. Few want to.</summary>
    public bool AnnouncesOverwrites { get; set; }

    /// <summary>False while a client that asked for NO-TOUCH runs a command.</summary>
    public bool CountsUses { get; set; } = true;

    /// <summary>While true nothing is evicted, and an expired key looks missing but stays. Thaw it to write.</summary>
    public bool IsFrozen { get; set; }

    public Database this[int number] => _databases[number] ??= new Database(this, number);

    /// <summary>An empty collection for a result or scratch. It ends with the command, unless it is stored.</summary>
    public T NewValue<T>()
        where T : Value, IValueOfKind => (T)Lender.Lend(T.StoredKind, default);

    /// <inheritdoc cref="RecordStore.Compact"/>
    public void Compact(int maxPages) => Store.Compact(maxPages);

    /// <summary>Secures the memory of a command that writes several keys, so that it cannot run out halfway.</summary>
    /// <exception cref="NoRoomException">The system has no memory.</exception>
    public void ReserveForCommand() => Store.Pages.Reserve(Evictor.MostGrowth);

    public void SetTime(long now, long expiredThrough)
    {
        Now = now;
        ExpiredThrough = expiredThrough;
        Store.Clock = (uint)(now / 1000) & Record.ClockMask;
    }

    /// <summary>With a seed, random choices go on as they did from the start.</summary>
    public void RestartRandom() => (Random as RepeatableRandom)?.Restart();

    public bool IsDue(long deadline) => deadline <= ExpiredThrough;

    public void AddListener(IKeyListener listener) => _listeners = [.. _listeners, listener];

    public void RemoveListener(IKeyListener listener) =>
        _listeners = Array.FindAll(_listeners, other => other != listener);

    /// <summary>
    /// Saves hashing again a key that was hashed for prefetching. It holds until <see cref="EndCommand"/>.
    /// </summary>
    public void Hint(ArraySegment<byte> key, uint hash)
    {
        _hintedKey = key;
        _hintedHash = hash;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Hash(ReadOnlySpan<byte> key) =>
        !key.IsEmpty && key == _hintedKey.AsSpan() ? _hintedHash : Store.Hash(key);

    /// <summary>Ends the life of every <see cref="Value"/> and <see cref="Entry"/> handed out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndCommand()
    {
        _hintedKey = default;
        if (Lender.HasLoans)
        {
            Lender.TakeBack();
        }

        if (Store.Blocks.NeedsSweep)
        {
            Store.Blocks.Sweep();
        }
    }

    /// <summary>The one place through which every change to a key is made known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AnnounceChange(Database database, ReadOnlySpan<byte> key, KeyEvent keyEvent)
    {
        ChangeCount++;
        Announce(database, key, keyEvent);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Announce(Database database, ReadOnlySpan<byte> key, KeyEvent keyEvent)
    {
        foreach (IKeyListener listener in _listeners)
        {
            listener.OnKeyEvent(database, key, keyEvent);
        }
    }

    /// <inheritdoc cref="IKeyListener.OnFlushing"/>
    public void AnnounceFlush(Database? database)
    {
        SamplerFeed?.Sampler.Flush(database?.Table.Id);
        foreach (IKeyListener listener in _listeners)
        {
            listener.OnFlushing(database);
        }
    }

    /// <summary>Empties one database, or all when null.</summary>
    public void Flush(Database? database)
    {
        AnnounceFlush(database);
        ChangeCount += database?.Count ?? Store.Count;
        if (database is null || database.Count == Store.Count)
        {
            Store.Clear();
            return;
        }

        var handles = new List<uint>();
        for (ulong cursor = 0; database.Count > 0; handles.Clear())
        {
            cursor = database.Table.Index.Scan(cursor, FlushBatchKeys, handles);
            foreach (uint handle in handles)
            {
                Record record = Store.At(handle);
                Store.Remove(record, Store.Hash(record.Key));
            }
        }
    }

    public void Swap(Database first, Database second)
    {
        foreach (IKeyListener listener in _listeners)
        {
            listener.OnSwapping(first, second);
        }

        Store.AnnounceUpheaval();
        (first.Table, second.Table) = (second.Table, first.Table);
        first.Table.Database = first;
        second.Table.Database = second;
        ChangeCount++;
    }

    public void Dispose() => Store.Dispose();
}
