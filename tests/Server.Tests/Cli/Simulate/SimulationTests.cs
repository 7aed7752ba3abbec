using RespLru.Cli.Simulate;

namespace RespLru.Tests.Cli.Simulate;

public sealed class SimulationTests
{
    [Fact]
    public void The_optimum_is_the_best_of_all_choices_of_victim_and_no_policy_beats_it()
    {
        var random = new Random(1);
        for (int round = 0; round < 200; round++)
        {
            Trace trace = TraceOf(14, _ => (random.Next(5), random.Next(2) == 0 ? (KeyAction)random.Next(3) : default));
            int size = random.Next(1, 4);
            int best = BestHits(trace.Events, [], size);

            Assert.Equal(best, SimulatedPolicy.Optimum.CountHits(trace, size));
            Assert.All(SimulatedPolicy.All, policy => Assert.InRange(policy.CountHits(trace, size), 0, best));
        }
    }

    [Fact]
    public void The_optimum_misses_once_in_as_many_reads_as_its_size_on_a_loop_one_key_too_long()
    {
        Trace trace = TraceOf(10_010, i => (i % 11, KeyAction.Read));

        Assert.Equal(9000, SimulatedPolicy.Optimum.CountHits(trace, 10));
    }

    [Fact]
    public void A_write_fills_the_cache_a_deletion_empties_it_and_only_reads_count()
    {
        KeyAction[] actions = [KeyAction.Write, KeyAction.Write, KeyAction.Read, KeyAction.Delete, KeyAction.Read];
        var simulation = new Simulation(TraceOf(actions.Length, i => (1, actions[i])), SimulatedPolicy.All, [new(1)]);

        Assert.All(simulation.Policies, policy => Assert.Equal(50, simulation.Percent(policy, new(1))));
    }

    [Theory]
    [InlineData(1, new[] { 1 })]
    [InlineData(30, new[] { 1, 2, 5, 10, 20 })]
    [InlineData(5000, new[] { 20, 50, 100, 200, 500, 1000, 2000, 5000 })]
    public void Default_sizes_are_round_and_suit_the_trace(int keys, int[] sizes) =>
        Assert.Equal(sizes, new Simulation(TraceOf(keys, i => (i, KeyAction.Read)), [], []).Sizes.Select(Keys));

    [Theory]
    [InlineData(100, "^Use allkeys-lru, .*: with maxkeys 200 it hits 98.0% of reads, .* would hit 98.0%.$")]
    [InlineData(500, @"^Use allkeys-tinylfu, which beats allkeys-lru by \d\d.\d points on average: with maxkeys 300 ")]
    [InlineData(5000, "^No read in this trace could have been a hit")]
    public void The_recommendation_follows_the_results(int loop, string pattern)
    {
        Trace trace = TraceOf(5000, i => (i % loop, KeyAction.Read));
        var simulation = new Simulation(trace, SimulatedPolicy.All, [new(300), new(200)]);

        Assert.Matches(pattern, simulation.Recommendation());
    }

    private static int Keys(CacheSize size) => (int)size.Amount;

    private static Trace TraceOf(int length, Func<int, (int Key, KeyAction Action)> eventAt)
    {
        var trace = new Trace();
        foreach ((int key, KeyAction action) in Enumerable.Range(0, length).Select(eventAt))
        {
            trace.Add(trace.NumberOf(BitConverter.GetBytes(key)), action);
        }

        return trace;
    }

    private static int BestHits(ReadOnlySpan<TraceEvent> events, uint[] held, int size)
    {
        if (events is not [TraceEvent next, .. var rest])
        {
            return 0;
        }

        uint[] others = [.. held.Where(key => key != next.Key)];
        if (next.Action == KeyAction.Delete)
        {
            return BestHits(rest, others, size);
        }

        if (others.Length < size)
        {
            bool hit = next.Action == KeyAction.Read && held.Contains(next.Key);
            return (hit ? 1 : 0) + BestHits(rest, [.. others, next.Key], size);
        }

        int best = 0;
        foreach (uint victim in held)
        {
            best = Math.Max(best, BestHits(rest, [.. held.Where(key => key != victim), next.Key], size));
        }

        return best;
    }
}
