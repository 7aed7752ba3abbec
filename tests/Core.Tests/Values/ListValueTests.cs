using System.Text;
using RespLru.Storage;
using RespLru.Values;
using RespLru.Values.Lists;

namespace RespLru.Core.Tests.Values;

public sealed class ListValueTests : IDisposable
{
    private readonly Keyspace _keyspace = new(1);

    [Theory]
    [InlineData(1, 8, 0)]
    [InlineData(2, 600, 0)]
    [InlineData(3, 3000, 0)]
    [InlineData(4, 12_000, 0)]
    [InlineData(5, 6, 20)]
    [InlineData(6, 40, 300)]
    [InlineData(7, 400, 100)]
    public void Behaves_as_a_plain_list(int seed, int maxElementBytes, int sharedBytes)
    {
        var random = new Random(seed);
        string[] words =
        [
            .. Enumerable.Range(0, 20).Select(i =>
                new string('p', sharedBytes) + new string((char)('a' + i), random.Next(maxElementBytes))),
        ];
        ListValue list = NewList();
        List<string> model = [];

        for (int step = 0; step < 4000; step++)
        {
            // The rare stranger shares no prefix, or only a part of one.
            string word = random.Next(60) == 0
                ? new string('p', random.Next(sharedBytes))
                : words[random.Next(words.Length)];
            Change(list, model, random, word, growing: step % 2000 < 1400);

            Assert.Equal(model.Count, list.Count);
            int index = random.Next(model.Count + 1);
            int count = random.Next(Math.Min(model.Count - index, 8) + 1);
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
        Assert.Equal(0, list.MemoryUsage);
    }

    [Fact]
    public void Is_called_a_listpack_up_to_the_limit_of_Redis_and_again_at_half()
    {
        ListValue list = Filled(ListValue.MaxListpackBytes / 64, elementBytes: 62);
        Assert.Equal("listpack", list.EncodingName);

        list.Add("x"u8);
        list.Drop(ListEnd.Head, 1);
        Assert.Equal("quicklist", list.EncodingName);

        list.Drop(ListEnd.Head, list.Count / 2);
        Assert.Equal("listpack", list.EncodingName);
    }

    [Theory]
    [InlineData(ListEnd.Head, 0, 21.6)]
    [InlineData(ListEnd.Tail, 0, 21.6)]
    [InlineData(ListEnd.Head, 12, 10.5)]
    internal void An_element_costs_one_byte_more_than_it_does_not_share(ListEnd end, int sharedBytes, double most)
    {
        var random = new Random(1);
        ListValue list = NewList();
        byte[] element = new byte[20];
        for (int i = 0; i < 20_000; i++)
        {
            random.NextBytes(element.AsSpan(sharedBytes));
            list.Push(end, element);
        }

        Assert.InRange((double)list.MemoryUsage / list.Count, 21 - sharedBytes, most);
    }

    [Fact]
    public void Gives_memory_back_when_thinned_in_the_middle()
    {
        ListValue list = NewList();
        for (int i = 0; i < 20_000; i++)
        {
            list.Add(i % 20 == 0 ? [(byte)i, 1, 2, 3] : "removed from every page"u8);
        }

        Assert.Equal(19_000, list.Remove("removed from every page"u8, long.MaxValue, ListEnd.Head));
        Assert.InRange(list.MemoryUsage, 1000 * 5, 1000 * 9);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(2000)]
    public void A_queue_allocates_nothing_on_the_managed_heap(int length)
    {
        ListValue list = Filled(length, elementBytes: 10);
        Assert.Equal(0, Allocation.LeastOf(() =>
        {
            for (int i = 0; i < 1000; i++)
            {
                list.Push(ListEnd.Head, "element"u8);
                list.Peek(ListEnd.Tail);
                list.Drop(ListEnd.Tail, 1);
            }
        }));
    }

    public void Dispose() => _keyspace.Dispose();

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
    private ListValue CopyOf(ListValue list)
    {
        if (!list.TryGetPacked(out ReadOnlySpan<byte> packed))
        {
            BlockAudit.VerifyValue(list.Blocks, list.ListBlocks);
        }

        ListValue copy = NewList();
        copy.Open(packed, list.Blocks.Exists ? list.Blocks.Copy() : default);
        list.Drop(ListEnd.Head, list.Count);
        list.Add("overwritten"u8);
        return copy;
    }

    private ListValue NewList() => _keyspace[0].NewValue<ListValue>();

    private ListValue Filled(int count, int elementBytes)
    {
        ListValue list = NewList();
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
