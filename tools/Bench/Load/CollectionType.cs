using System.Runtime.InteropServices;

namespace RespLru.Bench.Load;

/// <summary>A type of collection, and how to write many elements into one quickly.</summary>
internal sealed record CollectionType(string Name, string Command)
{
    private const int MaxElementsPerRequest = 5_000;

    public static CollectionType Hash { get; } = new("hash", "HSET");

    public static CollectionType Set { get; } = new("set", "SADD");

    public static CollectionType SortedSet { get; } = new("sorted set", "ZADD");

    public static CollectionType List { get; } = new("list", "RPUSH");

    public static CollectionType Stream { get; } = new("stream", "XADD");

    public static IReadOnlyList<CollectionType> All { get; } = [Hash, Set, SortedSet, List, Stream];

    /// <summary>Queues elements that are a prefix and a number. A stream takes a request for each.</summary>
    public void Queue(Client client, Word key, int count, string prefix = "member:", long first = 0)
    {
        bool isStream = this == Stream, isHash = this == Hash, isSortedSet = this == SortedSet;
        List<Word> request = [];
        for (long number = first, end = first + count; number < end;)
        {
            request.Clear();
            request.AddRange(Command, key);
            for (long stop = Math.Min(end, number + (isStream ? 1 : MaxElementsPerRequest)); number < stop; number++)
            {
                Word element = Word.Numbered(prefix, number);
                request.AddRange(
                    isStream ? ["*", "field", element]
                    : isHash ? [element, "value"]
                    : isSortedSet ? [Scatter(number), element]
                    : (ReadOnlySpan<Word>)[element]);
            }

            client.Queue(CollectionsMarshal.AsSpan(request));
        }
    }

    /// <summary>Writes one collection, and waits until it is there.</summary>
    public void Fill(Client client, Word key, int count, long first = 0)
    {
        Queue(client, key, count, first: first);
        client.Drain();
    }

    // Scores in rising order would fill every node of a sorted set, which real ones do not.
    private static long Scatter(long number) => number * 7_919 % 10_000_019;
}
