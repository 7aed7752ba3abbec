namespace RespLru.Eviction;

/// <summary>Gives another policy only the entries that have an expiry time, and keeps the rest from eviction.</summary>
/// <param name="entries">The entries to order.</param>
/// <param name="expiring">Orders the entries that may go. It must leave the top bit of their tags clear.</param>
/// <param name="counts">Whether <paramref name="expiring"/> counts uses, so that they must be counted here too.</param>
internal sealed class VolatilePolicy<TEntries>(TEntries entries, EvictionPolicy expiring, bool counts = false)
    : EvictionPolicy
    where TEntries : struct, IEvictionEntries
{
    /// <summary>Marks the tag of an entry that never expires. The bits below hold its number of uses.</summary>
    private const uint Lasting = 1u << 31;

    private HandleList<TEntries> _lasting;

    public override long MemoryUsage => expiring.MemoryUsage;

    public override int EvictableCount => expiring.EvictableCount;

    public override uint Coldest => OrFirstLasting(expiring.Coldest);

    public override uint Warmer(uint handle) =>
        IsLasting(handle) ? entries.Links(handle).Warmer : OrFirstLasting(expiring.Warmer(handle));

    public override void Add(uint handle)
    {
        if (entries.ExpiresAt(handle) == long.MaxValue)
        {
            _lasting.AddHottest(entries, handle);
            SetLastingUses(handle, 1);
        }
        else
        {
            entries.Tag(handle) = 0;
            expiring.Add(handle);
        }
    }

    public override void Use(uint handle)
    {
        if (IsLasting(handle))
        {
            _lasting.MoveToHottest(entries, handle);
            SetLastingUses(handle, LastingUses(handle) + 1);
        }
        else
        {
            expiring.Use(handle);
        }
    }

    public override void Remove(uint handle)
    {
        if (IsLasting(handle))
        {
            _lasting.Remove(entries, handle);
        }
        else
        {
            expiring.Remove(handle);
        }
    }

    public override uint Victim() => expiring.Victim();

    public override void Evict(uint handle) => expiring.Evict(handle);

    public override void Move(uint from, uint to)
    {
        if (IsLasting(to))
        {
            _lasting.Relink(entries, to);
        }
        else
        {
            expiring.Move(from, to);
        }
    }

    public override void ExpiriesShifted() => expiring.ExpiriesShifted();

    public override void ExpiryChanged(uint handle)
    {
        bool lasts = entries.ExpiresAt(handle) == long.MaxValue;
        if (lasts != IsLasting(handle))
        {
            long? frequency = Frequency(handle);
            Remove(handle);
            Add(handle);
            if (frequency is { } uses and not 1)
            {
                SetFrequency(handle, uses);
            }
        }
        else if (!lasts)
        {
            expiring.ExpiryChanged(handle);
        }
    }

    public override long? Frequency(uint handle) =>
        counts && IsLasting(handle) ? LastingUses(handle) : expiring.Frequency(handle);

    public override void SetFrequency(uint handle, long frequency)
    {
        if (IsLasting(handle))
        {
            SetLastingUses(handle, frequency);
        }
        else
        {
            expiring.SetFrequency(handle, frequency);
        }
    }

    private uint OrFirstLasting(uint handle) => handle != 0 ? handle : _lasting.Coldest;

    private bool IsLasting(uint handle) => (entries.Tag(handle) & Lasting) != 0;

    private long LastingUses(uint handle) => entries.Tag(handle) & ~Lasting;

    private void SetLastingUses(uint handle, long uses) =>
        entries.Tag(handle) = Lasting | (uint)Math.Clamp(uses, 0, MaxFrequency);
}
