using System.Runtime.CompilerServices;
using RespLru.Values;
using static RespLru.Persistence.Format.RdbException;

namespace RespLru.Persistence.Format.Codecs;

/// <summary>
/// In the plain encoding with deadlines, the earliest comes first, and each field's is 0 for none, or else one more
/// than its distance from that. The release candidates of Redis 7.4 wrote no earliest deadline, and each field's in
/// full. Valkey 9 uses their number for an encoding of its own.
/// </summary>
internal sealed class HashCodec : ElementCodec<HashValue>
{
    /// <summary>The latest deadline that a field can be given.</summary>
    private const long MaxFieldDeadline = (1L << 48) - 1;

    public override bool Reads(RdbCode type) => type is RdbCode.Hash or RdbCode.HashWithDeadlines
        or RdbCode.HashZipmap or RdbCode.HashZiplist or RdbCode.HashListpack or RdbCode.HashListpackWithDeadlines
        or RdbCode.PrereleaseHashWithDeadlines or RdbCode.PrereleaseHashListpackWithDeadlines;

    public override RdbCode TypeOf(Value value) =>
        value.NextMemberExpiry == Value.Never ? RdbCode.Hash : RdbCode.HashWithDeadlines;

    public override int VersionOf(Value value) =>
        value.NextMemberExpiry == Value.Never ? Rdb.OldestVersion : Rdb.FieldExpiryVersion;

    public override Value Read(ValueReader reader, RdbCode type)
    {
        RdbInput input = reader.Input;
        HashValue hash = reader.NewValue<HashValue>();
        if (input.IsFromValkey && type == RdbCode.PrereleaseHashWithDeadlines)
        {
            ReadValkeyFields(reader, hash);
            return hash;
        }

        if (type == RdbCode.Hash)
        {
            ReadPlainFields(reader, hash);
            return hash;
        }

        bool hasEarliest = type is RdbCode.HashWithDeadlines or RdbCode.HashListpackWithDeadlines;
        bool hasDeadlines =
            hasEarliest || type is RdbCode.PrereleaseHashWithDeadlines or RdbCode.PrereleaseHashListpackWithDeadlines;
        long earliest = hasEarliest ? input.Int64() : 1;
        if (type is RdbCode.HashWithDeadlines or RdbCode.PrereleaseHashWithDeadlines)
        {
            for (int count = input.Count(); count > 0; count--)
            {
                ulong distance = input.Number();
                ReadOnlySpan<byte> field = reader.HeldString();
                Add(reader, hash, field, input.String());
                if (distance != 0)
                {
                    SetDeadline(hash, field, (Int128)earliest + distance - 1);
                }
            }

            return hash;
        }

        ElementList elements = reader.Elements;
        for (int i = 0, count = reader.Unpack(type); i < count; i += hasDeadlines ? 3 : 2)
        {
            Add(reader, hash, elements[i], elements[i + 1]);
            if (hasDeadlines)
            {
                SetDeadline(hash, elements[i], elements.IntegerAt(i + 2));
            }
        }

        return hash;
    }

    protected override int WriteHeader(RdbOutput output, HashValue hash)
    {
        if (hash.NextMemberExpiry != Value.Never)
        {
            output.Int64(hash.NextMemberExpiry);
        }

        output.Number(hash.Count);
        return hash.Count;
    }

    protected override void WriteElements(RdbOutput output, HashValue hash, int start, int count)
    {
        long earliest = hash.NextMemberExpiry;
        if (count == hash.Count)
        {
            foreach (HashEntry entry in hash)
            {
                WriteField(output, entry, earliest);
            }

            return;
        }

        for (int i = start; i < start + count; i++)
        {
            WriteField(output, hash.EntryAt(hash.PositionOf(i)), earliest);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadPlainFields(ValueReader reader, HashValue hash)
    {
        RdbInput input = reader.Input;
        for (int count = input.Count(); count > 0; count--)
        {
            ReadOnlySpan<byte> field = reader.HeldString();
            Add(reader, hash, field, input.String());
        }
    }

    /// <summary>Each field and its value are followed by eight bytes: its deadline, or -1.</summary>
    private static void ReadValkeyFields(ValueReader reader, HashValue hash)
    {
        RdbInput input = reader.Input;
        for (int count = input.Count(); count > 0; count--)
        {
            ReadOnlySpan<byte> field = reader.HeldString();
            Add(reader, hash, field, input.String());
            if (input.Int64() is >= 0 and long deadline)
            {
                // Valkey allows deadlines past the year 10889, and Redis does not.
                hash.SetDeadlineAt(hash.Find(field), Math.Clamp(deadline, 1, MaxFieldDeadline));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ValueReader reader, HashValue hash, ReadOnlySpan<byte> field, ReadOnlySpan<byte> value)
    {
        bool isNew = reader.IsSurelyNew(field);
        Require(
            (isNew && hash.TryAppend(field, value)) || hash.Set(field, value, isKnownNew: isNew),
            "a hash has a field twice");
    }

    /// <summary>A deadline of 0 is none.</summary>
    private static void SetDeadline(HashValue hash, ReadOnlySpan<byte> field, Int128 deadline)
    {
        if (deadline != 0)
        {
            Require(deadline > 0 && deadline <= MaxFieldDeadline, "a field's expiry time is out of range");
            hash.SetDeadlineAt(hash.Find(field), (long)deadline);
        }
    }

    private static void WriteField(RdbOutput output, HashEntry entry, long earliest)
    {
        if (earliest != Value.Never)
        {
            output.Number(entry.Deadline == Value.Never ? 0 : entry.Deadline - earliest + 1);
        }

        output.String(entry.Field);
        output.String(entry.Value);
    }
}
