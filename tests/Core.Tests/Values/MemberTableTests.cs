using System.Text;
using RespLru.Storage;
using RespLru.Values;
using RespLru.Values.Tables;

namespace RespLru.Core.Tests.Values;

public sealed class MemberTableTests : ValueTestBase
{
    [Fact]
    public void Random_edits_match_a_dictionary_while_growing_and_shrinking()
    {
        var random = new Random(1);
        ValueBlocks blocks = Filled(0);
        ref MemberTable table = ref blocks.Edit<MemberTable>(BlockId.Root);
        var model = new Dictionary<int, byte[]>();
        for (int step = 0; step < 60_000; step++)
        {
            int id = random.Next(3000);
            int index = table.IndexOf(blocks, Member(id));
            Assert.Equal(model.ContainsKey(id), index >= 0);
            if (index >= 0)
            {
                Assert.True(table.Read(blocks, index, out ReadOnlySpan<byte> attached).SequenceEqual(Member(id)));
                Assert.True(attached.SequenceEqual(model[id]));
            }

            if (random.Next(20) >= (step / 15_000 % 2 == 0 ? 2 : 19))
            {
                // Lengths on both sides of what a page holds, and some pages that are as full as can be.
                int length = step < 30_000 ? random.Next(3) * random.Next(130) : 254 - Member(id).Length;
                model[id] = new byte[length];
                random.NextBytes(model[id]);
                table.SetAttachment(blocks, table.GetOrAdd(blocks, Member(id), "x"u8, out _), Member(id), model[id]);
            }
            else if (model.Remove(id))
            {
                table.RemoveAt(blocks, index);
            }

            if (step % 5000 == 0)
            {
                Audit(blocks);
            }
        }

        Assert.Equal(model.Count, table.Count);
    }

    [Theory]
    [InlineData(0, 40)]
    [InlineData(5000, -40)]
    public void A_scan_meets_every_lasting_member_once_across_resizes(int passing, int changePerStep)
    {
        const int Lasting = 200;
        ValueBlocks blocks = Filled(Lasting + passing);
        ref MemberTable table = ref blocks.Edit<MemberTable>(BlockId.Root);
        var seen = new List<int>();
        ulong cursor = 0;
        do
        {
            cursor = table.Scan(blocks, cursor, 5, seen);
            Assert.InRange(cursor, 0UL, (ulong)int.MaxValue);
            for (int i = 0; i < changePerStep && table.Count < 3000; i++)
            {
                table.GetOrAdd(blocks, Member(table.Count), [], out _);
            }

            for (int i = 0; i > changePerStep && table.Count > Lasting; i--)
            {
                table.RemoveAt(blocks, table.Count - 1);
            }
        }
        while (cursor != 0);

        Assert.Equal(Enumerable.Range(0, Lasting), seen.Where(index => index < Lasting).Order());
    }

    [Fact]
    public void A_scan_of_a_still_table_meets_each_member_once()
    {
        for (int size = 0; size < 70; size++)
        {
            var found = new List<int>();
            ValueBlocks blocks = Filled(size);
            Assert.Equal(0UL, blocks.Read<MemberTable>(BlockId.Root).Scan(blocks, 0, long.MaxValue, found));
            Assert.Equal(Enumerable.Range(0, size), found.Order());
        }
    }

    [Fact]
    public void A_shallow_segment_splits_until_it_has_the_bits_for_a_high_index()
    {
        ValueBlocks blocks = Filled(0);
        MemberIndex index = default;
        index.Add(blocks, hash: 0x1234_5678, index: 5, place: -1);
        index.Add(blocks, hash: 0xF234_5678, index: 3_000_000, place: -1);
        Assert.Equal((5, 3_000_000), (index.Guess(blocks, 0x1234_5678), index.Guess(blocks, 0xF234_5678)));
    }

    [Fact]
    public void Memory_is_given_back_as_members_go()
    {
        ValueBlocks blocks = Filled(20_000);
        ref MemberTable table = ref blocks.Edit<MemberTable>(BlockId.Root);
        Assert.InRange(blocks.Bytes, 20_000 * 15, 20_000 * 20);
        while (table.Count > 1)
        {
            table.RemoveAt(blocks, 0);
        }

        Audit(blocks);
        Assert.Equal(0, table.IndexOf(blocks, Member(1)));
        Assert.InRange(blocks.Bytes, 1, 10_000);
    }

    private static byte[] Member(int id) => Encoding.ASCII.GetBytes($"m{id}");

    private static void Audit(ValueBlocks blocks) =>
        BlockAudit.VerifyValue(blocks, found => blocks.Read<MemberTable>(BlockId.Root).ListBlocks(blocks, found));

    private ValueBlocks Filled(int size)
    {
        ValueBlocks blocks = New<SetValue>().Store.Create();
        ref MemberTable table = ref blocks.Edit<MemberTable>(blocks.Allocate(64));
        for (int id = 0; id < size; id++)
        {
            table.GetOrAdd(blocks, Member(id), [], out _);
        }

        return blocks;
    }
}
