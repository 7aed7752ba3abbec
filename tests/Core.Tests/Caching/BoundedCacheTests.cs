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
