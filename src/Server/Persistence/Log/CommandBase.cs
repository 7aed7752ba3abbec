using RespLru.Persistence.Format;
using RespLru.Platform;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;

namespace RespLru.Persistence.Log;

/// <summary>Turns a snapshot into the commands that rebuild its data, for <c>aof-use-rdb-preamble no</c>.</summary>
/// <remarks>
/// It runs on the rewrite's thread, with a keyspace of its own that holds one value at a time. Going by way of a
/// snapshot spares the server a second way to capture a moment.
/// </remarks>
internal sealed class CommandBase
{
    private const int ElementsPerCommand = 64;
    private const int FlushBytes = 256 * 1024;

    private readonly Stream _file;
    private readonly ReplyWriter _output;
    private readonly Keyspace _scratch;

    // The elements of the current collection that have been written, and all that it has.
    private int _done;
    private int _count;

    private CommandBase(Stream file, BufferPool buffers, Keyspace scratch) =>
        (_file, _output, _scratch) = (file, new ReplyWriter(buffers), scratch);

    /// <summary>Writes the whole file or, if it is cancelled, none of it.</summary>
    public static void Write(string snapshotPath, string path, long? annotatedSecond, Func<bool> isCancelled)
    {
        using FileStream snapshot = File.OpenRead(snapshotPath);
        using var file = new ReplacementFile(path);
        using var buffers = new BufferPool();
        using var scratch = new Keyspace(1);
        if (annotatedSecond is { } second)
        {
            file.Stream.Write(LogWriter.TimeAnnotation(second));
        }

        var writer = new CommandBase(file.Stream, buffers, scratch);
        try
        {
            writer.WriteAll(new RdbInput(snapshot), isCancelled);
        }
        finally
        {
            writer._output.Output.Clear();
        }

        if (!isCancelled())
        {
            file.Commit();
        }
    }

    private void WriteAll(RdbInput input, Func<bool> isCancelled)
    {
        var reader = new RdbFileReader(input, new ValueReader(input, _scratch));
        reader.ReadHeader();
        for (ulong? database = null; !isCancelled() && reader.TryReadKey(out StoredKey key); _scratch.EndCommand())
        {
            if (reader.Database != database)
            {
                database = reader.Database;
                Begin("SELECT"u8, 1);
                _output.Bulk((long)reader.Database);
            }

            WriteValue(key);
            if (key.ExpiresAt != Value.Never)
            {
                Begin("PEXPIREAT"u8, key.Key, 1);
                _output.Bulk(key.ExpiresAt);
            }

            _scratch.Compact(1);
        }

        foreach (byte[] library in reader.Libraries)
        {
            Begin("FUNCTION"u8, "LOAD"u8, 1);
            _output.Bulk(library);
        }

        Flush();
    }

    private void WriteValue(in StoredKey key)
    {
        switch (key.Collection)
        {
            case null:
                Begin("SET"u8, key.Key, 1);
                _output.Bulk(key.Text);
                break;
            case ListValue list:
                (_done, _count) = (0, list.Count);
                foreach (ReadOnlySpan<byte> element in list.Range(0, list.Count))
                {
                    BeginElement("RPUSH"u8, key.Key, 1);
                    _output.Bulk(element);
                }

                break;
            case SetValue set:
                (_done, _count) = (0, set.Count);
                foreach (ReadOnlySpan<byte> member in set)
                {
                    BeginElement("SADD"u8, key.Key, 1);
                    _output.Bulk(member);
                }

                break;
            case SortedSetValue set:
                WriteScores(key.Key, set);
                break;
            case HashValue hash:
                WriteFields(key.Key, hash);
                break;
            default:
                WritePayload(key.Key, key.Collection);
                break;
        }
    }

    private void WriteScores(ReadOnlySpan<byte> key, SortedSetValue set)
    {
        Span<byte> text = stackalloc byte[DoubleText.MaxLength];
        (_done, _count) = (0, set.Count);
        foreach (ScoredMember scored in set.Range(0, set.Count))
        {
            BeginElement("ZADD"u8, key, 2);
            _output.Bulk(DoubleText.Format(scored.Score, text));
            _output.Bulk(scored.Member);
        }
    }

    private void WriteFields(ReadOnlySpan<byte> key, HashValue hash)
    {
        (_done, _count) = (0, hash.Count);
        foreach (HashEntry entry in hash)
        {
            BeginElement("HSET"u8, key, 2);
            _output.Bulk(entry.Field);
            _output.Bulk(entry.Value);
        }

        foreach (HashEntry entry in hash)
        {
            if (entry.Deadline != Value.Never)
            {
                Begin("HPEXPIREAT"u8, key, 4);
                _output.Bulk(entry.Deadline);
                _output.Bulk("FIELDS"u8);
                _output.Bulk(1);
                _output.Bulk(entry.Field);
            }
        }
    }

    // Only RESTORE brings back all the state of a value such as a stream.
    private void WritePayload(ReadOnlySpan<byte> key, Value value)
    {
        Entry entry = _scratch[0].OpenStored(key);
        entry.Put(Contents.Of(value), Value.Never);
        Begin("RESTORE"u8, key, 2);
        _output.Bulk(0);
        _output.Bulk(DumpPayload.Of(entry, compress: false));
        entry.Discard();
    }

    private void BeginElement(ReadOnlySpan<byte> command, ReadOnlySpan<byte> key, int wordsPerElement)
    {
        if (_done % ElementsPerCommand == 0)
        {
            Begin(command, key, wordsPerElement * Math.Min(ElementsPerCommand, _count - _done));
        }
        else if (_output.Output.Length >= FlushBytes)
        {
            Flush();
        }

        _done++;
    }

    private void Begin(ReadOnlySpan<byte> command, ReadOnlySpan<byte> key, int furtherWords)
    {
        Begin(command, 1 + furtherWords);
        _output.Bulk(key);
    }

    private void Begin(ReadOnlySpan<byte> command, int arguments)
    {
        if (_output.Output.Length >= FlushBytes)
        {
            Flush();
        }

        _output.Array(1 + arguments);
        _output.Bulk(command);
    }

    private void Flush()
    {
        OutputBuffer buffer = _output.Output;
        _file.Write(buffer.HasOverflowed ? throw new IOException("a value is too large to restore") : buffer.Pending);
        buffer.Clear();
    }
}
