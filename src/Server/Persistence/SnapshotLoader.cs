using RespLru.Engine;
using RespLru.Eviction;
using RespLru.Persistence.Format;
using RespLru.Scripting;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Persistence;

/// <summary>What became of a file's keys.</summary>
/// <param name="Loaded">Those that were live.</param>
/// <param name="Expired">Those whose time had passed.</param>
internal readonly record struct LoadCounts(long Loaded, long Expired);

/// <summary>Loads a snapshot file into an empty keyspace.</summary>
/// <remarks>
/// Room is made after each key, so a file larger than the limits never takes more than they allow, and since our own
/// files run from cold to hot, it is the hottest keys that stay.
/// </remarks>
/// <param name="data">What it loads into.</param>
/// <param name="path">What messages call the file.</param>
/// <param name="open">Opens the file.</param>
internal sealed class SnapshotLoader(SnapshotData data, string path, Func<Stream> open)
{
    private readonly Keyspace _keyspace = data.Keyspace;
    private long _loaded;
    private long _expired;

    /// <summary>Is called after each key, when no value is on loan, so that a long load can answer clients.</summary>
    public Action? BetweenKeys { get; init; }

    /// <summary>True for the first file of an append-only log, in which more may follow the snapshot.</summary>
    public bool IsFollowedByCommands { get; init; }

    /// <summary>Where the snapshot ends, once it has been read.</summary>
    public long EndOffset { get; private set; }

    /// <summary>The sources of the file's function libraries, once it has been read.</summary>
    public IReadOnlyList<byte[]> Libraries { get; private set; } = [];

    /// <summary>The file's notes about replication, once it has been read.</summary>
    public IReadOnlyDictionary<string, string> Annotations { get; private set; } = new Dictionary<string, string>();

    public static SnapshotLoader OfFile(SnapshotData data, string path) => new(data, path, () => new FileStream(
        path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0,
        FileOptions.SequentialScan));

    /// <summary>Reads the whole file and keeps nothing.</summary>
    /// <exception cref="IOException">It cannot be read.</exception>
    public void Verify() => Read(store: false);

    /// <exception cref="IOException">It cannot be read. Some of its keys may have been loaded.</exception>
    public LoadCounts Load()
    {
        Read(store: true);
        _keyspace.Evictor.Reassess();
        if (_loaded > _keyspace.KeyCount)
        {
            data.Log.KeysDidNotFit(_loaded - _keyspace.KeyCount, path);
        }

        return new LoadCounts(_loaded, _expired);
    }

    private void Read(bool store)
    {
        RdbInput? input = null;
        try
        {
            using Stream file = open();
            input = new RdbInput(file);
            Read(input, store);
        }
        catch (Exception error) when (error is RdbException or IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"Cannot load {path}{(input is null ? "" : $" at offset {input.Offset}")}: {error.Message}", error);
        }
        catch (Exception error) when (error is OutOfMemoryException or NoRoomException)
        {
            throw new IOException($"Cannot load {path} at offset {input?.Offset}: there is not enough memory", error);
        }
    }

    private void Read(RdbInput input, bool store)
    {
        ValueReader values = new(input, _keyspace);
        var reader = new RdbFileReader(input, values);
        reader.ReadHeader();
        while (reader.TryReadKey(out StoredKey key))
        {
            if (reader.Database >= (ulong)_keyspace.DatabaseCount)
            {
                throw new RdbException($"it has keys in database {reader.Database}, "
                    + (data.Settings.Cluster.IsEnabled
                        ? "and cluster mode has only database 0"
                        : $"and the databases directive is {_keyspace.DatabaseCount}"));
            }

            if (store)
            {
                Store(_keyspace[(int)reader.Database], key);
            }

            _keyspace.EndCommand();
            BetweenKeys?.Invoke();
        }

        (Libraries, Annotations, EndOffset) = (reader.Libraries, reader.Annotations, input.Offset);
        if (store)
        {
            LoadLibraries(reader.Libraries);
            if (values.Streams.MiscountedStreams > 0)
            {
                data.Log.StreamsMiscounted(values.Streams.MiscountedStreams, path);
            }

            if (input.Remaining > 0 && !IsFollowedByCommands)
            {
                data.Log.TrailingBytesIgnored(input.Remaining, path);
            }
        }
    }

    private void Store(Database database, in StoredKey key)
    {
        // Old versions of Redis could leave an empty collection in a file.
        Value? collection = key.Collection;
        if (collection is { IsEmpty: true })
        {
            return;
        }

        if (collection is not null && HasExpired(collection.NextMemberExpiry))
        {
            collection.ExpireMembers(_keyspace.ExpiredThrough, int.MaxValue);
        }

        if (HasExpired(key.ExpiresAt) || collection is { IsEmpty: true })
        {
            _expired++;
            return;
        }

        Entry entry = database.OpenStored(key.Key);
        RdbException.Require(!entry.Exists, "a database has a key twice");
        entry.Put(collection is null ? Contents.OfString(key.Text) : Contents.Of(collection), key.ExpiresAt);
        _loaded++;
        if (WouldEvictAllAndStillNotFit(entry))
        {
            entry.Discard();
            return;
        }

        entry.RestoreUsage(key.IdleSeconds, key.Frequency);
        _keyspace.Evictor.Settle();
    }

    // A replica keeps what is due, since the commands that follow the snapshot may still need it.
    private bool HasExpired(long deadline) => _keyspace.IsDue(deadline) && !_keyspace.Expirer.OnlyHides;

    private bool WouldEvictAllAndStillNotFit(in Entry entry) =>
        _keyspace.Evictor.HasLimits && data.Settings.MaxMemory > 0 && entry.MemoryUsage > data.Settings.MaxMemory
        && _keyspace.Policy switch
        {
            MaxMemoryPolicy.NoEviction => false,
            var policy => !policy.IsVolatile() || entry.ExpiresAt != Value.Never,
        };

    // Last, so that no Lua runs from a file whose checksum is wrong.
    private void LoadLibraries(List<byte[]> sources)
    {
        try
        {
            data.Functions.Load(sources, LibraryPolicy.Flush, isTimed: false);
        }
        catch (CommandException error)
        {
            throw new RdbException($"a function library does not load ({error.Message.ReplaceLineEndings(" ")})");
        }
    }
}
