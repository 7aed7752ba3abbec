using System.Globalization;
using System.Text;
using RespLru.Engine;
using RespLru.Persistence.Format.Codecs;
using RespLru.Storage;
using RespLru.Values;
using RespLru.Values.Streams;
using RespLru.Walks;

namespace RespLru.Persistence.Format;

/// <summary>Writes the items of a snapshot file. Keys may come from any database in any order.</summary>
internal sealed class RdbFileWriter(RdbOutput output)
{
    private int _database = -1;

    public RdbOutput Output => output;

    public static void WriteLibraries(RdbOutput output, IEnumerable<byte[]> sources)
    {
        foreach (byte[] source in sources)
        {
            output.Code(RdbCode.Library);
            output.String(source);
        }
    }

    public void WriteHeader(int version, long unixSeconds)
    {
        output.Raw(Rdb.Magic);
        output.Raw(Encoding.ASCII.GetBytes(version.ToString("D4", CultureInfo.InvariantCulture)));
        Annotate("redis-ver"u8, Encoding.ASCII.GetBytes(ServerVersion.Redis));
        Annotate("ctime"u8, Encoding.ASCII.GetBytes(unixSeconds.ToString(CultureInfo.InvariantCulture)));
    }

    public void WriteAnnotations(IEnumerable<(string Name, string Text)> annotations)
    {
        foreach ((string name, string text) in annotations)
        {
            Annotate(Encoding.ASCII.GetBytes(name), Encoding.ASCII.GetBytes(text));
        }
    }

    /// <summary>Tells Redis how large to make a database's tables.</summary>
    public void WriteSizeHint(Database database)
    {
        Select(database.Number);
        output.Code(RdbCode.DatabaseSize);
        output.Number(database.Count);
        output.Number(database.ExpiringKeys);
    }

    /// <summary>Makes the next key name its database, since another writer's keys will come between.</summary>
    public void ForgetDatabase() => _database = -1;

    /// <summary>Writes a key that holds a collection, or else the text.</summary>
    public void WriteKey(ReadOnlySpan<byte> name, in KeyFacts facts, ReadOnlySpan<byte> text, Value? collection)
    {
        WriteUpToValue(name, facts, collection);
        if (collection is null)
        {
            output.String(text);
        }
        else
        {
            ValueCodecs.Of(collection).Write(output, collection);
        }
    }

    /// <inheritdoc cref="ValueCodec.WriteInParts"/>
    public IEnumerable<int> WriteInParts(FrozenKey key)
    {
        WriteUpToValue(key.Name, key.Facts, key.Collection);
        return key.Collection is { } collection
            ? ValueCodecs.Of(collection).WriteInParts(output, collection)
            : WriteTextInParts(key);
    }

    private IEnumerable<int> WriteTextInParts(FrozenKey key)
    {
        int length = key.Text.Length;
        if (length <= RdbOutput.MaxCompressedStringBytes)
        {
            output.String(key.Text);
            yield return length;
            yield break;
        }

        output.Number(length);
        for (int start = 0, count; start < length; start += count)
        {
            count = Math.Min(ValueCodec.PartBytes, length - start);
            output.Raw(key.Text.Slice(start, count));
            yield return count;
        }
    }

    private void WriteUpToValue(ReadOnlySpan<byte> name, in KeyFacts facts, Value? collection)
    {
        Select(facts.Database);
        if (collection is StreamValue { GroupCount: > 0 } stream)
        {
            Annotate(Rdb.ActiveTimesAnnotation, StreamValueWriter.ActiveTimes(stream));
        }

        if (facts.ExpiresAt != Value.Never)
        {
            output.Code(RdbCode.ExpiryMilliseconds);
            output.Int64(facts.ExpiresAt);
        }

        if (facts.Frequency is { } frequency)
        {
            output.Code(RdbCode.Frequency);
            output.Byte((byte)frequency);
        }
        else if (facts.IdleSeconds > 0)
        {
            output.Code(RdbCode.IdleSeconds);
            output.Number(facts.IdleSeconds);
        }

        output.Code(collection is null ? RdbCode.String : ValueCodecs.Of(collection).TypeOf(collection));
        output.String(name);
    }

    private void Select(int database)
    {
        if (database != _database)
        {
            output.Code(RdbCode.SelectDatabase);
            output.Number(_database = database);
        }
    }

    private void Annotate(ReadOnlySpan<byte> name, ReadOnlySpan<byte> value)
    {
        output.Code(RdbCode.Annotation);
        output.String(name);
        output.String(value);
    }
}
