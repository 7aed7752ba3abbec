using System.Runtime.CompilerServices;
using RespLru.Caching;

namespace RespLru.Core.Tests.Caching;

public class BoundedCacheTests
{
    public static MatrixTheoryData<CachePolicy, int> Caches => new(Enum.GetValues<CachePolicy>(), [1, 3, 40]);

    [Theory]
    [MemberData(nameof(Caches))]
    public void A_cache_holds_what_was_put_and_not_reported_evicted(CachePolicy policy, int capacity)
    {
        Dictionary<int, int> model = [];
        var cache = new BoundedCache<int, int>(capacity, policy, onEvicted: (key, value) =>
        {
            Assert.Equal(capacity + 1, model.Count);
            Assert.True(model.Remove(key, out int held) && held == value);
        });
        var random = new Random(capacity);
        for (int step = 1; step <= 4000; step++)
        {
            int key = random.Next(3 * capacity);
            switch (random.Next(6))
            {
                case 0:
                    Assert.Equal(model.Remove(key), cache.Remove(key));
                    break;
                case 1:
                    Assert.Equal(model.TryGetValue(key, out int expected), cache.TryGet(key, out int actual));
                    Assert.Equal(expected, actual);
                    break;
                default:
                    model[key] = step;
                    cache.Put(key, step);
                    Assert.True(cache.TryPeek(key, out int written) && written == step);
                    break;
            }

            Assert.Equal(model.Count, cache.Count);
            if (step % 1000 == 0)
            {
                Assert.Equal(model, cache.ToDictionary());
                model.Clear();
                cache.Clear();
            }
        }
    }

    [Fact]
    public void Gets_and_puts_are_uses_but_peeks_are_not()
    {
        List<string> evicted = [];
        var cache = new LruCache<string, int>(3, (key, _) => evicted.Add(key), StringComparer.OrdinalIgnoreCase);
        cache.Put("a", 1);
        cache.Put("b", 2);
        cache.Put("c", 3);
        cache.TryGet("A", out _);
        cache.Put("b", 20);
        cache.TryPeek("c", out _);
        cache.Put("d", 4);

        Assert.Equal(["c"], evicted);
        Assert.Equal([new("a", 1), new("b", 20), new("d", 4)], cache);
    }

    [Fact]
    public void Only_gets_count_as_hits_and_misses_and_a_value_is_loaded_only_on_a_miss()
    {
        var cache = new LruCache<string, int>(2);
        Assert.Equal(0, cache.Statistics.HitRatio);

        Assert.Equal(1, cache.GetOrAdd("a", key => key.Length));
        Assert.Equal(1, cache.GetOrAdd("a", _ => throw new IOException()));
        Assert.Throws<IOException>(() => cache.GetOrAdd("b", _ => throw new IOException()));
        cache.Put("c", 3);
        Assert.True(cache.ContainsKey("a"));
        Assert.Equal(4, cache.GetOrAdd("d", _ => 4));

        Assert.Equal([new("c", 3), new("d", 4)], cache);
        CacheStatistics counted = cache.Statistics;
        Assert.Equal((1, 3, 1, 0.25), (counted.Hits, counted.Misses, counted.Evictions, counted.HitRatio));
    }

    [Theory]
    [MemberData(nameof(Caches))]
    public void A_change_of_capacity_evicts_only_what_no_longer_fits(CachePolicy policy, int seed)
    {
        Dictionary<int, int> model = [];
        var cache = new BoundedCache<int, int>(1, policy, onEvicted: (key, _) => Assert.True(model.Remove(key)));
        var random = new Random(seed);
        for (int round = 0; round < 60; round++)
        {
            (int before, int capacity) = (cache.Count, random.Next(1, 1 << random.Next(1, 8)));
            cache.Capacity = capacity;
            Assert.Equal(Math.Min(before, capacity), cache.Count);
            for (int step = 0; step < 50; step++)
            {
                cache.GetOrAdd(random.Next(200), key => model[key] = step);
            }

            Assert.InRange(cache.Count, 1, capacity);
            Assert.Equal(model, cache.ToDictionary());
        }

        Assert.Throws<ArgumentOutOfRangeException>(() => cache.Capacity = 0);
    }

    [Fact]
    public void A_read_in_the_middle_of_another_change_is_refused_and_harms_nothing()
    {
        // The comparer stands in for a second thread: it runs while Put is evicting the key 1.
        Action? intrude = null;
        var comparer = EqualityComparer<int>.Create((x, y) => x == y, key =>
        {
            (key == 1 ? intrude : null)?.Invoke();
            return key;
        });
        var cache = new LruCache<int, int>(2, comparer: comparer);
        cache.Put(1, 1);
        cache.Put(2, 2);
        Exception? refusal = null;
        intrude = () => refusal = Xunit.Record.Exception(() => cache.TryGet(2, out _));

        cache.Put(3, 3);

        Assert.Contains("ConcurrentCache", Assert.IsType<InvalidOperationException>(refusal).Message);
        Assert.Equal([new(2, 2), new(3, 3)], cache);
    }

    [Fact]
    public void A_full_lru_cache_allocates_nothing()
    {
        string[] keys = [.. Enumerable.Range(0, 500).Select(i => $"key:{i}")];
        var cache = new LruCache<string, int>(100);
        Assert.Equal(0, Allocation.LeastOf(Churn));

        void Churn()
        {
            for (int i = 10; i < keys.Length; i++)
            {
                cache.Put(keys[i], i);
                cache.TryGet(keys[i - 10], out _);
                cache.Remove(keys[i - (i % 3)]);
            }
        }
    }

    [Fact]
    public void A_callback_may_use_the_cache_or_throw()
    {
        LruCache<int, int>? cache = null;
        cache = new(2, (key, _) =>
        {
            cache!.Remove(key + 1);
            throw new IOException();
        });
        cache.Put(1, 1);
        cache.Put(2, 2);

        Assert.Throws<IOException>(() => cache.Put(3, 3));
        Assert.Equal([new(3, 3)], cache);
    }

    [Fact]
    public void A_hit_during_enumeration_is_reported()
    {
        var cache = new LruCache<int, int>(2);
        cache.Put(1, 1);
        cache.Put(2, 2);

        Assert.Throws<InvalidOperationException>(() => cache.All(entry => cache.TryGet(entry.Key, out _)));
    }

    [Fact]
    public void A_removed_value_can_be_collected()
    {
        var cache = new LruCache<int, object>(int.MaxValue);
        WeakReference[] values = [PutNew(1), PutNew(2)];
        cache.Remove(1);
        cache.Remove(2);
        GC.Collect();

        Assert.DoesNotContain(values, value => value.IsAlive);
        Assert.Empty(cache);

        [MethodImpl(MethodImplOptions.NoInlining)]
        WeakReference PutNew(int key)
        {
            object value = new();
            cache.Put(key, value);
            return new(value);
        }
    }

    [Fact]
    public void Bad_arguments_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>("capacity", () => new LruCache<int, int>(0));
        Assert.Throws<ArgumentOutOfRangeException>("policy", () => new BoundedCache<int, int>(1, (CachePolicy)99));
        Assert.Throws<ArgumentNullException>("key", () => new LruCache<string, int>(1).Put(null!, 1));
    }
}
