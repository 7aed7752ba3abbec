using System.Text;
using RespLru.Values;

namespace RespLru.Core.Tests.Values;

public sealed class ListValueTests
{
    [Theory]
    [InlineData(1, 8)]
    [InlineData(2, 600)]
    [InlineData(3, 3000)]
    [InlineData(4, 12_000)]
    public void Behaves_as_a_plain_list(int seed, int maxElementBytes)
    {
        var random = new Random(seed);
        string[] words =
            [.. Enumerable.Range(0, 20).Select(i => new string((char)('a' + i), random.Next(maxElementBytes)))];
        var list = new ListValue();
        List<string> model = [];

        for (int step = 0; step < 4000; step++)
        {
            Change(list, model, random, words[random.Next(words.Length)], growing: step % 1000 < 600);

            Assert.Equal(model.Count, list.Count);
            int index = random.Next(model.Count + 1);
            int count = random.Next(Math.Min(model.Count - index, 20) + 1);
            List<string> range = model.GetRange(index, count);
            Assert.Equal(range, Read(list.Range(index, count)));
            Assert.Equal(Enumerable.Reverse(range), Read(list.Range(index, count, backward: true)));
            if (step % 250 == 0)
            {
                list = CopyOf(list);
                Assert.Equal(model, Read(list.GetEnumerator()));
            }
        }

        list.Drop(ListEnd.Head, list.Count);
        Assert.InRange(list.MemoryUsage, 1, 1300);
    }

    [Fact]
    public void Is_packed_up_to_one_node_and_again_at_half()
    {
        ListValue list = Filled(ListValue.MaxNodeBytes / 64, elementBytes: 62);
        Assert.Equal("listpack", list.EncodingName);

        list.Add("x"u8);
        list.Drop(ListEnd.Head, 1);
        Assert.Equal("quicklist", list.EncodingName);
        Assert.False(list.TryGetPacked(out _));

        list.Drop(ListEnd.Head, list.Count / 2);
        Assert.Equal("listpack", list.EncodingName);
    }

    [Fact]
    public void Gives_memory_back_when_thinned_in_the_middle()
    {
        var list = new ListValue();
        for (int i = 0; i < 20_000; i++)
        {
            list.Add(i % 100 == 0 ? "kept"u8 : "removed from every node"u8);
        }

        Assert.InRange(list.MemoryUsage, 20_000 * 24, 20_000 * 26);
        Assert.Equal(19_800, list.Remove("removed from every node"u8, long.MaxValue, ListEnd.Head));
        Assert.InRange(list.MemoryUsage, 200 * 6, 200 * 12);
    }

    [Fact]
    public void A_pooled_instance_stops_allocating()
    {
        Assert.True(Filled(20, elementBytes: 10).TryGetPacked(out ReadOnlySpan<byte> packed));
        var pooled = new ListValue();
        byte[] stored = packed.ToArray();
        Assert.Equal(0, Allocation.LeastOf(() =>
        {
            pooled.LoadPacked(stored);
            pooled.Push(ListEnd.Head, "x"u8);
            pooled.Drop(ListEnd.Tail, 21);
            pooled.LoadPacked([]);
        }));
    }

    private static void Change(ListValue list, List<string> model, Random random, string word, bool growing)
    {
        byte[] bytes = Encoding.ASCII.GetBytes(word);
        var end = (ListEnd)random.Next(2);
        int index = random.Next(model.Count);
        switch (model.Count == 0 ? 0 : random.Next(growing ? 0 : 3, 9))
        {
            case < 5:
                list.Push(end, bytes);
                model.Insert(end == ListEnd.Head ? 0 : model.Count, word);
                break;
            case 5:
                index = random.Next(model.Count + 1);
                list.Insert(index, bytes);
                model.Insert(index, word);
                break;
            case 6:
                list.Replace(index, bytes);
                model[index] = word;
                Assert.Equal(bytes, list[index]);
                break;
            case 7:
                int count = random.Next(Math.Min(model.Count, growing ? 2 : 12) + 1);
                list.Drop(end, count);
                model.RemoveRange(end == ListEnd.Head ? 0 : model.Count - count, count);
                break;
            default:
                int limit = random.Next(1, growing ? 3 : 40);
                int expected = Math.Min(limit, model.Count(element => element == word));
                for (int i = 0; i < expected; i++)
                {
                    model.RemoveAt(end == ListEnd.Head ? model.IndexOf(word) : model.LastIndexOf(word));
                }

                Assert.Equal(expected, list.Remove(bytes, limit, end));
                break;
        }
    }

    /// <summary>Copies as the keyspace would, then empties the original to show that nothing is shared.</summary>
    private static ListValue CopyOf(ListValue list)
    {
        var copy = (ListValue)list.Clone();
        if (list.TryGetPacked(out ReadOnlySpan<byte> packed))
        {
            copy = Filled(5, ListValue.MaxNodeBytes);
            copy.LoadPacked(packed);
        }

        list.Drop(ListEnd.Head, list.Count);
        list.Add("overwritten"u8);
        return copy;
    }

    private static ListValue Filled(int count, int elementBytes)
    {
        var list = new ListValue();
        for (int i = 0; i < count; i++)
        {
            list.Add(new byte[elementBytes]);
        }

        return list;
    }

    private static List<string> Read(ListEnumerator elements)
    {
        List<string> read = [];
        foreach (ReadOnlySpan<byte> element in elements)
        {
            read.Add(Encoding.ASCII.GetString(element));
        }

        return read;
    }
}
