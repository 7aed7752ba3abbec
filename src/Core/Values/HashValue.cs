using System.Runtime.CompilerServices;
using RespLru.Storage;
using RespLru.Values.Tables;

namespace RespLru.Values;

/// <summary>A hash: fields with values, and with deadlines of their own.</summary>
/// <remarks>
/// It is packed up to Redis's default thresholds, and lists its fields as Redis does. Past them it becomes a table
/// for good, except that a few long values stay packed, since a table would double their memory. It has no clock: a
/// field that is due stays until <see cref="ExpireMembers"/> removes it.
/// </remarks>
internal sealed class HashValue : PackedOrTableValue<FieldTable>, IValueOfKind, IMemberCollection
{
    private const int MaxPackedFields = 512;

    /// <summary>The limit on a field's length and on a value's.</summary>
    private const int MaxPackedEntryBytes = 64;

    /// <summary>How large a packed hash may be once it has had a longer entry.</summary>
    private const int MaxBytesWithLongEntries = 2048;

    private List<int>? _hidden;

    public static ValueKind StoredKind => ValueKind.Hash;

    public override ValueKind Kind => StoredKind;

    public int Count =>
        IsPacked ? Packed.Count / Stride : Table.Fields.Count - (HiddenThrough is null ? 0 : Hidden.Count);

    public override bool IsEmpty => (IsPacked ? Packed.Count : Table.Fields.Count) == 0;

    public override string EncodingName =>
        !IsPacked || HadLongEntry ? "hashtable" : PackedFields.HasDeadlines(Packed) ? "listpackex" : "listpack";

    public override long NextMemberExpiry =>
        !IsPacked ? Table.NextDeadline(Blocks)
        : PackedFields.HasDeadlines(Packed) && !IsEmpty ? EntryAt(PackedEntries.Start).Deadline
        : Never;

    /// <summary>The hidden positions of a table, in order. A lookup by name does not need them.</summary>
    private List<int> Hidden => _hidden ??= Table.ListDue(Blocks, HiddenThrough!.Value);

    private int Stride => PackedFields.Stride(Packed);

    private bool HadLongEntry => (Packed.Flags & PackedFields.HadLongEntry) != 0;

    /// <summary>The field's position, which holds until the next change, or -1.</summary>
    public int Find(ReadOnlySpan<byte> field) =>
        IsPacked ? Packed.Find(field, Stride)
        : Table.Fields.IndexOf(Blocks, field) is >= 0 and int position && !IsHidden(position) ? position
        : -1;

    public HashEntry EntryAt(int position) =>
        IsPacked ? PackedFields.Read(Packed, ref position) : Table.EntryAt(Blocks, position);

    public bool TryGet(ReadOnlySpan<byte> field, out ReadOnlySpan<byte> value)
    {
        int position = Find(field);
        value = position < 0 ? default : EntryAt(position).Value;
        return position >= 0;
    }

    /// <summary>Adds or overwrites a field. True if it is new. Knowing that spares a packed hash's search.</summary>
    public bool Set(
        ReadOnlySpan<byte> field, ReadOnlySpan<byte> value, bool keepDeadline = false, bool isKnownNew = false)
    {
        if (IsPacked && CanStayPacked(field, value))
        {
            int offset = isKnownNew ? -1 : Find(field);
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

        if (IsPacked)
        {
            ConvertToTable();
        }

        ref FieldTable table = ref EditedTable;
        int index = table.Set(Blocks, field, value, out bool added);
        if (!added && !keepDeadline)
        {
            table.SetDeadline(Blocks, index, Never);
        }

        return added;
    }

    /// <summary>The quick case of <see cref="Set"/>, for a field known to be new. False if it did nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAppend(ReadOnlySpan<byte> field, ReadOnlySpan<byte> value)
    {
        if (!IsPacked || Packed.Flags != 0 || Packed.Count >= 2 * MaxPackedFields
            || field.Length > MaxPackedEntryBytes || value.Length > MaxPackedEntryBytes)
        {
            return false;
        }

        Packed.Append(field);
        Packed.Append(value);
        return true;
    }

    /// <summary>Takes Unix milliseconds, or <see cref="Value.Never"/> to clear the deadline.</summary>
    public void SetDeadlineAt(int position, long deadline)
    {
        if (IsPacked)
        {
            PackedFields.SetDeadline(ref Packed, position, deadline);
        }
        else
        {
            EditedTable.SetDeadline(Blocks, position, deadline);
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
        if (IsPacked)
        {
            Packed.Remove(position, Stride);
        }
        else
        {
            EditedTable.RemoveAt(Blocks, position);
        }
    }

    public override int ExpireMembers(long now, int limit, List<byte[]>? names = null) =>
        IsPacked ? PackedFields.Expire(ref Packed, now, limit, names) : EditedTable.Expire(Blocks, now, limit, names);

    public override bool HideDueMembers(long now)
    {
        if (NextMemberExpiry > now)
        {
            return true;
        }

        // A packed view is a copy, so it can simply lose them.
        if (IsPacked)
        {
            ExpireMembers(now, int.MaxValue);
            return !IsEmpty;
        }

        (HiddenThrough, _hidden) = (now, null);
        return Table.OutlivesInPart(Blocks, now);
    }

    public int PositionOf(int index) =>
        IsPacked ? Packed.OffsetOf(index * Stride) : HiddenThrough is null ? index : index + CountHiddenBefore(index);

    public ReadOnlySpan<byte> MemberAt(int position, Span<byte> scratch) => EntryAt(position).Field;

    public ulong Scan(ulong cursor, long count, List<int> positions)
    {
        if (!IsPacked)
        {
            cursor = Table.Fields.Scan(Blocks, cursor, count, positions);
            if (HiddenThrough is not null)
            {
                positions.RemoveAll(IsHidden);
            }

            return cursor;
        }

        Packed.ListOffsets(Stride, positions);
        return 0;
    }

    public Enumerator GetEnumerator() => new(this);

    public override void ListBlocks(List<BlockId> found) => Table.ListBlocks(Blocks, found);

    private bool IsHidden(int position) => HiddenThrough is { } now && Table.EntryAt(Blocks, position).Deadline <= now;

    /// <summary>How many hidden fields come before the visible field with this index.</summary>
    private int CountHiddenBefore(int index)
    {
        (int low, int high) = (0, Hidden.Count);
        while (low < high)
        {
            int middle = (low + high) / 2;
            int visibleBefore = Hidden[middle] - middle;
            (low, high) = visibleBefore <= index ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private bool CanStayPacked(ReadOnlySpan<byte> field, ReadOnlySpan<byte> value)
    {
        if (field.Length > MaxPackedEntryBytes || value.Length > MaxPackedEntryBytes)
        {
            Packed.Flags |= PackedFields.HadLongEntry;
        }

        return !HadLongEntry || (long)Packed.ByteLength + field.Length + value.Length <= MaxBytesWithLongEntries;
    }

    private void ConvertToTable()
    {
        ref FieldTable table = ref MoveIntoBlocks<FieldTable>();
        for (int offset = PackedEntries.Start; offset < Packed.End;)
        {
            HashEntry entry = PackedFields.Read(Packed, ref offset);
            table.SetDeadline(Blocks, table.Set(Blocks, entry.Field, entry.Value, out _), entry.Deadline);
        }
    }

    /// <summary>Walks a hash that does not change meanwhile.</summary>
    public ref struct Enumerator(HashValue hash)
    {
        private readonly int _end = hash.IsPacked ? hash.Packed.End : hash.Table.Fields.Count;
        private int _position = hash.IsPacked ? PackedEntries.Start : 0;

        public HashEntry Current { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            while (_position < _end && hash.IsHidden(_position))
            {
                _position++;
            }

            if (_position >= _end)
            {
                return false;
            }

            Current = hash.IsPacked
                ? PackedFields.Read(hash.Packed, ref _position)
                : hash.Table.EntryAt(hash.Blocks, _position++);
            return true;
        }
    }
}
