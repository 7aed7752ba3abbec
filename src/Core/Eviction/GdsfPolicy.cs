using System.Numerics;

namespace RespLru.Eviction;

/// <summary>Greedy-Dual-Size-Frequency (Cherkasova), which keeps the entries that earn the most hits a byte.</summary>
/// <remarks>
/// A use sets an entry's priority to the cache's age plus its worth, which is its number of uses divided by its size.
/// The lowest priority goes, and becomes the new age. So an entry that is no longer used is overtaken in the end.
/// <para>
/// A heap would cost O(log n) a hit, and a stored priority for each entry. Instead, as in a hierarchical timing wheel,
/// there is one wheel of slots for each power of two that a worth can have, and a priority is rounded to the nearest
/// slot of its wheel. That changes it by at most a 32nd of the worth. No priority is below the age, or more than 33
/// slots above it, so 64 slots can be used round and round, and a slot's number is enough to tell its priority. The
/// victim is found by comparing the first occupied slot of each wheel, whatever the number of entries.
/// </para>
/// </remarks>
internal sealed class GdsfPolicy<TEntries>(TEntries entries) : EvictionPolicy
    where TEntries : struct, IEvictionEntries
{
    /// <summary>Worths are fixed-point numbers with this many bits after the point.</summary>
    private const int FractionBits = 36;

    /// <summary>A worth spans from 16 to 32 slots of its wheel. A slot of wheel w is 2 to the power w wide.</summary>
    private const int PrecisionBits = 4;

    // A place is the number of a wheel above the number of a slot. A tag is the count of uses above a place.
    private const int SlotBits = 6;
    private const int SlotCount = 1 << SlotBits;
    private const int PlaceBits = 12;
    private const int Nowhere = -1;
    private const uint MaxUses = (1 << 19) - 1;

    private const int WheelCount = 52;

    /// <summary>
    /// Made when first needed, and 43 KB at most. They are left out of <see cref="EvictionPolicy.MemoryUsage"/>,
    /// because a read can add one, and reads make no room.
    /// </summary>
    private readonly Wheel?[] _wheels = new Wheel?[WheelCount];

    /// <summary>One bit for each wheel that holds entries.</summary>
    private ulong _occupiedWheels;

    /// <summary>It may wrap round, so priorities are only ever compared by their distance above it.</summary>
    private ulong _age;

    /// <summary>The place of lowest priority, or <see cref="Nowhere"/> when that must be looked for again.</summary>
    private int _lowest = Nowhere;

    private int _count;

    public override int EvictableCount => _count;

    public override uint Coldest => _count == 0 ? 0 : ListAt(Lowest).Coldest;

    private int Lowest => _lowest != Nowhere ? _lowest : _lowest = FirstPlaceAfter(Nowhere);

    public override uint Warmer(uint handle) =>
        entries.Links(handle).Warmer is not 0 and uint warmer ? warmer
        : FirstPlaceAfter(PlaceOf(handle)) is not Nowhere and int place ? ListAt(place).Coldest
        : 0;

    public override void Add(uint handle) => Link(handle, uses: 1);

    public override void Use(uint handle) => Relink(handle, Math.Min(UsesOf(handle) + 1, MaxUses));

    public override void SizeChanged(uint handle) => Relink(handle, UsesOf(handle));

    public override void Remove(uint handle)
    {
        int place = PlaceOf(handle);
        Wheel wheel = _wheels[place >> SlotBits]!;
        ref HandleList<TEntries> list = ref wheel.Slots[place % SlotCount];
        list.Remove(entries, handle);
        _count--;
        if (list.Count > 0)
        {
            return;
        }

        _lowest = place == _lowest ? Nowhere : _lowest;
        wheel.OccupiedSlots &= ~(1UL << (place % SlotCount));
        if (wheel.OccupiedSlots == 0)
        {
            _occupiedWheels &= ~(1UL << (place >> SlotBits));
        }
    }

    public override uint Victim() => Coldest;

    public override void Evict(uint handle)
    {
        _age += DistanceAboveAge(Lowest);
        Remove(handle);
    }

    public override void Move(uint from, uint to) => ListAt(PlaceOf(to)).Relink(entries, to);

    public override long? Frequency(uint handle) => Math.Min(UsesOf(handle), MaxFrequency);

    public override void SetFrequency(uint handle, long frequency) =>
        Relink(handle, (uint)Math.Clamp(frequency, 1, MaxFrequency));

    private uint UsesOf(uint handle) => entries.Tag(handle) >> PlaceBits;

    private int PlaceOf(uint handle) => (int)(entries.Tag(handle) % (1 << PlaceBits));

    private ref HandleList<TEntries> ListAt(int place) => ref _wheels[place >> SlotBits]!.Slots[place % SlotCount];

    private void Relink(uint handle, uint uses)
    {
        Remove(handle);
        Link(handle, uses);
    }

    private void Link(uint handle, uint uses)
    {
        ulong size = (ulong)Math.Max(1, entries.Size(handle));
        ulong worth = Math.Max(((ulong)uses << FractionBits) / size, 1 << PrecisionBits);
        int level = BitOperations.Log2(worth) - PrecisionBits;
        ulong halfSlot = 1UL << level >> 1;
        int slot = (int)(((_age + worth + halfSlot) >> level) % SlotCount);
        int place = (level << SlotBits) | slot;

        Wheel wheel = _wheels[level] ??= new Wheel();
        if (wheel.Slots[slot].Count == 0)
        {
            _occupiedWheels |= 1UL << level;
            wheel.OccupiedSlots |= 1UL << slot;
            _lowest = _lowest != Nowhere && Precedes(place, _lowest) ? place : _lowest;
        }

        wheel.Slots[slot].AddHottest(entries, handle);
        entries.Tag(handle) = (uses << PlaceBits) | (uint)place;
        _count++;
    }

    private ulong DistanceAboveAge(int place)
    {
        int level = place >> SlotBits;
        ulong ageInSlots = _age >> level;
        return ((ageInSlots + (((ulong)place - ageInSlots) % SlotCount)) << level) - _age;
    }

    /// <summary>Of two equal priorities, the one with less worth comes first.</summary>
    private bool Precedes(int place, int other)
    {
        (ulong distance, ulong otherDistance) = (DistanceAboveAge(place), DistanceAboveAge(other));
        return distance < otherDistance || (distance == otherDistance && place < other);
    }

    /// <summary>The next occupied place in order of priority. After <see cref="Nowhere"/> comes the first.</summary>
    private int FirstPlaceAfter(int previous)
    {
        int first = Nowhere;
        ulong firstDistance = ulong.MaxValue;
        for (ulong levels = _occupiedWheels; levels != 0; levels &= levels - 1)
        {
            int level = BitOperations.TrailingZeroCount(levels);
            int ageSlot = (int)((_age >> level) % SlotCount);
            ulong ahead = BitOperations.RotateRight(_wheels[level]!.OccupiedSlots, ageSlot);
            for (; ahead != 0; ahead &= ahead - 1)
            {
                int place = (level << SlotBits) | ((ageSlot + BitOperations.TrailingZeroCount(ahead)) % SlotCount);
                if (previous == Nowhere || Precedes(previous, place))
                {
                    ulong distance = DistanceAboveAge(place);
                    (first, firstDistance) = distance < firstDistance ? (place, distance) : (first, firstDistance);
                    break;
                }
            }
        }

        return first;
    }

    private sealed class Wheel
    {
        public readonly HandleList<TEntries>[] Slots = new HandleList<TEntries>[SlotCount];

        /// <summary>One bit for each slot that holds entries.</summary>
        public ulong OccupiedSlots;
    }
}
