namespace RespLru.Eviction;

/// <summary>Orders entries by how much they deserve to stay. The owner holds the entries and the limits.</summary>
/// <remarks>
/// A miss runs <see cref="Prepare"/>, then <see cref="Victim"/> and <see cref="Evict"/> until there is room, then
/// <see cref="Add"/>. A policy is told no capacity, since a limit in bytes has none: it goes by its own count.
/// The owner may also evict with no miss (an entry grew, a limit fell), and add before it evicts (a transaction).
/// </remarks>
internal abstract class EvictionPolicy
{
    /// <summary>Where <see cref="Frequency"/> stops counting.</summary>
    public const int MaxFrequency = 255;

    /// <summary>The bytes held outside the entries: ghost lists, sketches, buckets. O(1).</summary>
    public virtual long MemoryUsage => 0;

    /// <summary>How many entries <see cref="Victim"/> could name, one after another. O(1).</summary>
    public abstract int EvictableCount { get; }

    /// <summary>The first entry of a walk over all of them, from least to most worth keeping; or 0.</summary>
    public abstract uint Coldest { get; }

    /// <summary>The entry after <paramref name="handle"/> in that walk, or 0.</summary>
    public abstract uint Warmer(uint handle);

    /// <summary>Announces the key that the next <see cref="Add"/> brings, before room is made for it.</summary>
    public virtual void Prepare(uint hash)
    {
    }

    /// <summary>Takes in a new entry, whose links and tag hold garbage.</summary>
    public abstract void Add(uint handle);

    /// <summary>Records a read or an overwrite.</summary>
    public abstract void Use(uint handle);

    /// <summary>Forgets an entry that was deleted or expired. Its key can still be hashed.</summary>
    public abstract void Remove(uint handle);

    /// <summary>
    /// The entry to evict next, or 0 when none may go. <see cref="Evict"/> or <see cref="Remove"/> follows.
    /// </summary>
    public abstract uint Victim();

    /// <summary>Forgets the entry that <see cref="Victim"/> named. Its key can still be hashed.</summary>
    public virtual void Evict(uint handle) => Remove(handle);

    /// <summary>Follows an entry, already copied with its links and tag, to a new handle.</summary>
    public abstract void Move(uint from, uint to);

    /// <summary>Records that the entry's expiry time was set, changed or removed.</summary>
    public virtual void ExpiryChanged(uint handle)
    {
    }

    /// <summary>Records that all expiry times have moved, and kept their order.</summary>
    public virtual void ExpiriesShifted()
    {
    }

    /// <summary>Records that the entry may have grown or shrunk. That is not a use.</summary>
    public virtual void SizeChanged(uint handle)
    {
    }

    /// <summary>How often the entry was used, or null under a policy that does not count.</summary>
    public virtual long? Frequency(uint handle) => null;

    /// <summary>
    /// Gives a restored entry its former count of uses. Does nothing under a policy that does not count.
    /// </summary>
    public virtual void SetFrequency(uint handle, long frequency)
    {
    }
}
