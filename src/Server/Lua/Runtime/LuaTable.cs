using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

/// <summary>
/// A Lua table, without metamethods: a growable list for the keys 1 to <see cref="Length"/>, and a
/// <see cref="FieldMap"/> for the rest.
/// </summary>
/// <remarks>
/// The list may have holes, but never ends in one. The map knows none of the keys 1 to <see cref="Length"/> + 1: as
/// the list reaches them, it takes them over. So the list's length is always a border, as <c>#</c> requires.
/// </remarks>
internal sealed class LuaTable(int listCapacity = 0, int fieldCapacity = 0) : LuaObject
{
    private const int MinListCapacity = 4;

    /// <summary>A list this long, and mostly holes, is a queue whose head has moved on. It must not grow.</summary>
    private const int MinSparseLength = 1024;

    private LuaValue[] _list = listCapacity == 0 ? [] : new LuaValue[listCapacity];
    private FieldMap _fields = new(fieldCapacity);

    public LuaTable? Metatable { get; set; }

    /// <summary>Whether scripts are refused changes. The server's own writes ignore it.</summary>
    public bool IsReadOnly { get; set; }

    /// <summary>Lua's <c>#</c>: an n where t[n] is set, unless n is 0, and t[n + 1] is not.</summary>
    public int Length { get; private set; }

    /// <summary>The values of the keys 1 to <see cref="Length"/>.</summary>
    public ReadOnlySpan<LuaValue> List => new(_list, 0, Length);

    public LuaValue this[LuaString key]
    {
        get => FieldAt(_fields.Find(key));
        set => _fields.Set(key, value);
    }

    public LuaValue this[int key]
    {
        get => (uint)(key - 1) < (uint)Length ? _list[key - 1] : FieldAt(_fields.Find(key));
        set => this[(LuaValue)key] = value;
    }

    /// <summary>The key of a write must be neither nil nor NaN.</summary>
    public LuaValue this[in LuaValue key]
    {
        get => SlotOf(key) is uint slot && slot < (uint)Length ? _list[slot] : FieldAt(_fields.Find(key));
        set
        {
            uint slot = SlotOf(key);
            if (slot < (uint)Length)
            {
                _list[slot] = value;
                if (value.IsNil)
                {
                    TrimList();
                }
            }
            else if (slot > (uint)Length)
            {
                _fields.Set(key, value);
            }
            else if (!value.IsNil)
            {
                Append(value);
            }
        }
    }

    /// <summary>A table that takes an array over as its list.</summary>
    public static LuaTable OfList(LuaValue[] items)
    {
        var table = new LuaTable { _list = items, Length = items.Length };
        table.TrimList();
        return table;
    }

    /// <summary>About how many bytes a table needs for so many list items and fields.</summary>
    public static long BytesFor(int items, int fields) =>
        ((long)LuaValue.Bytes * items) + ((long)FieldMap.BytesPerField * fields);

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
        if (end > _list.Length)
        {
            Array.Resize(ref _list, end);
        }

        for (int slot = Length; slot < end && _fields.Used > 0; slot++)
        {
            _list[slot] = _fields.Take(slot + 1);
        }

        items.CopyTo(_list.AsSpan(skipped));
        Length = Math.Max(Length, end);
        TakeOverFollowingKeys();
    }

    /// <summary>Steps through the list and then the fields. Start <paramref name="position"/> at 0.</summary>
    public bool TryGetNext(ref int position, out LuaValue key, out LuaValue value)
    {
        while (position < Length)
        {
            value = _list[position++];
            if (!value.IsNil)
            {
                key = position;
                return true;
            }
        }

        // The fields' positions follow the list's capacity, which stays put while a traversal clears items.
        for (int place = Math.Max(position - _list.Length, 0); place < _fields.Used; place++)
        {
            position = _list.Length + place + 1;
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
            return _list.Length + place + 1;
        }

        // A slot past the end may have been in the list until the traversal cleared it.
        return slot < (uint)_list.Length ? (int)slot + 1 : -1;
    }

    public override long Measure(MemoryCensus census)
    {
        census.Visit(Metatable);
        census.Visit(List);
        for (int place = 0; place < _fields.Used; place++)
        {
            census.Visit(_fields.KeyAt(place).Reference);
            census.Visit(_fields.ValueAt(place).Reference);
        }

        return 96 + BytesFor(_list.Length, _fields.Capacity);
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

    private void TrimList()
    {
        while (Length > 0 && _list[Length - 1].IsNil)
        {
            Length--;
        }
    }

    private void Append(in LuaValue value)
    {
        if (Length == _list.Length && IsSparse())
        {
            int key = Length + 1;
            CutListAtFirstHole();
            _fields.Set(key, value);
            return;
        }

        Push(value);
        if (_fields.Used > 0)
        {
            TakeOverFollowingKeys();
        }
    }

    private void Push(in LuaValue value)
    {
        if (Length == _list.Length)
        {
            Array.Resize(ref _list, Math.Max(2 * Length, MinListCapacity));
        }

        _list[Length++] = value;
    }

    private void TakeOverFollowingKeys()
    {
        int before = Length;
        while (_fields.Take(Length + 1) is { IsNil: false } value)
        {
            Push(value);
        }

        if (Length - before > _fields.Used / 2)
        {
            _fields.Compact();
        }
    }

    private bool IsSparse()
    {
        if (Length < MinSparseLength)
        {
            return false;
        }

        int items = 0;
        foreach (ref readonly LuaValue item in List)
        {
            items += item.IsNil ? 0 : 1;
        }

        return items < Length / 4;
    }

    /// <summary>Makes fields of the items after the first hole.</summary>
    private void CutListAtFirstHole()
    {
        ReadOnlySpan<LuaValue> old = List;
        Length = old.IndexOf(LuaValue.Nil);
        _list = old[..Length].ToArray();
        for (int slot = Length; slot < old.Length; slot++)
        {
            if (!old[slot].IsNil)
            {
                _fields.Set(slot + 1, old[slot]);
            }
        }
    }
}
