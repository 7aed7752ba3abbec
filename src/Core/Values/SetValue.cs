using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using RespLru.Text;

namespace RespLru.Values;

/// <summary>A set of byte strings.</summary>
/// <remarks>
/// It passes one way through three forms, at Redis's default thresholds, so that small sets list their members as
/// Redis does: sorted integers, packed text in the order added, and a hash table.
/// </remarks>
internal sealed class SetValue : PackedOrTableValue<MemberTable<ValueTuple>>, IValueOfKind, IMemberCollection
{
    private const int MaxPackedIntegers = 512;
    private const int MaxPackedMembers = 128;
    private const int MaxPackedMemberBytes = 64;

    public static ValueKind StoredKind => ValueKind.Set;

    public override ValueKind Kind => StoredKind;

    public int Count => Table?.Count ?? Packed.Count;

    public override bool IsEmpty => Count == 0;

    public override long MemoryUsage => HeapSize.OfObject(FieldBytes) + (Table?.MemoryUsage ?? Packed.MemoryUsage);

    public override string EncodingName => Table is not null ? "hashtable" : HoldsIntegers ? "intset" : "listpack";

    /// <summary>True while the members are listed in the order added.</summary>
    public bool KeepsOrder => Table is null && !HoldsIntegers && !IsEmpty;

    private bool HoldsIntegers => Packed.Flags != 0;

    public bool Contains(ReadOnlySpan<byte> member) => Find(member) >= 0;

    /// <summary>False if the member was there already.</summary>
    public bool Add(ReadOnlySpan<byte> member)
    {
        if (Table is not null)
        {
            Table.GetOrAdd(member, out bool added);
            return added;
        }

        if ((HoldsIntegers || IsEmpty) && Count < MaxPackedIntegers && IntegerText.TryParse(member, out long integer))
        {
            return PackedIntegers.Add(ref Packed, integer);
        }

        if (Contains(member))
        {
            return false;
        }

        if (Count >= MaxPackedMembers || member.Length > MaxPackedMemberBytes)
        {
            ConvertToTable();
            return Add(member);
        }

        if (HoldsIntegers)
        {
            ConvertToText();
        }

        Packed.Append(member);
        return true;
    }

    public bool Remove(ReadOnlySpan<byte> member)
    {
        int position = Find(member);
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
            Packed.Remove(position);
        }
        else
        {
            Table.RemoveAt(position);
        }
    }

    public int PositionOf(int index) =>
        Table is not null ? index : HoldsIntegers ? PackedIntegers.OffsetOf(Packed, index) : Packed.OffsetOf(index);

    public ReadOnlySpan<byte> MemberAt(int position, Span<byte> scratch) =>
        Table is not null ? Table.MemberAt(position)
        : HoldsIntegers ? IntegerText.Format(PackedIntegers.At(Packed, position), scratch)
        : Packed.At(position);

    public ulong Scan(ulong cursor, long count, List<int> positions)
    {
        if (Table is not null)
        {
            return Table.Scan(cursor, count, positions);
        }

        Packed.ListOffsets(stride: 1, positions);
        return 0;
    }

    public Enumerator GetEnumerator() => new(this);

    public override Value Clone() => new SetValue { Packed = Packed.Clone(), Table = Table?.Clone() };

    // Negative if the member is missing.
    private int Find(ReadOnlySpan<byte> member) =>
        Table is not null ? Table.IndexOf(member)
        : !HoldsIntegers ? Packed.Find(member)
        : IntegerText.TryParse(member, out long integer) ? PackedIntegers.Find(Packed, integer)
        : -1;

    private void ConvertToText()
    {
        Span<byte> scratch = stackalloc byte[IntegerText.MaxLength];
        for (int offset = PackedEntries.Start; offset < Packed.End;)
        {
            offset = Packed.Replace(offset, MemberAt(offset, scratch));
        }

        Packed.Flags = 0;
    }

    private void ConvertToTable()
    {
        var table = new MemberTable<ValueTuple>();
        foreach (ReadOnlySpan<byte> member in this)
        {
            table.GetOrAdd(member, out _);
        }

        Table = table;
        Packed = default;
    }

    /// <summary>Walks a set that does not change meanwhile. Each member is valid until the next.</summary>
    public struct Enumerator(SetValue set)
    {
        private int _position;
        private int _next = set.PositionOf(0);
        private Digits _digits;

        [UnscopedRef]
        public ReadOnlySpan<byte> Current => set.MemberAt(_position, _digits);

        public bool MoveNext()
        {
            _position = _next;
            if (_position >= (set.Table?.Count ?? set.Packed.End))
            {
                return false;
            }

            _next = set.Table is null ? set.Packed.Next(_position) : _position + 1;
            return true;
        }
    }

    [InlineArray(IntegerText.MaxLength)]
    private struct Digits
    {
        private byte _first;
    }
}
