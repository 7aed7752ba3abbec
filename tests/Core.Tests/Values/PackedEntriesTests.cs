using RespLru.Values;

namespace RespLru.Core.Tests.Values;

public sealed class PackedEntriesTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Random_edits_match_a_list(int seed)
    {
        var random = new Random(seed);
        var model = new List<byte[]>();
        var packed = default(PackedEntries);
        for (int step = 0; step < 1500; step++)
        {
            byte[] entry = new byte[random.Next(4) == 0 ? random.Next(250, 260) : random.Next(4)];
            random.NextBytes(entry);
            int index = random.Next(model.Count + 1);
            int offset = packed.OffsetOf(index);
            switch (random.Next(8))
            {
                case 0 when index < model.Count:
                    packed.Replace(offset, entry);
                    model[index] = entry;
                    break;
                case 1:
                    int count = random.Next(Math.Min(12, model.Count - index) + 1);
                    packed.Remove(offset, count);
                    model.RemoveRange(index, count);
                    break;
                case 2:
                    byte[] stored = packed.Bytes.ToArray();
                    packed.Load([]);
                    packed.Load(stored);
                    break;
                default:
                    packed.Insert(offset, entry);
                    model.Insert(index, entry);
                    break;
            }

            int found = model.FindIndex(candidate => candidate.SequenceEqual(entry));
            Assert.Equal(found < 0 ? -1 : packed.OffsetOf(found), packed.Find(entry));
            AssertHolds(model, packed);
        }
    }

    [Fact]
    public void Find_with_a_stride_passes_over_values()
    {
        var packed = default(PackedEntries);
        packed.Append("a"u8);
        packed.Append("b"u8);
        Assert.Equal(-1, packed.Find("b"u8, stride: 2));
        Assert.Equal(PackedEntries.Start, packed.Find("a"u8, stride: 2));
    }

    [Fact]
    public void Flags_travel_with_the_bytes()
    {
        var packed = new PackedEntries { Flags = 5 };
        packed.Append("a"u8);
        var loaded = default(PackedEntries);
        loaded.Load(packed.Bytes);
        Assert.Equal(5, loaded.Flags);
        loaded.Load([]);
        Assert.Equal((0, 0), (loaded.Flags, loaded.Count));
    }

    private static void AssertHolds(List<byte[]> model, PackedEntries packed)
    {
        Assert.Equal(model.Count, packed.Count);
        int offset = PackedEntries.Start;
        foreach (byte[] expected in model)
        {
            int start = offset;
            Assert.True(packed.Read(ref offset).SequenceEqual(expected) && packed.Previous(offset) == start);
        }

        Assert.Equal(packed.End, offset);
    }
}
