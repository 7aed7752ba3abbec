using System.Buffers;
using System.Buffers.Binary;
using RespLru.Persistence.Format;
using RespLru.Persistence.Format.Codecs;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Persistence;

/// <summary>
/// What DUMP and FUNCTION DUMP give: items as a file holds them, the format's version, and a checksum.
/// </summary>
internal static class DumpPayload
{
    private const int FooterBytes = sizeof(ushort) + sizeof(ulong);

    /// <summary>An existing key's value, marked with the oldest version that has its encoding.</summary>
    public static ReadOnlySpan<byte> Of(Entry entry, bool compress)
    {
        var payload = new ArrayBufferWriter<byte>();
        var output = new RdbOutput(payload.Write, compress);
        return Seal(output, payload, Write(output, entry));
    }

    public static ReadOnlySpan<byte> OfLibraries(IEnumerable<byte[]> sources, bool compress)
    {
        var payload = new ArrayBufferWriter<byte>();
        var output = new RdbOutput(payload.Write, compress);
        RdbFileWriter.WriteLibraries(output, sources);
        return Seal(output, payload, Rdb.UsualVersion);
    }

    /// <summary>The bytes that an existing key's value takes in a file, after its type.</summary>
    public static long SerializedLength(Entry entry, bool compress)
    {
        var output = new RdbOutput(static _ => { }, compress);
        Write(output, entry);
        return output.Length - sizeof(RdbCode);
    }

    /// <summary>The items of a payload, or null if its version is too new or its checksum is wrong.</summary>
    public static RdbInput? Open(ReadOnlySpan<byte> payload, long maxStringBytes) =>
        payload.Length >= FooterBytes
        && BinaryPrimitives.ReadUInt16LittleEndian(payload[^FooterBytes..])
            is (<= Rdb.NewestVersion or Rdb.ValkeyVersion) and var version
        && BinaryPrimitives.ReadUInt64LittleEndian(payload[^sizeof(ulong)..])
            == Crc64.Append(0, payload[..^sizeof(ulong)])
            ? new RdbInput(payload[..^FooterBytes], maxStringBytes) { IsFromValkey = version == Rdb.ValkeyVersion }
            : null;

    /// <summary>Returns the oldest version that has the value's encoding.</summary>
    private static int Write(RdbOutput output, Entry entry)
    {
        if (entry.Kind == ValueKind.String)
        {
            output.Code(RdbCode.String);
            output.String(entry.Text);
            return Rdb.OldestVersion;
        }

        Value collection = entry.Collection();
        ValueCodec codec = ValueCodecs.Of(collection);
        output.Code(codec.TypeOf(collection));
        codec.Write(output, collection);
        return codec.VersionOf(collection);
    }

    private static ReadOnlySpan<byte> Seal(RdbOutput output, ArrayBufferWriter<byte> payload, int version)
    {
        BinaryPrimitives.WriteUInt16LittleEndian(output.Reserve(sizeof(ushort)), (ushort)version);
        output.Flush();
        output.Int64((long)Crc64.Append(0, payload.WrittenSpan));
        output.Flush();
        return payload.WrittenSpan;
    }
}
