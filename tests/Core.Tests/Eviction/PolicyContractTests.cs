using RespLru.Eviction;

namespace RespLru.Core.Tests.Eviction;

/// <summary>What the keyspace relies on, under every policy.</summary>
public class PolicyContractTests
{
    private static readonly MaxMemoryPolicy[] All = Enum.GetValues<MaxMemoryPolicy>();

    public static TheoryData<string> Names => [.. All.Select(policy => policy.Name())];

    [Theory]
    [MemberData(nameof(Names))]
    public void Any_series_of_changes_leaves_every_entry_walkable_and_only_the_right_ones_evictable(string name)
    {
        MaxMemoryPolicy policy = Parse(name);
        var host = new PolicyHost(policy);
        var random = new Random(2);
        int limit = 0;
        for (int step = 0; step < 20_000; step++)
        {
            limit = step % 500 == 0 ? random.Next(1, 1 << random.Next(1, 9)) : limit;
            Change(host, random);
            while (host.Count > limit && host.Policy.EvictableCount > 0)
            {
                EvictOrSpare(host, policy, random);
            }

            if (step % 50 == 0)
            {
                Assert.True(host.Keys.Order().SequenceEqual(host.Walk().Order()));
                Assert.Equal(host.Keys.Count(key => MayGo(host, policy, key)), host.Policy.EvictableCount);
            }
        }

        while (host.Policy.EvictableCount > 0)
        {
            Assert.NotNull(host.Evict());
        }

        Assert.Null(host.Evict());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_switch_to_any_other_policy_loses_nothing(string name)
    {
        var host = new PolicyHost(Parse(name));
        var random = new Random(3);
        foreach (MaxMemoryPolicy next in All.SelectMany(other => new[] { other, Parse(name) }))
        {
            for (int step = 0; step < 200; step++)
            {
                Change(host, random);
            }

            host.SwitchTo(next);
            Assert.True(host.Keys.Order().SequenceEqual(host.Walk().Order()));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Memory_follows_the_count_up_and_down_in_small_steps(string name)
    {
        const int Entries = 5000;
        const int FewPagesBytes = 16 * 1024;
        var host = new PolicyHost(Parse(name));
        var random = new Random(4);
        Assert.InRange(host.Policy.MemoryUsage, 0, 64);

        for (int step = 0; step < 6 * Entries; step++)
        {
            long before = host.Policy.MemoryUsage;
            int key = random.Next(3 * Entries);
            host.Access(key, Entries);
            host.SetExpiry(key, step);
            Assert.InRange(host.Policy.MemoryUsage, 0, Math.Min(before, 25L * host.Count) + FewPagesBytes);
        }

        foreach (int key in host.Keys.ToArray())
        {
            host.Remove(key);
        }

        Assert.InRange(host.Policy.MemoryUsage, 0, 1024);
    }

    private static MaxMemoryPolicy Parse(string name) => All.Single(policy => policy.Name() == name);

    private static bool MayGo(PolicyHost host, MaxMemoryPolicy policy, int key) =>
        policy.Name().StartsWith("allkeys", StringComparison.Ordinal)
        || (policy != MaxMemoryPolicy.NoEviction && host.ExpiryOf(key) != long.MaxValue);

    private static void EvictOrSpare(PolicyHost host, MaxMemoryPolicy policy, Random random)
    {
        uint victim = host.Policy.Victim();
        Assert.True(MayGo(host, policy, host.KeyOf(victim)));
        if (random.Next(10) == 0)
        {
            host.Policy.Remove(victim);
            host.Policy.Add(victim);
        }
        else
        {
            host.Evict();
        }
    }

    private static void Change(PolicyHost host, Random random)
    {
        int key = random.Next(1 << random.Next(2, 10));
        long expiry = random.Next(3) == 0 ? long.MaxValue : random.Next(1000);
        if (random.Next(4) != 0)
        {
            host.Policy.Prepare((uint)random.Next(512));
        }

        if (!host.Contains(key))
        {
            host.Add(key, expiry);
            return;
        }

        Action change = random.Next(10) switch
        {
            0 => () => host.Remove(key),
            1 => () => host.Move(key),
            2 => () => host.SetExpiry(key, expiry),
            3 => () => host.Policy.SetFrequency(host.HandleOf(key), random.Next(300)),
            4 => () => host.Resize(key, random.NextInt64(1L << random.Next(40))),
            _ => () => host.Policy.Use(host.HandleOf(key)),
        };
        change();
    }
}
