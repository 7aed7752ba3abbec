using System.Text;
using RespLru.Values;
using RespLru.Values.Tables;
using Entry = (double Score, string Member);

namespace RespLru.Core.Tests.Values;

public sealed class SortedSetValueTests : ValueTestBase
{
    private static readonly Comparer<Entry> Order = Comparer<Entry>.Create(
        (a, b) => a.Score != b.Score ? a.Score.CompareTo(b.Score) : string.CompareOrdinal(a.Member, b.Member));

    [Theory]
    [InlineData(1, 100, 10)]
    [InlineData(2, 300, 1000)]
    [InlineData(3, 4000, 1)]
    [InlineData(4, 4000, 5000)]
    public void Behaves_as_a_sorted_list(int seed, int members, int scores)
    {
        var random = new Random(seed);
        SortedSetValue set = New<SortedSetValue>();
        List<Entry> model = [];

        for (int step = 0; step < 6000; step++)
        {
            Entry entry = ((random.Next(scores) - (scores / 2)) / 10.0, $"m{random.Next(members)}");
            Change(set, model, random, entry, growing: step % 3000 < 2400);

            Assert.Equal(model.Count, set.Count);
            int rank = random.Next(model.Count + 1);
            int count = random.Next(Math.Min(model.Count - rank, 10) + 1);
            Assert.Equal(model.GetRange(rank, count), Read(set.Range(rank, count)));
            Assert.Equal(Enumerable.Reverse(model.GetRange(rank, count)), Read(set.Range(rank, count, backward: true)));
            if (step % 10 == 0)
            {
                CheckSearches(set, model, entry, scoresAreEqual: scores == 1);
            }

            if (step % 1100 == 0)
            {
                set = CopyOf(set);
                Assert.Equal(model, Read(set.GetEnumerator()));
            }
        }
    }

    [Theory]
    [InlineData(128, 64, "listpack")]
    [InlineData(129, 4, "skiplist")]
    [InlineData(1, 65, "skiplist")]
    public void Is_packed_within_the_limits_of_Redis(int count, int memberBytes, string encoding)
    {
        SortedSetValue set = Filled(count, memberBytes);

        Assert.Equal(encoding, set.EncodingName);
        Assert.Equal(encoding == "listpack", set.TryGetPacked(out _));
    }

    [Fact]
    public void Takes_a_member_at_every_place_among_full_nodes()
    {
        // Rising scores leave room for one more in each node.
        const int Run = ScoreNode.Capacity - 1;
        for (double score = -0.5; score < 3 * Run; score++)
        {
            SortedSetValue set = Filled(3 * Run, memberBytes: 4);
            for (int node = 0; node < 3; node++)
            {
                set.Add([(byte)node], (node * Run) + 0.25);
            }

            List<Entry> expected = [.. Read(set.GetEnumerator()).Append((score, "new")).Order(Order)];
            set.Add("new"u8, score);

            Assert.Equal(expected, Read(set.GetEnumerator()));
            Assert.Equal(expected.IndexOf((score, "new")), set.RankOf("new"u8, out _));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_tree_of_three_levels_keeps_its_order_as_it_grows_and_drains(int trend)
    {
        var random = new Random(trend);
        SortedSetValue set = New<SortedSetValue>();
        List<Entry> model = [];
        for (int i = 0; i < 9000; i++)
        {
            model.Add((trend == 0 ? random.Next(300) : trend * i, $"m{i}"));
            set.Add(Encoding.ASCII.GetBytes(model[i].Member), model[i].Score);
        }

        model.Sort(Order);
        while (model.Count > 400)
        {
            set = Reloaded(set);
            Assert.True(model.SequenceEqual(Read(set.GetEnumerator())));
            int count = random.Next(400);
            int rank = Math.Clamp(random.Next(-2000, model.Count + 2000), 0, model.Count - count - 1);
            Assert.Equal(rank, set.RankOf(Encoding.ASCII.GetBytes(model[rank].Member), out _));
            set.RemoveRange(rank, count);
            model.RemoveRange(rank, count);
        }
    }

    [Fact]
    public void Adding_to_a_large_set_allocates_nothing_on_the_managed_heap()
    {
        SortedSetValue set = Filled(1000, memberBytes: 8);
        byte[] member = new byte[9];
        int next = 0;
        Assert.Equal(0, Allocation.LeastOf(() =>
        {
            for (int end = next + 300; next < end; next++)
            {
                BitConverter.TryWriteBytes(member, next);
                set.Add(member, next % 97);
            }
        }));
    }

    [Fact]
    public void Packs_any_score_exactly()
    {
        double[] scores = [double.NegativeInfinity, -0.1, 0, double.Epsilon, 1, 1e15 + 1, double.PositiveInfinity];
        SortedSetValue set = New<SortedSetValue>();
        foreach (double score in Enumerable.Reverse(scores))
        {
            set.Add(BitConverter.GetBytes(score), score);
        }

        Assert.Equal(scores, Read(set.GetEnumerator()).Select(entry => entry.Score));
    }

    [Fact]
    public void Memory_follows_the_members_up_and_down()
    {
        SortedSetValue set = Filled(20_000, memberBytes: 8);
        Assert.InRange(set.MemoryUsage / set.Count, 35, 46);

        for (int rank = 0; rank < set.Count; rank++)
        {
            set.RemoveRange(rank, 19);
        }

        Assert.Equal(1000, set.Count);
        Assert.InRange(set.MemoryUsage / set.Count, 35, 130);
    }

    [Fact]
    public void A_pooled_instance_stops_allocating()
    {
        Assert.True(Filled(20, memberBytes: 10).TryGetPacked(out ReadOnlySpan<byte> packed));
        var pooled = new SortedSetValue();
        byte[] stored = packed.ToArray();
        Assert.Equal(0, Allocation.LeastOf(() =>
        {
            pooled.LoadPacked(stored);
            pooled.Add("x"u8, 2.5);
            pooled.RemoveRange(0, 21);
        }));
    }

    private static void Change(SortedSetValue set, List<Entry> model, Random random, Entry entry, bool growing)
    {
        byte[] member = Encoding.ASCII.GetBytes(entry.Member);
        int found = model.FindIndex(other => other.Member == entry.Member);
        int choice = random.Next(20);
        if (choice == 0)
        {
            int count = random.Next(Math.Min(model.Count, growing ? 2 : 150) + 1);
            int rank = random.Next(3) == 0 ? 0 : random.Next(model.Count - count + 1);
            set.RemoveRange(rank, count);
            model.RemoveRange(rank, count);
            return;
        }

        ScoreChange expected =
            found < 0 ? ScoreChange.Added : model[found] == entry ? ScoreChange.None : ScoreChange.Updated;
        if (found >= 0)
        {
            model.RemoveAt(found);
        }

        if (choice < (growing ? 4 : 16))
        {
            Assert.Equal(found >= 0, set.Remove(member));
            return;
        }

        Assert.Equal(expected, set.Add(member, entry.Score));
        model.Insert(~model.BinarySearch(entry, Order), entry);
    }

    private static void CheckSearches(SortedSetValue set, List<Entry> model, Entry entry, bool scoresAreEqual)
    {
        byte[] member = Encoding.ASCII.GetBytes(entry.Member);
        int rank = model.FindIndex(other => other.Member == entry.Member);
        Assert.Equal(rank, set.RankOf(member, out double score));
        Assert.Equal(rank < 0 ? 0 : model[rank].Score, score);
        score = entry.Score;
        Assert.Equal(model.Count(e => e.Score < score), set.CountBefore(SortedSetCut.AtScore(score, false)));
        Assert.Equal(model.Count(e => e.Score <= score), set.CountBefore(SortedSetCut.AtScore(score, true)));
        if (scoresAreEqual)
        {
            int below = model.Count(e => string.CompareOrdinal(e.Member, entry.Member) < 0);
            Assert.Equal(below, set.CountBefore(SortedSetCut.AtMember(member, false)));
            Assert.Equal(below + (rank < 0 ? 0 : 1), set.CountBefore(SortedSetCut.AtMember(member, true)));
        }
    }

    /// <summary>Copies as the keyspace would, then changes the original to show that nothing is shared.</summary>
    private SortedSetValue CopyOf(SortedSetValue set)
    {
        SortedSetValue copy = Reloaded(set);
        set.RemoveRange(0, set.Count / 2);
        set.Add("only in the original"u8, 0);
        return copy;
    }

    private SortedSetValue Filled(int count, int memberBytes)
    {
        SortedSetValue set = New<SortedSetValue>();
        byte[] member = new byte[memberBytes];
        for (int i = 0; i < count; i++)
        {
            Assert.True(BitConverter.TryWriteBytes(member, i));
            set.Add(member, i);
        }

        return set;
    }

    private static List<Entry> Read(SortedSetEnumerator entries)
    {
        List<Entry> read = [];
        foreach (ScoredMember entry in entries)
        {
            read.Add((entry.Score, Encoding.ASCII.GetString(entry.Member)));
        }

        return read;
    }
}
