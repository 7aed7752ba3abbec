using RespLru.Eviction;
using RespLru.Persistence.Format;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Persistence;

/// <summary>Writes the keyspace as it was at one moment, a slice at a time, while commands go on changing it.</summary>
/// <remarks>
/// <para>
/// Every record of that moment is written exactly once: when the walk reaches it, or just before it is changed or
/// removed, whichever is first. Newer records count as written from the start.
/// </para>
/// <para>
/// The walk goes from cold to hot, and loading adds keys in the file's order, so recency survives. A record that is
/// being changed is among the hottest, so its old form is held back for the end of the file. A large value is written
/// in parts across slices, and as nothing may come between those, other records are held back then too. When too much
/// is held, records are written where the walk stands, which costs only their place in the order.
/// </para>
/// </remarks>
internal sealed class SnapshotCapture : RecordWatcher
{
    private const int MaxHeldBytes = 32 << 20;

    /// <summary>What passing a record that is already written counts for in a slice.</summary>
    private const int SkipCostBytes = 32;

    private readonly RecordStore _store;
    private readonly EvictionPolicy _policy;
    private readonly ISnapshotSink _sink;
    private readonly RecordWalk _walk;
    private readonly HandleSet _written = new();
    private readonly Queue<byte[]> _heldChunks = new();
    private readonly RdbFileWriter _file;
    private readonly RdbFileWriter _held;
    private int _unwritten;

    // The rest of the large value that is being written, and its record.
    private IEnumerator<int>? _parts;
    private uint _partsHandle;

    /// <summary>Starts at this moment, which must not be in the middle of a change.</summary>
    public SnapshotCapture(SnapshotData data, ISnapshotSink sink, bool includeKeys = true)
    {
        _store = data.Keyspace.Store;
        _policy = _store.Policy;
        _sink = sink;
        _walk = new RecordWalk(_store);
        _unwritten = includeKeys ? _store.Count : 0;
        bool compress = data.Settings.RdbCompression;
        _file = new RdbFileWriter(new RdbOutput(sink.Write, compress), _store);
        _held = new RdbFileWriter(new RdbOutput(chunk => _heldChunks.Enqueue(chunk.ToArray()), compress), _store);

        KeyTable[] tables = [.. _store.Tables.Where(table => includeKeys && table.Index.Count > 0)];
        bool hasFieldExpiry = tables.Any(table => table.KeysWithExpiringMembers > 0);
        _file.WriteHeader(hasFieldExpiry ? Rdb.NewestVersion : Rdb.UsualVersion, data.Keyspace.Now / 1000);
        _file.WriteAnnotations(data.Annotations());
        RdbFileWriter.WriteLibraries(_file.Output, data.Functions.Sources);
        Array.ForEach(tables, _file.WriteSizeHint);
        if (includeKeys)
        {
            _store.AddWatcher(this);
        }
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

    public override void BeforeUse(Record record) => _walk.BeforeReorder(record.Handle);

    public override void BeforeChange(Record record)
    {
        _walk.BeforeReorder(record.Handle);
        Preserve(record, isHot: true);
    }

    public override void BeforeRemove(Record record)
    {
        _walk.BeforeRemove(record.Handle);
        Preserve(record, isHot: false);
    }

    public override void Added(Record record) => _written[record.Handle] = true;

    public override void Moved(uint from, uint to)
    {
        _written[to] = _written[from];
        _walk.Moved(from, to);
        _partsHandle = _partsHandle == from ? to : _partsHandle;
    }

    public override void BeforeUpheaval() => Finish();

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

        if (_unwritten > 0)
        {
            uint handle = _walk.Next();
            return _written[handle] ? SkipCostBytes : Begin(_store.At(handle));
        }

        _held.Output.Flush();
        if (_heldChunks.TryDequeue(out byte[]? chunk))
        {
            _file.Output.Raw(chunk);
            return chunk.Length;
        }

        _file.Output.Code(RdbCode.End);
        _file.Output.Flush();
        End();
        _sink.Complete();
        return 0;
    }

    // A failure here is the snapshot's, and must not become that of the command that happens to be running.
    private void Preserve(Record record, bool isHot)
    {
        try
        {
            if (record.Handle == _partsHandle)
            {
                WriteAllParts();
            }
            else if (!_written[record.Handle])
            {
                bool holdBack =
                    (isHot || _parts is not null) && _held.Output.Length + _store.SizeOf(record) <= MaxHeldBytes;
                if (!holdBack)
                {
                    WriteAllParts();
                }

                MarkWritten(record);
                (holdBack ? _held : _file).WriteRecord(record, _policy.Frequency(record.Handle));
            }
        }
        catch (Exception error)
        {
            Abandon(error);
        }
    }

    private long Begin(Record record)
    {
        MarkWritten(record);
        long size = _store.SizeOf(record);
        long? frequency = _policy.Frequency(record.Handle);
        if (record.Kind == ValueKind.String
            ? record.Payload.Length <= RdbOutput.MaxCompressedStringBytes
            : !record.Has(RecordBits.Attached) || size <= ValueWriter.PartBytes)
        {
            _file.WriteRecord(record, frequency);
            return size;
        }

        Value? collection = _file.WriteKey(record, frequency);
        _partsHandle = record.Handle;
        _parts = collection is null
            ? WriteStringInParts()
            : ValueWriter.WriteInParts(_file.Output, collection).GetEnumerator();
        return record.Key.Length;
    }

    private IEnumerator<int> WriteStringInParts()
    {
        int length = _store.At(_partsHandle).Payload.Length;
        _file.Output.Number(length);
        for (int start = 0, count; start < length; start += count)
        {
            count = Math.Min(ValueWriter.PartBytes, length - start);
            _file.Output.Raw(_store.At(_partsHandle).Payload.Slice(start, count));
            yield return count;
        }
    }

    private int WritePart()
    {
        if (_parts!.MoveNext())
        {
            return _parts.Current;
        }

        _parts = null;
        _partsHandle = 0;
        return 0;
    }

    private void WriteAllParts()
    {
        while (_parts is not null)
        {
            WritePart();
        }
    }

    private void MarkWritten(Record record)
    {
        _written[record.Handle] = true;
        _unwritten--;
    }

    private void End()
    {
        HasEnded = true;
        _store.RemoveWatcher(this);
    }
}
