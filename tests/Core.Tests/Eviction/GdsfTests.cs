using RespLru.Eviction;

namespace RespLru.Core.Tests.Eviction;

public class GdsfTests
{
    private readonly PolicyHost _host = new(MaxMemoryPolicy.AllKeysGdsf);

    [Fact]
    public void Entries_go_in_order_of_uses_for_each_byte_and_follow_their_size()
    {
        _host.Add(1, size: 100);
        _host.Add(2, size: 1000);
        _host.Add(3, size: 300);
        _host.Add(4, size: 100);
        Assert.Equal([2, 3, 1, 4], _host.Walk());

        Enumerable.Repeat(_host.HandleOf(2), 4).ToList().ForEach(_host.Policy.Use);
        Assert.Equal([3, 2, 1, 4], _host.Walk());

        _host.Resize(4, 5000);
        _host.Resize(3, 10);
        Assert.Equal([4, 2, 1, 3], _host.Walk());
    }

    [Fact]
    public void Rounding_the_priorities_changes_the_hits_by_less_than_half_a_point()
    {
        const int Capacity = 40;
        const int Requests = 20_000;
        Dictionary<int, (double Priority, int Uses)> exact = [];
        var random = new Random(1);
        (double age, int exactHits, int hits) = (0, 0, 0);
        for (int step = 0; step < Requests; step++)
        {
            int key = (int)Math.Pow(500, random.NextDouble()) + (step / 4000 * 500);
            long size = 1L + (key * 7919 % 100 << (key % 12));
            int uses = exact.GetValueOrDefault(key).Uses + 1;
            exactHits += uses > 1 ? 1 : 0;
            if (uses == 1 && exact.Count == Capacity)
            {
                (int victim, (age, _)) = exact.MinBy(pair => pair.Value.Priority);
                exact.Remove(victim);
            }

            exact[key] = (age + ((double)uses / size), uses);
            if (_host.Contains(key))
            {
                hits++;
                _host.Policy.Use(_host.HandleOf(key));
                continue;
            }

            if (_host.Count == Capacity)
            {
                _host.Evict();
            }

            _host.Add(key, size: size);
        }

        Assert.InRange(hits - exactHits, -Requests / 200, Requests / 200);
    }

    [Fact]
    public void A_small_popular_entry_goes_in_the_end_once_it_is_no_longer_used()
    {
        _host.Add(0, size: 10);
        Enumerable.Repeat(_host.HandleOf(0), 9).ToList().ForEach(_host.Policy.Use);

        int turnovers = 0;
        for (int key = 1; _host.Contains(0); key++, turnovers++)
        {
            _host.Add(key, size: 1000);
            _host.Evict();
        }

        // It is worth a thousand of the others.
        Assert.InRange(turnovers, 950, 1050);
    }
}
