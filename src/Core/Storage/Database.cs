using System.Runtime.CompilerServices;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>One numbered database: what commands read and write keys through.</summary>
/// <remarks>
/// To change a collection, take it with <see cref="Write"/> or <see cref="WriteOrCreate"/>, change it, and call
/// <see cref="Changed"/>. That one call stores it, charges its memory, deletes it if empty and tells every listener.
/// A typed lookup of a key of another kind throws <see cref="WrongKindException"/>.
/// </remarks>
internal sealed class Database
{
    private const int KeysPerScanStep = 1024;

    private readonly RecordStore _store;

    public Database(Keyspace keyspace, int number)
    {
        Keyspace = keyspace;
        Number = number;
        _store = keyspace.Store;
        Table = _store.AddTable(this);
    }

    public Keyspace Keyspace { get; }

    public int Number { get; }

    /// <summary>For the storage engine alone. The server uses the members below.</summary>
    public KeyTable Table { get; set; }

    public int Count => Table.Index.Count;

    /// <inheritdoc cref="KeyTable.ExpiringKeys"/>
    public int ExpiringKeys => Table.ExpiringKeys;

    /// <inheritdoc cref="KeyTable.KeysWithExpiringMembers"/>
    public int KeysWithExpiringMembers => Table.KeysWithExpiringMembers;

    /// <inheritdoc cref="KeyTable.MeanExpiry"/>
    public long MeanExpiry => Table.MeanExpiry;

    public KeyScan AllKeys => new(this, cursor: 0, KeysPerScanStep, toTheEnd: true);

    /// <summary>About <paramref name="count"/> keys from a cursor on.</summary>
    public KeyScan Scan(ulong cursor, int count) => new(this, cursor, count, toTheEnd: false);

    /// <summary>A key chosen about evenly, as it is stored. The database must have one.</summary>
    public Entry OpenRandom() => OpenHandle(Table.Index.PickRandom(Keyspace.Random));

    /// <summary>For the storage engine alone: the key of a record.</summary>
    public Entry OpenHandle(uint handle)
    {
        Record record = _store.At(handle);
        return new Entry(this, record.Key, _store.Hash(record.Key), record);
    }

    /// <summary>Looks a key up, after expiring it or its members if they are due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Entry Open(ReadOnlySpan<byte> key, Access access) => Open(key, Keyspace.Hash(key), access);

    /// <summary>True when the key is stored, even if it is due to expire. It has no effect of any kind.</summary>
    public bool Contains(ReadOnlySpan<byte> key) => OpenStored(key).Exists;

    /// <summary>Looks a key up as it is stored, even if it is due to expire.</summary>
    public Entry OpenStored(ReadOnlySpan<byte> key)
    {
        uint hash = Keyspace.Hash(key);
        return new Entry(this, key, hash, Table.Index.Find(_store.Arena, hash, key));
    }

    /// <summary>The collection to read, or null for a missing key.</summary>
    public T? Read<T>(ReadOnlySpan<byte> key, Access access = Access.Read)
        where T : Value, IValueOfKind
    {
        Entry entry = OpenKind(key, access, T.StoredKind);
        return entry.Exists ? (T?)entry.VisibleCollection() : null;
    }

    /// <summary>The collection to change, or null for a missing key.</summary>
    public T? Write<T>(ReadOnlySpan<byte> key, Access access = Access.Write)
        where T : Value, IValueOfKind
    {
        Entry entry = OpenKind(key, access, T.StoredKind);
        if (!entry.Exists)
        {
            return null;
        }

        Value value = entry.EditCollection();
        Keyspace.Evictor.RequireGrowth(value, isNew: false);
        return (T)value;
    }

    /// <summary>
    /// The collection to change. For a missing key it is empty, and is stored by <see cref="Changed"/>.
    /// </summary>
    public T WriteOrCreate<T>(ReadOnlySpan<byte> key)
        where T : Value, IValueOfKind
    {
        Entry entry = OpenKind(key, Access.Write, T.StoredKind);
        Value value = entry.Exists ? entry.EditCollection() : Keyspace.Lender.Lend(T.StoredKind, default);
        Keyspace.Evictor.RequireGrowth(value, isNew: !entry.Exists);
        return (T)value;
    }

    /// <inheritdoc cref="Keyspace.NewValue"/>
    public T NewValue<T>()
        where T : Value, IValueOfKind => Keyspace.NewValue<T>();

    /// <inheritdoc cref="Entry.Save"/>
    public void Changed(ReadOnlySpan<byte> key, Value value, KeyEvent keyEvent) =>
        OpenStored(key).Save(value, keyEvent);

    /// <summary>
    /// Replaces whatever the key holds with a new collection, with no expiry. An empty one deletes the key.
    /// </summary>
    public void Store(ReadOnlySpan<byte> key, Value value, KeyEvent keyEvent)
    {
        Entry entry = Open(key, Access.Write);
        if (value.IsEmpty)
        {
            entry.Delete(KeyEvent.Del);
        }
        else
        {
            entry.Overwrite(Contents.Of(value), Value.Never, keyEvent);
        }
    }

    /// <inheritdoc cref="Entry.Delete"/>
    public bool Delete(ReadOnlySpan<byte> key) => Open(key, Access.Peek).Delete(KeyEvent.Del);

    private Entry Open(ReadOnlySpan<byte> key, uint hash, Access access)
    {
        Record record = Table.Index.Find(_store.Arena, hash, key);
        if (record.Exists && record.Has(RecordBits.HasTrailer))
        {
            record = Keyspace.Expirer.ExpireIfDue(record, hash);
        }

        if (Keyspace.SamplerFeed is { } feed && access == Access.Read && Keyspace.CountsUses)
        {
            feed.Read(Table, key, hash, record);
        }

        if (record.Exists)
        {
            Keyspace.Stats.Hits += (int)(access & Access.Inspect);
            if ((access & Access.Write) != 0 && Keyspace.CountsUses)
            {
                _store.Use(record);
            }
        }
        else if ((access & Access.Inspect) != 0)
        {
            Keyspace.Stats.Misses++;
            Keyspace.Announce(this, key, KeyEvent.Miss);
        }

        return new Entry(this, key, hash, record);
    }

    private Entry OpenKind(ReadOnlySpan<byte> key, Access access, ValueKind kind)
    {
        Entry entry = Open(key, access);
        return !entry.Exists || entry.Kind == kind ? entry : throw new WrongKindException();
    }
}
