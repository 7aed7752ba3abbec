using RespLru.Persistence.Format;
using RespLru.Storage;
using RespLru.Values;
using RespLru.Walks;

namespace RespLru.Persistence;

/// <summary>Writes the keyspace as it was at one moment, a slice at a time, while commands go on changing it.</summary>
/// <remarks>
/// Its <see cref="KeyspaceWalk"/> goes from cold to hot, and loading adds keys in the file's order, so recency
/// survives. A key that is being changed is among the hottest, so its old form is held back for the end of the file. A
/// large value is written in parts across slices, and as nothing may come between those, small keys are held back then
/// too. When too much is held, they are written where the walk stands, which costs only their place in the order.
/// </remarks>
internal sealed class SnapshotCapture : IWalkListener
{
    private const int MaxHeldBytes = 32 << 20;

    private readonly ISnapshotSink _sink;
    private readonly KeyspaceWalk? _walk;
    private readonly RdbFileWriter _file;

    // Large keys that go next. One that has left the keyspace takes memory until it is written.
    private readonly Queue<FrozenKey> _waiting = new();

    // For the end of the file, in order: the bytes of small keys, and large keys.
    private readonly Queue<HeldItem> _heldBack = new();
    private readonly RdbFileWriter _held;

    // The large key that is being written, and the rest of it.
    private FrozenKey? _current;
    private IEnumerator<int>? _parts;

    /// <summary>Starts at this moment, which must not be in the middle of a change.</summary>
    public SnapshotCapture(SnapshotData data, ISnapshotSink sink, bool includeKeys = true)
    {
        _sink = sink;
        bool compress = data.Settings.RdbCompression;
        _file = new RdbFileWriter(new RdbOutput(sink.Write, compress));
        _held = new RdbFileWriter(new RdbOutput(chunk => _heldBack.Enqueue(new(chunk.ToArray(), null)), compress));

        Database[] databases = [.. data.Keyspace.Databases.Where(database => includeKeys && database.Count > 0)];
        bool hasFieldExpiry = databases.Any(database => database.KeysWithExpiringMembers > 0);
        int version = Rdb.VersionFor(includeKeys ? data.Keyspace.HighestFormatLevel : 0);
        _file.WriteHeader(Math.Max(version, hasFieldExpiry ? Rdb.FieldExpiryVersion : 0), data.Keyspace.Now / 1000);
        _file.WriteAnnotations(data.Annotations());
        RdbFileWriter.WriteLibraries(_file.Output, data.Functions.Sources);
        Array.ForEach(databases, _file.WriteSizeHint);
        _walk = includeKeys ? new KeyspaceWalk(data.Keyspace, this) : null;
    }

    /// <summary>True once the sink has been completed or abandoned.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>Writes about so many bytes of the keyspace.</summary>
    public void Advance(long bytes)
    {
        try
        {
            while (bytes > 0 && !HasEnded)
            {
                bytes -= Step();
            }
        }
        catch (Exception error)
        {
            Abandon(error);
        }
    }

    public void Finish() => Advance(long.MaxValue);

    public void Abandon(Exception cause)
    {
        if (!HasEnded)
        {
            End();
            _sink.Abandon(cause);
        }
    }

    void IWalkListener.OnKey(
        ReadOnlySpan<byte> name, in KeyFacts facts, ReadOnlySpan<byte> text, Value? collection, WalkCause cause)
    {
        bool holdBack = (cause == WalkCause.Changing || _parts is not null) && _held.Output.Length < MaxHeldBytes;
        while (!holdBack && _parts is not null)
        {
            WritePart();
        }

        (holdBack ? _held : _file).WriteKey(name, facts, text, collection);
    }

    void IWalkListener.OnLargeKey(FrozenKey key, WalkCause cause)
    {
        if (cause == WalkCause.Changing)
        {
            _held.Output.Flush();
            _held.ForgetDatabase();
            _heldBack.Enqueue(new(null, key));
        }
        else
        {
            _waiting.Enqueue(key);
        }
    }

    void IWalkListener.OnUpheaval() => Finish();

    void IWalkListener.OnFailure(Exception cause) => Abandon(cause);

    /// <summary>Does the next piece of work, and returns about how many bytes it covered.</summary>
    private long Step()
    {
        if (_sink.IsBroken)
        {
            End();
            return 0;
        }

        if (_parts is not null)
        {
            return WritePart();
        }

        if (_waiting.TryDequeue(out FrozenKey? key))
        {
            return Begin(key);
        }

        if (_walk is { HasMore: true })
        {
            return _walk.Step();
        }

        _held.Output.Flush();
        if (_heldBack.TryDequeue(out HeldItem? held))
        {
            _file.ForgetDatabase();
            _file.Output.Raw(held.Bytes);
            return held.Bytes?.Length ?? Begin(held.Key!);
        }

        _file.Output.Code(RdbCode.End);
        _file.Output.Flush();
        End();
        _sink.Complete();
        return 0;
    }

    private int Begin(FrozenKey key)
    {
        _current = key;
        _parts = _file.WriteInParts(key).GetEnumerator();
        return key.Name.Length;
    }

    private int WritePart()
    {
        if (_parts!.MoveNext())
        {
            return _parts.Current;
        }

        _current!.Dispose();
        (_current, _parts) = (null, null);
        return 0;
    }

    private void End()
    {
        HasEnded = true;
        _walk?.Dispose();
        foreach (FrozenKey? key in _heldBack.Select(held => held.Key).Concat(_waiting).Append(_current))
        {
            key?.Dispose();
        }

        _heldBack.Clear();
        _waiting.Clear();
    }

    // A class, so that its queue is precompiled.
    private sealed record HeldItem(byte[]? Bytes, FrozenKey? Key);
}
