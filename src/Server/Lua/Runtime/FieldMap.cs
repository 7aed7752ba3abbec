using System.Numerics;
using System.Runtime.CompilerServices;

namespace RespLru.Lua.Runtime;

/// <summary>
/// The keys of a table that are not in its list, in the order in which they arrived. Fields are appended to one array,
/// and a large map also chains them from buckets. The hash therefore never shows in the order, and can be secret.
/// </summary>
/// <remarks>
/// A field that is set to nil keeps its key and its place, so that a traversal can go on from it. Such fields are
/// dropped when the array is full, which only a new key can bring about.
/// </remarks>
internal struct FieldMap
{
    public const int Absent = -1;

    /// <summary>A field, and its share of the buckets.</summary>
    public const int BytesPerField = 48;

    private const int MinCapacity = 4;

    /// <summary>Up to this many fields are searched in turn, which saves most tables a second array.</summary>
    private const int MaxScannedFields = 8;

    private Field[] _fields;

    /// <summary>The place, counted from 1, of each chain's newest field. Null in a small map.</summary>
    private int[]? _buckets;

    public FieldMap(int capacity)
    {
        _fields = capacity == 0 ? [] : new Field[capacity];
        _buckets = capacity > MaxScannedFields ? new int[BitOperations.RoundUpToPowerOf2((uint)capacity)] : null;
    }

    /// <summary>How many places are taken, counting those of fields that are now nil.</summary>
    public int Used { readonly get; private set; }

    public readonly int Capacity => _fields.Length;

    public readonly ref readonly LuaValue KeyAt(int place) => ref _fields[place].Key;

    public readonly ref readonly LuaValue ValueAt(int place) => ref _fields[place].Value;

    /// <summary>The place of a key, or <see cref="Absent"/>.</summary>
    public readonly int Find(LuaString key)
    {
        int hash = key.Hash;
        int place = First(hash);
        while (place != Absent)
        {
            ref Field field = ref _fields[place];
            if (field.Hash == hash && field.Key.AsString is { } held && (held == key || held.SameAs(key)))
            {
                break;
            }

            place = field.Next;
        }

        return place;
    }

    /// <inheritdoc cref="Find(LuaString)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Find(in LuaValue key) =>
        key.AsString is { } text ? Find(text)
        : Used == 0 ? Absent
        : key.IsNumber ? Find(key.Number)
        : FindByIdentity(key);

    /// <summary>Whether a place, which may be out of range, has this very object as its key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool HasKeyAt(int place, LuaObject? key) =>
        (uint)place < (uint)_fields.Length && _fields[place].Key.Reference == key;

    public void Set(in LuaValue key, in LuaValue value) => SetAt(Find(key), key, value);

    /// <summary>Sets a key whose place, or absence, is known.</summary>
    public void SetAt(int place, in LuaValue key, in LuaValue value)
    {
        if (place != Absent)
        {
            value.CopyTo(ref _fields[place].Value);
        }
        else if (!value.IsNil)
        {
            if (Used == _fields.Length)
            {
                Compact();
            }

            Append(key, value, key.GetHashCode());
        }
    }

    /// <summary>Forgets a key altogether, so that no traversal can go on from it here. Returns its value.</summary>
    public readonly LuaValue Take(in LuaValue key)
    {
        int place = Find(key);
        if (place == Absent)
        {
            return LuaValue.Nil;
        }

        ref Field field = ref _fields[place];
        LuaValue value = field.Value;
        field.Key = field.Value = LuaValue.Nil;
        Unchain(place);
        return value;
    }

    /// <summary>Drops the nil fields. Room for about as many again as remain pays for the next time.</summary>
    public void Compact()
    {
        ReadOnlySpan<Field> old = _fields.AsSpan(0, Used);
        int live = 0;
        foreach (ref readonly Field field in old)
        {
            live += field.Value.IsNil ? 0 : 1;
        }

        // A queue comes here again and again at much the same size, and keeps its arrays.
        int wanted = Math.Max(2 * live, MinCapacity);
        bool staysInPlace = Capacity >= wanted - (wanted / 4) && Capacity <= 2 * wanted;
        if (staysInPlace)
        {
            Used = 0;
            _buckets.AsSpan().Clear();
        }
        else
        {
            this = new FieldMap(wanted);
        }

        foreach (ref readonly Field field in old)
        {
            if (!field.Value.IsNil)
            {
                Append(field.Key, field.Value, field.Hash);
            }
        }

        if (staysInPlace)
        {
            _fields.AsSpan(Used..old.Length).Clear();
        }
    }

    /// <summary>A key that comes and goes would otherwise lengthen its chain each time.</summary>
    private readonly void Unchain(int place)
    {
        if (_buckets is not { } buckets)
        {
            return;
        }

        ref Field field = ref _fields[place];
        ref int newest = ref buckets[field.Hash & (buckets.Length - 1)];
        if (newest == place + 1)
        {
            newest = field.Next + 1;
            return;
        }

        int newer = newest - 1;
        while (_fields[newer].Next != place)
        {
            newer = _fields[newer].Next;
        }

        _fields[newer].Next = field.Next;
    }

    private readonly int Find(double key)
    {
        // Anything but a number reads as NaN here, and so differs.
        int place = First(NumberHash.Of(key));
        while (place != Absent && _fields[place].Key.Number != key)
        {
            place = _fields[place].Next;
        }

        return place;
    }

    private readonly int FindByIdentity(in LuaValue key)
    {
        // Fields that were taken have nil for a key.
        int place = key.IsNil ? Absent : First(key.GetHashCode());
        while (place != Absent && !_fields[place].Key.Equals(key))
        {
            place = _fields[place].Next;
        }

        return place;
    }

    /// <summary>Where the search for a hash starts. A small map is a single chain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int First(int hash) => (_buckets is { } buckets ? buckets[hash & (buckets.Length - 1)] : Used) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(in LuaValue key, in LuaValue value, int hash)
    {
        ref Field field = ref _fields[Used];
        field.Key = key;
        field.Value = value;
        field.Hash = hash;
        field.Next = First(hash);
        Used++;
        if (_buckets is { } buckets)
        {
            buckets[hash & (buckets.Length - 1)] = Used;
        }
    }

    private struct Field
    {
        public LuaValue Key;
        public LuaValue Value;
        public int Hash;

        /// <summary>The next older field of the chain, or <see cref="Absent"/>.</summary>
        public int Next;
    }
}
