using System.Globalization;
using System.Text;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;
using RespLru.Values.Streams;

namespace RespLru.Persistence.Format;

/// <summary>Writes the items of a snapshot file. Keys may come from any database in any order.</summary>
internal sealed class RdbFileWriter(RdbOutput output, RecordStore store)
{
    private readonly ValueViews _views = new(store);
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
    public void WriteSizeHint(KeyTable table)
    {
        Select(table.Database.Number);
        output.Code(RdbCode.DatabaseSize);
        output.Number(table.Index.Count);
        output.Number(table.ExpiringKeys);
    }

    public void WriteRecord(Record record, long? frequency)
    {
        if (WriteKey(record, frequency) is { } collection)
        {
            ValueWriter.Write(output, collection);
        }
        else
        {
            output.String(record.Payload);
        }
    }

    /// <summary>
    /// Writes all that comes before a record's value, and returns its collection, or null for a string.
    /// </summary>
    public Value? WriteKey(Record record, long? frequency)
    {
        Value? collection = record.Kind == ValueKind.String ? null : _views.Of(record);
        Select(store.TableOf(record).Database.Number);
        if (collection is StreamValue { GroupCount: > 0 } stream)
        {
            Annotate(Rdb.ActiveTimesAnnotation, StreamValueWriter.ActiveTimes(stream));
        }

        if (record.ExpiresAt != Value.Never)
        {
            output.Code(RdbCode.ExpiryMilliseconds);
            output.Int64(record.ExpiresAt);
        }

        if (frequency is not null)
        {
            output.Code(RdbCode.Frequency);
            output.Byte((byte)frequency);
        }
        else if (store.IdleSeconds(record) is > 0 and long idle)
        {
            output.Code(RdbCode.IdleSeconds);
            output.Number(idle);
        }

        output.Code(collection is null ? RdbCode.String : ValueWriter.TypeOf(collection));
        output.String(record.Key);
        return collection;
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
