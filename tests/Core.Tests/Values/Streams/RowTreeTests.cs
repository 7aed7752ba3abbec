using RespLru.Storage;
using RespLru.Values.Streams;

namespace RespLru.Core.Tests.Values.Streams;

public sealed class RowTreeTests : IDisposable
{
    private readonly Keyspace _keyspace = new(1);
    private readonly ValueBlocks _blocks;
    private RowTree _tree;

    public RowTreeTests() => _blocks = _keyspace[0].NewValue<StreamValue>().Blocks;

    [Theory]
    [InlineData(1, 50, 0)]
    [InlineData(2, 3000, 0)]
    [InlineData(3, 3000, 52)]
    public void It_matches_a_sorted_list_while_it_grows_and_shrinks(int seed, int keys, int keyShift)
    {
        var random = new Random(seed);
        List<StreamId> model = [];
        Dictionary<StreamId, ulong> values = [];
        for (int step = 0; step < 9000; step++)
        {
            var key = new StreamId((ulong)random.Next(keys) << keyShift, (ulong)random.Next(2) * ulong.MaxValue);
            int index = model.BinarySearch(key);
            Row old;
            if (step < 4000 && random.Next(4) > 0)
            {
                ulong value = (ulong)random.NextInt64() << 1 >> random.Next(64);
                Assert.Equal(index >= 0, _tree.Put(_blocks, new Row(key, fourth: value), out old));
                Assert.Equal(values.GetValueOrDefault(key), old.Value(3));
                model.InsertRange(index < 0 ? ~index : 0, index < 0 ? [key] : []);
                values[key] = value;
            }
            else
            {
                Assert.Equal(values.Remove(key, out ulong value), _tree.Remove(_blocks, key, out old));
                Assert.Equal(value, old.Value(3));
                model.RemoveRange(Math.Max(index, 0), index < 0 ? 0 : 1);
            }

            index = model.BinarySearch(key);
            int before = index < 0 ? ~index - 1 : index;
            Assert.Equal(model.Count, _tree.Count);
            Assert.Equal(before >= 0, _tree.TryFindAtOrBefore(_blocks, key, out Row found));
            Assert.Equal(model.ElementAtOrDefault(before), found.Key);
            int count = step % 500 == 0 ? int.MaxValue : 2;
            Assert.Equal(model.Skip(index < 0 ? ~index : index).Take(count), KeysFrom(key).Take(count));
        }

        BlockAudit.VerifyValue(_blocks, found => _tree.ListBlocks(_blocks, found));
    }

    [Theory]
    [InlineData(false, 160)]
    [InlineData(true, 320)]
    public void A_tree_of_three_levels_keeps_its_pages_well_filled_and_frees_them(bool descending, int mostPages)
    {
        StreamId[] keys = [.. Enumerable.Range(0, 20_000).Select(i => new StreamId((ulong)i, 0))];
        foreach (StreamId key in descending ? Enumerable.Reverse(keys) : keys)
        {
            _tree.Put(_blocks, new Row(key), out _);
        }

        Assert.Equal(keys, KeysFrom(StreamId.Min));
        Assert.InRange(_tree.PageCount, RowPage.MaxRows + 2, mostPages);
        Assert.True(keys.All(key => _tree.Remove(_blocks, key, out _)));
        BlockAudit.VerifyValue(_blocks, _ => { });
    }

    public void Dispose() => _keyspace.Dispose();

    private IEnumerable<StreamId> KeysFrom(StreamId key)
    {
        foreach (Row row in _tree.From(_blocks, key))
        {
            yield return row.Key;
        }
    }
}
