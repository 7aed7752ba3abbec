using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values.Tables;

namespace RespLru.Values;

/// <summary>A set of byte strings.</summary>
/// <remarks>
/// It passes one way through three forms, at Redis's default thresholds, so that small sets list their members as
/// Redis does: sorted integers, packed text in the order added, and a hash table.
/// </remarks>
internal sealed class SetValue : PackedOrTableValue<MemberTable>, IValueOfKind, IMemberCollection
{
    /// <summary>A set with more members is never packed.</summary>
    public const int MaxPackedIntegers = 512;

    private const int MaxPackedMembers = 128;
    private const int MaxPackedMemberBytes = 64;

    public static ValueKind StoredKind => ValueKind.Set;

    public override ValueKind Kind => StoredKind;

    public int Count => IsPacked ? Packed.Count : Table.Count;

    public override bool IsEmpty => Count == 0;

    public override string EncodingName => !IsPacked ? "hashtable" : HoldsIntegers ? "intset" : "listpack";

    /// <summary>True while the members are listed in the order added.</summary>
    public bool KeepsOrder => IsPacked && !HoldsIntegers && !IsEmpty;

    private bool HoldsIntegers => Packed.Flags != 0;

    public bool Contains(ReadOnlySpan<byte> member) => Find(member) >= 0;

    /// <summary>False if the member was there already. Knowing that it is new spares a packed set's search.</summary>
    public bool Add(ReadOnlySpan<byte> member, bool isKnownNew = false)
    {
        if (!IsPacked)
        {
            EditedTable.GetOrAdd(Blocks, member, [], out bool added);
            return added;
        }

        if ((HoldsIntegers || IsEmpty) && Count < MaxPackedIntegers && IntegerText.TryParse(member, out long integer))
        {
            return PackedIntegers.Add(ref Packed, integer);
        }

        if (!isKnownNew && Contains(member))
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

    /// <summary>The quick case of <see cref="Add"/>, for a member known to be new. False if it did nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAppend(ReadOnlySpan<byte> member)
    {
        if (!IsPacked || HoldsIntegers || Packed.Count is 0 or >= MaxPackedMembers
            || member.Length > MaxPackedMemberBytes)
        {
            return false;
        }

        Packed.Append(member);
        return true;
    }

    /// <summary>Adds the members of another set.</summary>
    public void AddAll(SetValue other)
    {
        if (!IsPacked && !IsEmpty && !other.IsPacked)
        {
            EditedTable.AddAll(Blocks, other.Table, other.Blocks);
            return;
        }

        foreach (ReadOnlySpan<byte> member in other)
        {
            Add(member);
        }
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
        if (IsPacked)
        {
            Packed.Remove(position);
        }
        else
        {
            EditedTable.RemoveAt(Blocks, position);
        }
    }

    public int PositionOf(int index) =>
        !IsPacked ? index : HoldsIntegers ? PackedIntegers.OffsetOf(Packed, index) : Packed.OffsetOf(index);

    public ReadOnlySpan<byte> MemberAt(int position, Span<byte> scratch) =>
        IsPacked ? PackedMemberAt(position, scratch) : Table.MemberAt(Blocks, position);

    public ulong Scan(ulong cursor, long count, List<int> positions)
    {
        if (!IsPacked)
        {
            return Table.Scan(Blocks, cursor, count, positions);
        }

        Packed.ListOffsets(stride: 1, positions);
        return 0;
    }

    public Enumerator GetEnumerator() => new(this);

    public override void ListBlocks(List<BlockId> found) => Table.ListBlocks(Blocks, found);

    // Negative if the member is missing.
    private int Find(ReadOnlySpan<byte> member) =>
        !IsPacked ? Table.IndexOf(Blocks, member)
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
        Span<byte> scratch = stackalloc byte[IntegerText.MaxLength];
        ref MemberTable table = ref MoveIntoBlocks<MemberTable>();
        for (int offset = PackedEntries.Start; offset < Packed.End; offset = Packed.Next(offset))
        {
            table.GetOrAdd(Blocks, PackedMemberAt(offset, scratch), [], out _);
        }
    }

    private ReadOnlySpan<byte> PackedMemberAt(int offset, Span<byte> scratch) =>
        HoldsIntegers ? IntegerText.Format(PackedIntegers.At(Packed, offset), scratch) : Packed.At(offset);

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
            if (_position >= (set.IsPacked ? set.Packed.End : set.Table.Count))
            {
                return false;
            }

            _next = set.IsPacked ? set.Packed.Next(_position) : _position + 1;
            return true;
        }
    }

    [InlineArray(IntegerText.MaxLength)]
    private struct Digits
    {
        private byte _first;
    }
}
