using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using RespLru.Values;
using RespLru.Values.Streams;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format;

/// <summary>A key as a file holds it. It is valid until the next is read.</summary>
internal ref struct StoredKey
{
    public ReadOnlySpan<byte> Key;

    /// <summary>The value of a string.</summary>
    public ReadOnlySpan<byte> Text;

    /// <summary>Null for a string.</summary>
    public Value? Collection;

    public long ExpiresAt;
    public ulong IdleSeconds;
    public byte? Frequency;
}

/// <summary>Reads a snapshot file a key at a time. Only reaching its end shows that the checksum is right.</summary>
internal sealed class RdbFileReader(RdbInput input, ValueReader values)
{
    /// <summary>REDIS and four digits, or VALKEY and three.</summary>
    private const int HeaderBytes = 9;

    private readonly ArrayBufferWriter<byte> _key = new();
    private byte[]? _activeTimes;
    private int _version;

    /// <summary>The database of the key just read.</summary>
    public ulong Database { get; private set; }

    /// <summary>The sources of the function libraries met so far.</summary>
    public List<byte[]> Libraries { get; } = [];

    /// <summary>The notes met so far that give the file's place in a history of replication.</summary>
    public Dictionary<string, string> Annotations { get; } = [];

    public void ReadHeader()
    {
        Require(input.Remaining > 0, "the file is empty");
        ReadOnlySpan<byte> header = input.Take((int)Math.Min(input.Remaining, HeaderBytes));
        Require(header is not [0x1F, 0x8B, ..], "it is compressed with gzip, and must be unpacked first");
        Require(header[0] != '*', "it is an append-only log, not a snapshot");
        input.IsFromValkey = header.StartsWith(Rdb.ValkeyMagic);
        ReadOnlySpan<byte> magic = input.IsFromValkey ? Rdb.ValkeyMagic : Rdb.Magic;
        ReadOnlySpan<byte> digits =
            header.Length == HeaderBytes && header.StartsWith(magic) ? header[magic.Length..] : [];
        bool isNumber = int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out _version);
        Require(isNumber && _version > 0, "it does not start as a Redis snapshot does");
        if (input.IsFromValkey ? _version != Rdb.ValkeyVersion : _version > Rdb.NewestVersion)
        {
            throw new RdbException(input.IsFromValkey
                ? $"its format, Valkey's version {_version}, is unknown: "
                    + $"only {Rdb.ValkeyVersion} (Valkey 9) can be read"
                : $"its format, version {_version}, is too new: versions 1 to {Rdb.NewestVersion} (up to Redis 8.8) "
                    + "can be read");
        }
    }

    /// <summary>False at the end of the file.</summary>
    public bool TryReadKey(out StoredKey key)
    {
        key = new StoredKey { ExpiresAt = Value.Never };
        while (true)
        {
            var code = (RdbCode)input.Byte();
            switch (code)
            {
                case < RdbCode.ClusterSlotSizes:
                    values.RequireSharedWithValkey(code);
                    ReadKeyAndValue(code, ref key);
                    return true;
                case RdbCode.ExpiryMilliseconds:
                    // The largest number stands for no deadline here, but is one in the file.
                    key.ExpiresAt = Math.Min(input.Int64(), Value.Never - 1);
                    break;
                case RdbCode.ExpirySeconds:
                    key.ExpiresAt = 1000L * BinaryPrimitives.ReadInt32LittleEndian(input.Take(sizeof(int)));
                    break;
                case RdbCode.IdleSeconds:
                    key.IdleSeconds = input.Number();
                    break;
                case RdbCode.Frequency:
                    key.Frequency = input.Byte();
                    break;
                case RdbCode.End when _version < Rdb.ChecksumVersion:
                    return false;
                case RdbCode.End:
                    VerifyChecksum();
                    return false;
                default:
                    ReadFileItem(code);
                    break;
            }
        }
    }

    private void ReadFileItem(RdbCode code)
    {
        switch (code)
        {
            case RdbCode.SelectDatabase:
                Database = input.Number();
                break;
            case RdbCode.Library:
                Libraries.Add(input.String().ToArray());
                break;
            case RdbCode.Annotation:
                ReadAnnotation();
                break;
            case RdbCode.DatabaseSize or RdbCode.ClusterSlotSizes:
                // Hints for sizing tables, which an index that grows in small steps has no use for.
                for (int hints = code == RdbCode.DatabaseSize ? 2 : 3; hints > 0; hints--)
                {
                    input.Number();
                }

                break;
            default:
                throw values.Unreadable(code);
        }
    }

    private void ReadAnnotation()
    {
        ReadOnlySpan<byte> name = input.String();
        if (name.SequenceEqual(Rdb.ActiveTimesAnnotation))
        {
            _activeTimes = input.String().ToArray();
        }
        else if (name.StartsWith("repl-"u8))
        {
            Annotations[Encoding.Latin1.GetString(name)] = Encoding.Latin1.GetString(input.String());
        }
        else
        {
            input.String();
        }
    }

    private void ReadKeyAndValue(RdbCode type, scoped ref StoredKey key)
    {
        _key.ResetWrittenCount();
        _key.Write(input.String());
        key.Key = _key.WrittenSpan;
        if (type == RdbCode.String)
        {
            key.Text = input.String();
        }
        else
        {
            key.Collection = values.ReadCollection(type);
        }

        if (_activeTimes is not null && key.Collection is StreamValue stream)
        {
            StreamValueReader.SetActiveTimes(stream, _activeTimes);
        }

        _activeTimes = null;
    }

    // Zero is what `rdbchecksum no` writes.
    private void VerifyChecksum()
    {
        ulong actual = input.Checksum;
        ulong stated = (ulong)input.Int64();
        Require(stated == actual || stated == 0, "the checksum does not match the contents, so the file is damaged");
    }
}
