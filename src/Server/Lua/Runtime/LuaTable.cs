using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

/// <summary>
/// A Lua table, without metamethods: a growable list for the keys 1 to <see cref="Length"/>, and a
/// <see cref="FieldMap"/> for the rest.
/// </summary>
/// <remarks>
/// <para>
/// The list may have holes, but never ends in one. The map knows none of the keys 1 to <see cref="Length"/> + 1: as
/// the list reaches them, it takes them over. So the list's length is always a border, as <c>#</c> requires.
/// </para>
/// <para>
/// Scripts also fill tables from 2, or skip a key now and then. While the map is empty, such rising keys stay in the
/// list's storage, beyond its length, as its <em>tail</em>. They arrived in that order and before any field, so a
/// traversal cannot tell them from fields.
/// </para>
/// </remarks>
internal sealed class LuaTable(int listCapacity = 0, int fieldCapacity = 0) : LuaObject
{
    /// <summary>A list this long, and mostly holes, is a queue whose head has moved on. It must not grow.</summary>
    private const int MinSparseLength = 1024;

    /// <summary>An item of the tail, with so many empty slots before it, takes the room that a field would.</summary>
    private const int MaxTailGap = 2;

    private ListSlots _list = new(listCapacity == 0 ? [] : new LuaValue[listCapacity]);
    private FieldMap _fields = new(fieldCapacity);

    /// <summary>The slot after the tail. There is a tail only if this is more than <see cref="Length"/>.</summary>
    private int _tailEnd;

    public LuaTable? Metatable { get; set; }

    /// <summary>Whether scripts are refused changes. The server's own writes ignore it.</summary>
    public bool IsReadOnly { get; set; }

    /// <summary>Lua's <c>#</c>: an n where t[n] is set, unless n is 0, and t[n + 1] is not.</summary>
    public int Length { get; private set; }

    /// <summary>Every slot from this one on is empty.</summary>
    private int SlotsInUse => Math.Max(Length, _tailEnd);

    public LuaValue this[LuaString key]
    {
        get => FieldAt(_fields.Find(key));
        set => _fields.Set(key, value);
    }

    public LuaValue this[int key]
    {
        get => (uint)(key - 1) < (uint)Length ? _list[key - 1] : this[(LuaValue)key];
        set => this[(LuaValue)key] = value;
    }

    /// <summary>The key of a write must be neither nil nor NaN.</summary>
    public LuaValue this[in LuaValue key]
    {
        get => SlotOf(key) is uint slot && HoldsItem(slot) ? _list[(int)slot] : FieldAt(_fields.Find(key));
        set
        {
            uint slot = SlotOf(key);
            if (slot < (uint)Length || HoldsItem(slot))
            {
                value.CopyTo(ref _list[(int)slot]);
                TrimList();
            }
            else if (value.IsNil || !TryExtendList(slot, value))
            {
                _fields.Set(key, value);
            }
        }
    }

    /// <summary>A table that takes an array over as its list.</summary>
    public static LuaTable OfList(LuaValue[] items)
    {
        var table = new LuaTable { _list = new ListSlots(items), Length = items.Length };
        table.TrimList();
        return table;
    }

    /// <summary>About how many bytes a table needs for so many list items and fields.</summary>
    public static long BytesFor(int items, int fields) =>
        ((long)LuaValue.Bytes * items) + ((long)FieldMap.BytesPerField * fields);

    /// <summary>A copy of the values of the keys 1 to <see cref="Length"/>.</summary>
    public LuaValue[] CopyList() => _list.ToArray(Length);

    /// <summary>A script's read. It does nothing, and returns false, if a metamethod may have a say.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(in LuaValue key, ref LuaValue result)
    {
        uint slot = SlotOf(key);
        if (slot < (uint)_list.Capacity)
        {
            ref LuaValue item = ref _list[(int)slot];
            if (!item.IsNil)
            {
                item.CopyTo(ref result);
                return true;
            }
        }

        return TryReadFromMap(key, ref result);
    }

    /// <summary>A script's write. It does nothing, and returns false, if it may fail or call a metamethod.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryWrite(in LuaValue key, in LuaValue value)
    {
        if (Metatable is not null || IsReadOnly)
        {
            return false;
        }

        uint slot = SlotOf(key);
        if (slot < (uint)_list.Capacity && !value.IsNil)
        {
            ref LuaValue item = ref _list[(int)slot];
            if (!item.IsNil || TryClaimNextSlot((int)slot))
            {
                value.CopyTo(ref item);
                return true;
            }
        }

        return TryWriteAnyKey(key, value);
    }

    /// <summary>As <see cref="TryRead"/>, for the name that is an instruction's constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryReadField(ref Instruction op, ref LuaValue result) => TryReadPlace(PlaceOfName(ref op), ref result);

    /// <summary>As <see cref="TryWrite"/>, for the name that is an instruction's constant.</summary>
    public bool TryWriteField(ref Instruction op, in LuaValue value)
    {
        int place = PlaceOfName(ref op);
        if (IsReadOnly || (Metatable is not null && FieldAt(place).IsNil))
        {
            return false;
        }

        _fields.SetAt(place, op.Constant, value);
        return true;
    }

    public void Define(string name, LuaValue value) => this[new LuaString(name)] = value;

    public void Define(string name, NativeBody body) => Define(name, new NativeFunction(body));

    /// <summary>
    /// Stores a constructor's items under the keys after <paramref name="skipped"/>. The list reaches to the last
    /// that is not nil, whatever holes come before it.
    /// </summary>
    public void SetList(int skipped, ReadOnlySpan<LuaValue> items)
    {
        while (items is [.., { IsNil: true }])
        {
            this[skipped + items.Length] = LuaValue.Nil;
            items = items[..^1];
        }

        if (items.IsEmpty)
        {
            return;
        }

        int end = skipped + items.Length;
        _list.EnsureCapacity(end);
        for (int slot = Length; slot < end && _fields.Used > 0; slot++)
        {
            if (_list[slot].IsNil)
            {
                _list[slot] = _fields.Take(slot + 1);
            }
        }

        for (int i = 0; i < items.Length; i++)
        {
            items[i].CopyTo(ref _list[skipped + i]);
        }

        Length = Math.Max(Length, end);
        TakeOverFollowingKeys();
    }

    /// <summary>Steps through the list and then the fields. Start <paramref name="position"/> at 0.</summary>
    public bool TryGetNext(ref int position, out LuaValue key, out LuaValue value)
    {
        while (position < SlotsInUse)
        {
            value = _list[position++];
            if (!value.IsNil)
            {
                key = position;
                return true;
            }
        }

        // The fields' positions follow the list's capacity, which stays put while a traversal clears items.
        for (int place = Math.Max(position - _list.Capacity, 0); place < _fields.Used; place++)
        {
            position = _list.Capacity + place + 1;
            value = _fields.ValueAt(place);
            if (!value.IsNil)
            {
                key = _fields.KeyAt(place);
                return true;
            }
        }

        key = value = default;
        return false;
    }

    /// <summary>Where <see cref="TryGetNext"/> goes on after a key, or -1 for a key that was never here.</summary>
    public int PositionAfter(in LuaValue key)
    {
        if (key.IsNil)
        {
            return 0;
        }

        uint slot = SlotOf(key);
        if (slot >= (uint)Length && _fields.Find(key) is not FieldMap.Absent and int place)
        {
            return _list.Capacity + place + 1;
        }

        // A slot past the end may have been in the list until the traversal cleared it.
        return slot < (uint)_list.Capacity ? (int)slot + 1 : -1;
    }

    public override long Measure(MemoryCensus census)
    {
        census.Visit(Metatable);
        for (int slot = 0, end = SlotsInUse; slot < end; slot++)
        {
            census.Visit(_list[slot].Reference);
        }

        for (int place = 0; place < _fields.Used; place++)
        {
            census.Visit(_fields.KeyAt(place).Reference);
            census.Visit(_fields.ValueAt(place).Reference);
        }

        return 104 + BytesFor(_list.Capacity, _fields.Capacity);
    }

    /// <summary>Where a key would be in a list that was long enough; beyond every list if it is no index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint SlotOf(in LuaValue key)
    {
        // Anything but a number reads as NaN here, and so fails the comparison.
        int index = double.ConvertToIntegerNative<int>(key.Number);
        return index == key.Number ? (uint)(index - 1) : uint.MaxValue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LuaValue FieldAt(int place) => place == FieldMap.Absent ? default : _fields.ValueAt(place);

    private bool HoldsItem(uint slot) => slot < (uint)_list.Capacity && !_list[(int)slot].IsNil;

    /// <summary>
    /// Where an instruction's name is in the map. It is mostly where the instruction found it last, in this table or in
    /// one that was built the same way. Equal strings can be different objects, so the instruction also swaps its name
    /// for the map's own key: the next time, comparing two references proves the guess.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOfName(ref Instruction op) =>
        _fields.HasKeyAt(op.Argument, op.Constant.Reference) ? op.Argument : FindAndRemember(ref op);

    private int FindAndRemember(ref Instruction op)
    {
        int place = _fields.Find(op.Constant.AsString!);
        if (place != FieldMap.Absent)
        {
            op.Argument = place;
            _fields.KeyAt(place).CopyTo(ref op.Constant);
        }

        return place;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryReadFromMap(in LuaValue key, ref LuaValue result) => TryReadPlace(_fields.Find(key), ref result);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadPlace(int place, ref LuaValue result)
    {
        LuaValue value = FieldAt(place);
        if (value.IsNil && Metatable is not null)
        {
            return false;
        }

        value.CopyTo(ref result);
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryWriteAnyKey(in LuaValue key, in LuaValue value)
    {
        if (key.IsNumber ? double.IsNaN(key.Number) : key.IsNil)
        {
            return false;
        }

        this[key] = value;
        return true;
    }

    /// <summary>Lengthens the list or its tail by an empty slot, if that is next and nothing else must move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryClaimNextSlot(int slot)
    {
        if (_fields.Used > 0 || slot != SlotsInUse)
        {
            return false;
        }

        if (slot == Length)
        {
            Length++;
        }
        else
        {
            _tailEnd++;
        }

        return true;
    }

    private void TrimList()
    {
        while (Length > 0 && _list[Length - 1].IsNil)
        {
            Length--;
        }
    }

    /// <summary>Adds an item to the list or to its tail, unless its key belongs in the map.</summary>
    private bool TryExtendList(uint slot, in LuaValue value)
    {
        bool joinsTail = _fields.Used == 0 && slot - (uint)SlotsInUse <= MaxTailGap;
        if (slot != (uint)Length && !joinsTail)
        {
            return false;
        }

        if (slot >= (uint)_list.Capacity && _list.HasDoubled && IsSparse())
        {
            CutListAtFirstHole();
            return false;
        }

        _list.EnsureCapacity((int)slot + 1);
        value.CopyTo(ref _list[(int)slot]);
        if (slot == (uint)Length)
        {
            Length++;
            TakeOverFollowingKeys();
        }
        else
        {
            _tailEnd = (int)slot + 1;
        }

        return true;
    }

    private void TakeOverFollowingKeys()
    {
        int taken = 0;
        while (true)
        {
            if (!HoldsItem((uint)Length))
            {
                if (_fields.Take(Length + 1) is not { IsNil: false } value)
                {
                    break;
                }

                _list.EnsureCapacity(Length + 1);
                _list[Length] = value;
                taken++;
            }

            Length++;
        }

        _tailEnd = _tailEnd > Length ? _tailEnd : 0;
        if (taken > _fields.Used / 2)
        {
            _fields.Compact();
        }
    }

    /// <summary>Whether the list is long, and under a quarter of its slots hold items.</summary>
    private bool IsSparse()
    {
        if (SlotsInUse < MinSparseLength)
        {
            return false;
        }

        int lacking = SlotsInUse / 4;
        for (int slot = SlotsInUse - 1; slot >= 0 && lacking > 0; slot--)
        {
            lacking -= _list[slot].IsNil ? 0 : 1;
        }

        return lacking > 0;
    }

    /// <summary>Makes fields of the items after the first hole.</summary>
    private void CutListAtFirstHole()
    {
        (ListSlots old, int end) = (_list, SlotsInUse);
        (Length, _tailEnd) = (0, 0);
        while (!old[Length].IsNil)
        {
            Length++;
        }

        _list = new ListSlots(old.ToArray(Length));
        for (int slot = Length; slot < end; slot++)
        {
            if (!old[slot].IsNil)
            {
                _fields.Set(slot + 1, old[slot]);
            }
        }
    }
}
