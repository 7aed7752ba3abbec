using System.Numerics;
using System.Runtime.CompilerServices;

namespace RespLru.Eviction;

/// <summary>
/// Least frequently used in O(1), by buckets of equal rank (Shah, Mitra and Matani), with dynamic ageing.
/// </summary>
/// <remarks>
/// One list holds all entries by rank, and by recency within a rank. A bucket marks where its rank's stretch of the
/// list ends, so a use moves an entry there without a search. Unaged, the rank is the number of uses, and keys that
/// were once popular stay for ever. Aged, a use sets the rank to the cache's age plus the bit length of the number of
/// uses, where the age is the rank of the last victim. So an entry outlives one more turnover of the cache for each
/// doubling of its uses, and a use passes at most eight buckets.
/// </remarks>
internal sealed class LfuPolicy<TEntries>(TEntries entries, bool ages) : EvictionPolicy
    where TEntries : struct, IEvictionEntries
{
    // A tag holds the number of uses, which saturates, under the index of the entry's bucket.
    private const int UseBits = 8;

    // Bucket 0 holds no entries, and ranks below all others. It stands at both ends of the ring of buckets.
    private Bucket[] _buckets = new Bucket[1];
    private int _firstFreeBucket;
    private HandleList<TEntries> _list;
    private long _age;

    public override long MemoryUsage => (long)_buckets.Length * Unsafe.SizeOf<Bucket>();

    public override int EvictableCount => _list.Count;

    public override uint Coldest => _list.Coldest;

    public override uint Warmer(uint handle) => entries.Links(handle).Warmer;

    public override void Add(uint handle) => Place(handle, 1, Rank(1), from: 0);

    public override void Use(uint handle)
    {
        int uses = Math.Min(UsesOf(handle) + 1, MaxFrequency);
        long rank = ages ? Rank(uses) : _buckets[BucketOf(handle)].Rank + 1;
        Place(handle, uses, rank, from: Unlink(handle));
    }

    public override void Remove(uint handle) => Unlink(handle);

    public override uint Victim() => _list.Coldest;

    public override void Evict(uint handle)
    {
        _age = ages ? _buckets[BucketOf(handle)].Rank : 0;
        Unlink(handle);
    }

    public override void Move(uint from, uint to)
    {
        _list.Relink(entries, to);
        ref Bucket bucket = ref _buckets[BucketOf(to)];
        if (bucket.Hottest == from)
        {
            bucket.Hottest = to;
        }
    }

    public override long? Frequency(uint handle) => UsesOf(handle);

    public override void SetFrequency(uint handle, long frequency)
    {
        int uses = (int)Math.Clamp(frequency, 0, MaxFrequency);
        Unlink(handle);
        Place(handle, uses, Rank(uses), from: 0);
    }

    private long Rank(int uses) => ages ? _age + BitOperations.Log2((uint)uses) + 1 : uses;

    private int UsesOf(uint handle) => (int)(entries.Tag(handle) & MaxFrequency);

    private int BucketOf(uint handle) => (int)(entries.Tag(handle) >> UseBits);

    /// <summary>Makes an entry the hottest of its rank, searching upwards from a bucket of no higher rank.</summary>
    private void Place(uint handle, int uses, long rank, int from)
    {
        int index = from;
        for (int next = _buckets[index].Next; next != 0 && _buckets[next].Rank <= rank; next = _buckets[next].Next)
        {
            index = next;
        }

        _list.AddAfter(entries, _buckets[index].Hottest, handle);
        if (index == 0 || _buckets[index].Rank != rank)
        {
            index = AddBucketAfter(index, rank);
        }

        _buckets[index].Hottest = handle;
        _buckets[index].Count++;
        entries.Tag(handle) = ((uint)index << UseBits) | (uint)uses;
    }

    /// <summary>Takes an entry out, and returns its bucket or, if that is now gone, the one below.</summary>
    private int Unlink(uint handle)
    {
        int index = BucketOf(handle);
        ref Bucket bucket = ref _buckets[index];
        if (bucket.Hottest == handle)
        {
            bucket.Hottest = entries.Links(handle).Colder;
        }

        _list.Remove(entries, handle);
        if (--bucket.Count > 0)
        {
            return index;
        }

        _buckets[bucket.Previous].Next = bucket.Next;
        _buckets[bucket.Next].Previous = bucket.Previous;
        bucket.Next = _firstFreeBucket;
        _firstFreeBucket = index;
        return bucket.Previous;
    }

    private int AddBucketAfter(int previous, long rank)
    {
        if (_firstFreeBucket == 0)
        {
            int length = _buckets.Length;
            Array.Resize(ref _buckets, 2 * length);
            for (int free = length; free < _buckets.Length; free++)
            {
                _buckets[free].Next = _firstFreeBucket;
                _firstFreeBucket = free;
            }
        }

        int index = _firstFreeBucket;
        int next = _buckets[previous].Next;
        _firstFreeBucket = _buckets[index].Next;
        _buckets[index] = new Bucket { Rank = rank, Previous = previous, Next = next };
        _buckets[previous].Next = index;
        _buckets[next].Previous = index;
        return index;
    }

    private struct Bucket
    {
        public long Rank;
        public uint Hottest;
        public int Count;
        public int Previous;
        public int Next;
    }
}
