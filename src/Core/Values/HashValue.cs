using System.Runtime.CompilerServices;

namespace RespLru.Values;

/// <summary>A hash: fields with values, and with deadlines of their own.</summary>
/// <remarks>
/// It is packed up to Redis's default thresholds, and lists its fields as Redis does. Past them it becomes a table
/// for good. It has no clock: a field that is due stays until <see cref="ExpireMembers"/> removes it.
/// </remarks>
internal sealed class HashValue : PackedOrTableValue<FieldTable>, IValueOfKind, IMemberCollection
{
    private const int MaxPackedFields = 512;

    /// <summary>The limit on a field's length and on a value's.</summary>
    private const int MaxPackedEntryBytes = 64;

    public static ValueKind StoredKind => ValueKind.Hash;

    public override ValueKind Kind => StoredKind;

    public int Count => Table?.Count ?? (Packed.Count / Stride);

    public override bool IsEmpty => (Table?.Count ?? Packed.Count) == 0;

    public override long MemoryUsage => HeapSize.OfObject(FieldBytes) + (Table?.MemoryUsage ?? Packed.MemoryUsage);

    public override string EncodingName =>
        Table is not null ? "hashtable" : PackedFields.HasDeadlines(Packed) ? "listpackex" : "listpack";

    public override long NextMemberExpiry =>
        Table?.NextDeadline
        ?? (PackedFields.HasDeadlines(Packed) && !IsEmpty ? EntryAt(PackedEntries.Start).Deadline : Never);

    private int Stride => PackedFields.Stride(Packed);

    /// <summary>The field's position, which holds until the next change, or -1.</summary>
    public int Find(ReadOnlySpan<byte> field) => Table?.IndexOf(field) ?? Packed.Find(field, Stride);

    public HashEntry EntryAt(int position) =>
        Table is null ? PackedFields.Read(Packed, ref position) : Table.EntryAt(position);

    public bool TryGet(ReadOnlySpan<byte> field, out ReadOnlySpan<byte> value)
    {
        int position = Find(field);
        value = position < 0 ? default : EntryAt(position).Value;
        return position >= 0;
    }

    /// <summary>Adds or overwrites a field. True if it is new.</summary>
    public bool Set(ReadOnlySpan<byte> field, ReadOnlySpan<byte> value, bool keepDeadline = false)
    {
        if (Table is null && field.Length <= MaxPackedEntryBytes && value.Length <= MaxPackedEntryBytes)
        {
            int offset = Find(field);
            if (offset >= 0)
            {
                Packed.Replace(Packed.Next(offset), value);
                if (!keepDeadline && PackedFields.HasDeadlines(Packed))
                {
                    PackedFields.SetDeadline(ref Packed, offset, Never);
                }

                return false;
            }

            if (Packed.Count < MaxPackedFields * Stride)
            {
                PackedFields.Append(ref Packed, field, value);
                return true;
            }
        }

        FieldTable table = Table ?? ConvertToTable();
        int index = table.Set(field, value, out bool added);
        if (!keepDeadline)
        {
            table.SetDeadline(index, Never);
        }

        return added;
    }

    /// <summary>Takes Unix milliseconds, or <see cref="Value.Never"/> to clear the deadline.</summary>
    public void SetDeadlineAt(int position, long deadline)
    {
        if (Table is null)
        {
            PackedFields.SetDeadline(ref Packed, position, deadline);
        }
        else
        {
            Table.SetDeadline(position, deadline);
        }
    }

    public bool Remove(ReadOnlySpan<byte> field)
    {
        int position = Find(field);
        if (position >= 0)
        {
            RemoveAt(position);
        }

        return position >= 0;
    }

    public void RemoveAt(int position)
    {
        if (Table is null)
        {
            Packed.Remove(position, Stride);
        }
        else
        {
            Table.RemoveAt(position);
        }
    }

    public override int ExpireMembers(long now, int limit, List<byte[]>? names = null) =>
        Table?.Expire(now, limit, names) ?? PackedFields.Expire(ref Packed, now, limit, names);

    public int PositionOf(int index) => Table is null ? Packed.OffsetOf(index * Stride) : index;

    public ReadOnlySpan<byte> MemberAt(int position, Span<byte> scratch) => EntryAt(position).Field;

    public ulong Scan(ulong cursor, long count, List<int> positions)
    {
        if (Table is not null)
        {
            return Table.Scan(cursor, count, positions);
        }

        Packed.ListOffsets(Stride, positions);
        return 0;
    }

    public Enumerator GetEnumerator() => new(this);

    public override Value Clone() => new HashValue { Packed = Packed.Clone(), Table = Table?.Clone() };

    private FieldTable ConvertToTable()
    {
        var table = new FieldTable();
        foreach (HashEntry entry in this)
        {
            table.SetDeadline(table.Set(entry.Field, entry.Value, out _), entry.Deadline);
        }

        Packed = default;
        return Table = table;
    }

    /// <summary>Walks a hash that does not change meanwhile.</summary>
    public ref struct Enumerator(HashValue hash)
    {
        private readonly int _end = hash.Table?.Count ?? hash.Packed.End;
        private int _position = hash.Table is null ? PackedEntries.Start : 0;

        public HashEntry Current { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            if (_position >= _end)
            {
                return false;
            }

            Current = hash.Table is null
                ? PackedFields.Read(hash.Packed, ref _position)
                : hash.Table.EntryAt(_position++);
            return true;
        }
    }
}
