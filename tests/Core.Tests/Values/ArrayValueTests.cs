using RespLru.Values.Arrays;

namespace RespLru.Core.Tests.Values;

public sealed class ArrayValueTests : ValueTestBase
{
    [Theory]
    [InlineData(1, 0UL, 150, 1)]
    [InlineData(2, ArrayValue.MaxIndex - 299, 300, 1)]
    [InlineData(3, 0UL, 2000, 61)]
    public void It_agrees_with_a_sorted_dictionary(int seed, ulong lowest, int choices, int spacing)
    {
        var random = new Random(seed);
        SortedDictionary<ulong, byte[]> model = [];
        ArrayValue array = New<ArrayValue>();
        for (int step = 1; step <= 3000; step++)
        {
            ulong index = Pick();
            ulong near = index + Math.Min((ulong)random.Next(200), ArrayValue.MaxIndex - index);
            switch (random.Next(40))
            {
                case 0:
                    Assert.Equal(Within(index, near).Count(model.Remove), array.Remove(index, near));
                    break;
                case 1:
                    ExpectWalk(index, Pick());
                    break;
                case < 10:
                    Assert.Equal(model.Remove(index) ? 1 : 0, array.Remove(index, index));
                    break;
                case < 16:
                    bool exists = array.TryGet(index, out ReadOnlySpan<byte> found);
                    Assert.Equal(model.GetValueOrDefault(index), exists ? found.ToArray() : null);
                    break;
                default:
                    byte[] element = new byte[random.Next(3) == 0 ? random.Next(120, 135) : random.Next(6)];
                    random.NextBytes(element);
                    Assert.Equal(!model.ContainsKey(index), array.Set(index, element));
                    model[index] = element;
                    break;
            }

            Assert.Equal(model.Count, array.Count);
            if (step % 50 == 0)
            {
                Assert.Equal(model.Count == 0 ? 0 : model.Keys.Last() + 1, array.Length);
                array = Reloaded(array);
            }
        }

        ExpectWalk(0, ArrayValue.MaxIndex);
        Assert.Equal(model.Count, array.Remove(0, ArrayValue.MaxIndex));
        Assert.Equal((0UL, 0), (array.Length, Reloaded(array).PageCount));

        ulong Pick() => lowest + (ulong)(random.Next(choices) * spacing);

        List<ulong> Within(ulong low, ulong high) => [.. model.Keys.Where(key => key >= low && key <= high)];

        void ExpectWalk(ulong from, ulong to)
        {
            List<ulong> expected = Within(Math.Min(from, to), Math.Max(from, to));
            Assert.Equal(expected.Count, array.Walk(from, to).CountRest());
            ArrayWalk walk = array.Walk(from, to);
            foreach (ulong key in from > to ? Enumerable.Reverse(expected) : expected)
            {
                Assert.True(walk.MoveNext() && walk.Index == key && walk.Element.SequenceEqual(model[key]));
            }

            Assert.False(walk.MoveNext());
        }
    }
}
