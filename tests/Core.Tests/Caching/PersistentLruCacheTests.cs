using RespLru.Caching;

namespace RespLru.Core.Tests.Caching;

public class PersistentLruCacheTests
{
    [Theory]
    [InlineData(1, 4, -1)]
    [InlineData(2, 5, -1)]
    [InlineData(7, 12, -1)]
    [InlineData(40, 60, -1)]
    [InlineData(40, 60, 0x3)]
    [InlineData(40, 60, unchecked((int)0xE0000001))]
    [InlineData(int.MaxValue, 50, -1)]
    public void Every_version_of_a_branching_tree_agrees_with_a_copied_plain_lru(int capacity, int keys, int hashMask)
    {
        var random = new Random(capacity ^ hashMask);
        var comparer = EqualityComparer<int>.Create((a, b) => a == b, key => (key * -1640531535) & hashMask);
        List<Version> versions = [new(new(capacity, comparer), [])];
        for (int step = 0; step < 4000; step++)
        {
            // Mostly the newest version, so that lines grow long enough to fill the cache and go stale.
            Version parent = random.Next(100) == 0 ? versions[random.Next(versions.Count)] : versions[^1];
            Version child = Change(parent, random.Next(5), random.Next(keys), step);
            Assert.InRange(child.Cache.HeapNodeCount, child.Cache.Count, (2 * child.Cache.Count) + 8);
            versions.Add(child);
        }

        foreach (Version version in versions)
        {
            Assert.Equal(version.Model.Count, version.Cache.Count);
            Assert.True(version.Model.SequenceEqual(version.Cache));

            PersistentLruCache<int, int> other = versions[random.Next(versions.Count)].Cache;
            IEnumerable<int> differing = Enumerable.Range(0, keys).Where(k => Read(version.Cache, k) != Read(other, k));
            Assert.True(differing.SequenceEqual(version.Cache.KeysDifferingFrom(other).Order()));
        }
    }

    [Fact]
    public void A_bulk_build_behaves_like_a_series_of_puts()
    {
        KeyValuePair<int, int>[] items = [.. Enumerable.Range(0, 500).Select(i => KeyValuePair.Create(i * 7919, i))];
        var cache = PersistentLruCache<int, int>.Build(500, items);

        Assert.Equal(items, cache);
        Assert.Equal([.. items[2..], new(-1, 1), new(-2, 2)], cache.Put(-1, 1).Put(-2, 2));
        Assert.Throws<ArgumentException>(() => PersistentLruCache<int, int>.Build(5, [new(1, 1), new(1, 2)]));
        Assert.Throws<ArgumentOutOfRangeException>(() => PersistentLruCache<int, int>.Build(499, items));
    }

    [Fact]
    public void The_victim_is_right_after_every_heap_node_went_stale()
    {
        var cache = PersistentLruCache<int, int>.Build(1000, Enumerable.Range(0, 1000).ToDictionary(i => i));
        for (int key = 999; key >= 0; key--)
        {
            Assert.True(cache.TryGet(key, out _, out cache));
        }

        Assert.Equal([.. Enumerable.Range(0, 998).Reverse(), -1, -2], cache.Put(-1, 0).Put(-2, 0).Select(e => e.Key));
    }

    [Fact]
    public void Comparing_related_versions_reads_only_what_changed()
    {
        int comparisons = 0;
        var comparer = EqualityComparer<int>.Create((a, b) => ++comparisons > 0 && a == b, key => key);
        var first = PersistentLruCache<int, int>.Build(
            int.MaxValue, Enumerable.Range(0, 10_000).ToDictionary(i => i), comparer);
        PersistentLruCache<int, int> second = first.Put(5, -5).Remove(77).Put(20_000, 0);

        comparisons = 0;
        Assert.Equal([5, 77, 20_000], first.KeysDifferingFrom(second).Order());
        Assert.InRange(comparisons, 1, 10);
    }

    [Fact]
    public void Keys_are_compared_by_the_given_comparer()
    {
        var cache = new PersistentLruCache<string, int>(2, StringComparer.OrdinalIgnoreCase).Put("a", 1).Put("A", 2);

        Assert.Equal([new("a", 2)], cache);
    }

    [Fact]
    public void A_miss_and_an_idle_removal_return_the_same_version()
    {
        var cache = new PersistentLruCache<string, int>(2).Put("a", 1);

        Assert.False(cache.TryGet("b", out _, out PersistentLruCache<string, int> next));
        Assert.Same(cache, next);
        Assert.Same(cache, cache.Remove("b"));
    }

    [Fact]
    public void Bad_arguments_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new PersistentLruCache<int, int>(0));
        Assert.Throws<ArgumentNullException>(() => new PersistentLruCache<string, int>(1).Put(null!, 1));
        Assert.Throws<ArgumentNullException>(() => new PersistentLruCache<string, int>(1).Remove(null!));
    }

    private static (bool, int, long) Read(PersistentLruCache<int, int> cache, int key) =>
        (cache.TryPeek(key, out int value, out long stamp), value, stamp);

    private static Version Change(Version parent, int operation, int key, int newValue)
    {
        List<KeyValuePair<int, int>> others = parent.Model.FindAll(entry => entry.Key != key);
        List<KeyValuePair<int, int>> found = parent.Model.FindAll(entry => entry.Key == key);
        switch (operation)
        {
            case 0:
                return new(parent.Cache.Remove(key), others);
            case 1:
                bool hit = parent.Cache.TryGet(key, out int value, out PersistentLruCache<int, int> next);
                Assert.Equal(found, hit ? [new(key, value)] : []);
                return new(next, [.. others, .. found]);
            case 2 when found.Count > 0:
                return new(
                    parent.Cache.Replace(key, newValue),
                    parent.Model.ConvertAll(entry => entry.Key == key ? new(key, newValue) : entry));
            default:
                others.Add(new(key, newValue));
                return new(parent.Cache.Put(key, newValue), [.. others.TakeLast(parent.Cache.Capacity)]);
        }
    }

    private sealed record Version(PersistentLruCache<int, int> Cache, List<KeyValuePair<int, int>> Model);
}
