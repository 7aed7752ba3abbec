using RespLru.Engine;
using RespLru.Text;

namespace RespLru.Tracking;

/// <summary>The keys that clients may hold in their caches, each with the clients that have read it.</summary>
/// <remarks>
/// As in Redis, a name stands for that key in every database. Keys are listed by their latest read, so that a table
/// over its limit gives up the coldest. Readers are held by ID and are not removed when they leave; instead a key's
/// readers are swept each time their number doubles, which bounds the departed ones by the most that were ever live.
/// </remarks>
/// <param name="trackers">The tracking clients, by ID.</param>
internal sealed class ReadTable(Dictionary<long, Tracker> trackers)
{
    private const int FirstSweepCount = 8;

    private readonly Dictionary<byte[], LinkedListNode<ReadKey>> _keys = new(ByteStringComparer.Instance);
    private readonly LinkedList<ReadKey> _coldestFirst = new();

    public int KeyCount => _keys.Count;

    /// <summary>The number of pairs of a key and a reader.</summary>
    public long ReaderCount { get; private set; }

    public void Remember(ReadOnlySpan<byte> key, long readerId)
    {
        if (Find(key) is { } node)
        {
            _coldestFirst.Remove(node);
            _coldestFirst.AddLast(node);
            AddReader(ref node.ValueRef, readerId);
        }
        else
        {
            node = _coldestFirst.AddLast(new ReadKey { Name = key.ToArray(), FirstReader = readerId });
            _keys.Add(node.Value.Name, node);
            ReaderCount++;
        }
    }

    /// <summary>Tells a key's readers that it has changed, and forgets them until they read it again.</summary>
    public void Invalidate(ReadOnlySpan<byte> key, Client? writer)
    {
        if (Find(key) is { } node)
        {
            Invalidate(node, writer);
        }
    }

    /// <summary>Invalidates the coldest keys, though they have not changed, until the rest fit.</summary>
    public void ShrinkTo(long maxKeys)
    {
        while (KeyCount > maxKeys)
        {
            Invalidate(_coldestFirst.First!, writer: null);
        }
    }

    public void Clear()
    {
        _keys.Clear();
        _keys.TrimExcess();
        _coldestFirst.Clear();
        ReaderCount = 0;
    }

    private LinkedListNode<ReadKey>? Find(ReadOnlySpan<byte> key) =>
        KeyCount > 0
            && _keys.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(key, out LinkedListNode<ReadKey>? node)
            ? node
            : null;

    private void AddReader(ref ReadKey key, long readerId)
    {
        if (readerId == key.FirstReader || !(key.OtherReaders ??= []).Add(readerId))
        {
            return;
        }

        ReaderCount++;
        if (key.OtherReaders.Count >= Math.Max(key.NextSweepCount, FirstSweepCount))
        {
            ReaderCount -= key.OtherReaders.RemoveWhere(id => !trackers.ContainsKey(id));
            key.NextSweepCount = 2 * key.OtherReaders.Count;
        }
    }

    private void Invalidate(LinkedListNode<ReadKey> node, Client? writer)
    {
        ReadKey key = node.Value;
        _keys.Remove(key.Name);
        _coldestFirst.Remove(node);
        Tell(key.FirstReader, key.Name, writer);
        if (key.OtherReaders is not null)
        {
            foreach (long readerId in key.OtherReaders)
            {
                Tell(readerId, key.Name, writer);
            }
        }
    }

    private void Tell(long readerId, byte[] key, Client? writer)
    {
        ReaderCount--;
        if (trackers.TryGetValue(readerId, out Tracker? tracker)
            && tracker.Mode != TrackingMode.Broadcast
            && !(tracker.SkipsOwnWrites && tracker.Client == writer))
        {
            tracker.Invalidate(key);
        }
    }

    // Most keys have one reader, who then costs no set.
    private struct ReadKey
    {
        public byte[] Name;
        public long FirstReader;
        public HashSet<long>? OtherReaders;
        public int NextSweepCount;
    }
}
