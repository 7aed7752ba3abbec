using RespLru.Caching;

namespace RespLru.Core.Tests.Caching;

public class ConcurrentCacheTests
{
    private readonly ConcurrentCache<string, int> _cache = new(2);
    private readonly TaskCompletionSource<int> _source = new();
    private int _loads;

    [Fact]
    public async Task Callers_that_miss_together_share_one_load()
    {
        Task<int>[] callers = [Get(), Get(), Get()];
        _source.SetResult(7);

        Assert.Equal(new[] { 7, 7, 7 }, await Task.WhenAll(callers));
        Assert.Equal(7, await Get());
        Assert.Equal((1, 1, 3), (_loads, _cache.Statistics.Hits, _cache.Statistics.Misses));
    }

    [Fact]
    public async Task A_failed_load_reaches_every_caller_and_is_not_remembered()
    {
        Task<int>[] callers = [Get(), Get()];
        _source.SetException(new IOException());

        await Assert.AllAsync(callers, caller => Assert.ThrowsAsync<IOException>(() => caller));
        Assert.Equal(5, _cache.GetOrAdd("key", _ => 5));
    }

    [Fact]
    public async Task Cancelling_the_first_caller_leaves_the_load_to_the_others()
    {
        using var cancellation = new CancellationTokenSource();
        Task<int> first = _cache.GetOrAddAsync("key", _ => _source.Task, cancellation.Token).AsTask();
        Task<int> second = Get();
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => first);
        _source.SetResult(7);

        Assert.Equal(7, await second);
        Assert.True(_cache.ContainsKey("key"));
    }

    [Theory]
    [InlineData("put", 9)]
    [InlineData("remove", 0)]
    [InlineData("clear", 0)]
    public async Task A_load_that_was_overtaken_is_not_stored(string change, int expected)
    {
        Task<int> caller = Get();
        Action overtake = change switch
        {
            "put" => () => _cache.Put("key", 9),
            "remove" => () => _cache.Remove("key"),
            _ => _cache.Clear,
        };
        overtake();
        _source.SetResult(7);

        Assert.Equal(7, await caller);
        Assert.Equal(expected, _cache.ToDictionary().GetValueOrDefault("key"));
    }

    [Fact]
    public void A_loader_may_load_another_key_but_not_its_own()
    {
        Assert.Equal(2, _cache.GetOrAdd("a", _ => 1 + _cache.GetOrAdd("b", _ => 1)));
        Assert.Throws<InvalidOperationException>(() => _cache.GetOrAdd("c", key => _cache.GetOrAdd(key, _ => 1)));
    }

    [Theory]
    [InlineData(CachePolicy.Lru)]
    [InlineData(CachePolicy.TinyLfu)]
    public void Under_many_threads_every_load_is_held_or_reported_evicted(CachePolicy policy)
    {
        const int Threads = 4;
        const int Reads = 5000;
        (int loaded, int evicted) = (0, 0);
        var cache = new ConcurrentCache<int, int>(20, policy, (_, _) => Interlocked.Increment(ref evicted));
        Parallel.For(0, Threads, seed =>
        {
            var random = new Random(seed);
            for (int read = 0; read < Reads; read++)
            {
                int key = random.Next(60);
                Assert.Equal(-key, cache.GetOrAdd(key, Load));
                cache.Capacity = 10 + (read / 100 % 20);
            }
        });

        Assert.Equal(loaded, evicted + cache.ToList().Count);
        Assert.Equal(Threads * Reads, cache.Statistics.Hits + cache.Statistics.Misses);

        int Load(int key)
        {
            Interlocked.Increment(ref loaded);
            return -key;
        }
    }

    private Task<int> Get() => _cache.GetOrAddAsync("key", _ =>
    {
        _loads++;
        return _source.Task;
    }).AsTask();
}
