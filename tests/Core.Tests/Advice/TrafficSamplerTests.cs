using RespLru.Advice;
using RespLru.Eviction;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Core.Tests.Advice;

/// <summary>The estimates of a sampled keyspace, beside what real keyspaces of those sizes get.</summary>
public class TrafficSamplerTests
{
    private const int Limit = 6000;

    [Theory]
    [InlineData(0.5, Value.Never, 0)]
    [InlineData(4, 30_000, 0)]
    [InlineData(4, Value.Never, 3)]
    public void An_estimate_follows_size_expiry_and_deletion(double scale, long lifetime, int deletionsInTen)
    {
        using var sampled = new Keyspace(1, seed: 1);
        using var other = new Keyspace(1, seed: 1);
        var sampler = new TrafficSampler(new CacheSetup(MaxMemoryPolicy.AllKeysLru, 0, Limit));
        sampled.SamplerFeed = new SamplerFeed(sampled, sampler);

        Replay(sampled, Limit, lifetime, deletionsInTen);
        double real = Replay(other, (long)(scale * Limit), lifetime, deletionsInTen);

        SizingAdvice advice = sampler.Advise();
        Assert.True(advice.IsReliable);
        Assert.InRange(advice.HitPercent(MaxMemoryPolicy.AllKeysLru, scale), real - 2, real + 2);
    }

    [Fact]
    public void Keys_stored_before_sampling_are_no_misses_and_flushed_keys_are()
    {
        const int Keys = 10_000;
        using var keyspace = new Keyspace(2, seed: 1);
        byte[][] keys = [.. Enumerable.Range(0, Keys).Select(BitConverter.GetBytes)];
        Array.ForEach(keys, key => keyspace[1].Open(key, Access.Write).SetString("v"u8, Value.Never, KeyEvent.New));
        var sampler = new TrafficSampler(new CacheSetup(MaxMemoryPolicy.AllKeysLru, 0, 2 * Keys));
        keyspace.SamplerFeed = new SamplerFeed(keyspace, sampler);

        foreach ((int flushed, double percent) in new[] { (0, 100.0), (0, 100), (1, 0) })
        {
            keyspace.Flush(keyspace[flushed]);
            sampler.ResetCounts();
            Array.ForEach(keys, key => keyspace[1].Open(key, Access.Read));
            Assert.InRange(sampler.Advise().HitPercent(MaxMemoryPolicy.AllKeysArc, 4), percent - 0.1, percent + 8);
        }
    }

    [Fact]
    public void Between_bursts_fewer_keys_are_sampled_and_the_estimate_holds()
    {
        const int Keys = 10_000;
        var sampler = new TrafficSampler(new CacheSetup(MaxMemoryPolicy.AllKeysLru, 0, Keys));
        var random = new Random(1);
        int sampledLater = 0;
        for (int read = 0; read < 2_600_000; read++)
        {
            // Few keys at first, which all fit. Later a quarter of the limit can hold only a quarter of the keys.
            uint hash = (uint)random.Next(read < 1_000_000 ? 5 : Keys) * 0x9E3779B1 ^ 0x8000_0000;
            sampler.CountRead(isHit: true);
            if (sampler.Samples(hash) && !sampler.SkipsHit(hash))
            {
                sampler.Report(new(SampledAction.Read, new SampledKey(hash, 0, 0), Size: 1, Value.Never));
                sampledLater += read >= 1_000_000 ? 1 : 0;
            }
        }

        Assert.InRange(sampledLater, 1_600_000 / 25, 1_600_000 / 15);
        Assert.InRange(sampler.Advise().HitPercent(MaxMemoryPolicy.AllKeysLru, 0.25), 55 - 2, 55 + 2);
    }

    [Fact]
    public void A_missing_key_outside_the_sample_does_not_inflate_the_other_misses()
    {
        const int Keys = 10_000;
        var sampler = new TrafficSampler(new CacheSetup(MaxMemoryPolicy.AllKeysLru, 0, Keys));
        var random = new Random(1);
        for (int read = 0; read < 200_000; read++)
        {
            uint hash = (uint)random.Next(Keys) * 0x9E3779B1;
            bool isHit = read % 200 != 0;
            sampler.CountRead(isHit);
            if (isHit && sampler.Samples(hash))
            {
                sampler.Report(new(SampledAction.Read, new SampledKey(hash, 0, 0), Size: 1, Value.Never));
            }
        }

        Assert.InRange(sampler.Advise().HitPercent(MaxMemoryPolicy.AllKeysLru, 0.5), 50 - 3, 50 + 3);
    }

    [Fact]
    public void All_that_it_ever_allocates_is_within_four_megabytes()
    {
        var random = new Random(1);
        long before = GC.GetAllocatedBytesForCurrentThread();
        var sampler = new TrafficSampler(new CacheSetup(MaxMemoryPolicy.VolatileTtl, 200 << 20, 0));
        for (int now = 0; now < 30_000; now++)
        {
            var key = new SampledKey((uint)random.Next(20_000) * 500, 0, 0);
            sampler.Report(new(SampledAction.Read, key, Size: 0, Value.Never, now));
            sampler.Report(new(SampledAction.Write, key, 1u << random.Next(5, 14), ExpiresAt: now + 20_000, now));
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4_000_000);
    }

    [Theory]
    [InlineData("50 60 70 80 90", 70.9, "Keep allkeys-lru, which hits 70.0%; 4 times the limit would hit 90.0%")]
    [InlineData("50 60 70 70 70", 70, "Keep allkeys-lru, which hits 70.0%; a higher limit would gain less than")]
    [InlineData("50 70 70 70 70", 70, "Keep allkeys-lru, which hits 70.0%; half the limit would hit 70.0%, so it")]
    [InlineData("50 60 70 80 90", 72, "Switch to allkeys-arc, which would hit 72.0% where allkeys-lru hits 70.0%;")]
    public void The_sentence_names_a_policy_and_the_smallest_limit_that_does_well(string lru, double arc, string start)
    {
        var advice = new SizingAdvice
        {
            Setup = new CacheSetup(MaxMemoryPolicy.AllKeysLru, 0, Limit),
            Scales = [0.25, 0.5, 1, 2, 4],
            Policies = [MaxMemoryPolicy.AllKeysLru, MaxMemoryPolicy.AllKeysArc],
            HitPercents = [[.. lru.Split(' ').Select(text => double.Parse(text, null))], [50, 60, arc, 90, 90]],
            Reads = 100_000,
            ObservedHitPercent = 70,
            SampledReads = 2000,
            SampledKeys = 100,
        };

        Assert.StartsWith(start, advice.Sentence());
    }

    /// <summary>An application that fills the cache after a miss, with one request a millisecond.</summary>
    private static double Replay(Keyspace keyspace, long maxKeys, long lifetime, int deletionsInTen)
    {
        keyspace.Evictor.SetLimits(0, maxKeys);
        var random = new Random(2);
        for (long now = 1; now <= 150_000; now++)
        {
            keyspace.SetTime(now, now);
            byte[] key = BitConverter.GetBytes((int)(40_000 * Math.Pow(random.NextDouble(), 3)));
            if (random.Next(10) < deletionsInTen)
            {
                keyspace[0].Delete(key);
            }
            else if (keyspace[0].Open(key, Access.Read) is { Exists: false } missing)
            {
                missing.SetString("v"u8, lifetime == Value.Never ? lifetime : now + lifetime, KeyEvent.New);
                keyspace.Evictor.Settle();
            }
        }

        return 100.0 * keyspace.Stats.Hits / (keyspace.Stats.Hits + keyspace.Stats.Misses);
    }
}
