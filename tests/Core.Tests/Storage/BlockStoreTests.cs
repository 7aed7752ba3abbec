using RespLru.Checkpoints;
using RespLru.Storage;

namespace RespLru.Core.Tests.Storage;

public sealed class BlockStoreTests : IDisposable
{
    private readonly PageSource _pages = new();
    private readonly BlockStore _store;

    public BlockStoreTests() => _store = new BlockStore(_pages);

    public void Dispose()
    {
        _store.Dispose();
        _pages.Dispose();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void BlocksAndTheirFrozenCopiesFollowAModel(int seed)
    {
        var random = new Random(seed);
        ValueBlocks live = Held();
        Dictionary<BlockId, byte[]> model = [];
        List<(FrozenBlocks Frozen, Dictionary<BlockId, byte[]> Model)> snapshots = [];
        for (int step = 0; step < 6000; step++)
        {
            byte[] bytes = new byte[random.Next(4) == 0 ? random.Next(40) : random.Next(3000, 4200)];
            random.NextBytes(bytes);
            BlockId id = model.Count == 0 ? BlockId.None : model.Keys.ElementAt(random.Next(model.Count));
            int choice = random.Next(10);
            if (id == BlockId.None || choice < (step < 3000 ? 7 : 1))
            {
                model.Add(live.Allocate(bytes), bytes);
            }
            else if (choice < 8)
            {
                live.Free(id);
                model.Remove(id);
            }
            else
            {
                byte[] resized = [.. model[id]];
                Array.Resize(ref resized, bytes.Length);
                Assert.True(live.Resize(id, bytes.Length).SequenceEqual(resized));
                bytes.CopyTo(live.Edit(id));
                model[id] = bytes;
            }

            if (step % 250 == 0)
            {
                snapshots.Add((_store.Freeze(live.Handle), new(model)));
                if (snapshots.Count > 3)
                {
                    int oldest = random.Next(snapshots.Count);
                    snapshots[oldest].Frozen.Dispose();
                    snapshots.RemoveAt(oldest);
                }

                _store.Sweep();
                for (int pages = 0; pages < 8; pages++)
                {
                    _store.Compact();
                }

                BlockAudit.VerifyStore(_store, [live.Handle]);
                AssertHolds(model, live);
                AssertHolds(model, live.Copy());
                AssertHolds(model, _store.Build(new SavedBlocks(live, null)));
                snapshots.ForEach(snapshot => AssertHolds(snapshot.Model, snapshot.Frozen.Blocks));
            }
        }

        snapshots.ForEach(snapshot => snapshot.Frozen.Dispose());
        _store.Release(live.Handle);
        SweepAll();
        Assert.Equal((0, 0), (_store.UsedBytes, _store.HeldBytes));
    }

    [Fact]
    public void ASnapshotCopiesOnlyTheBlocksThatChange()
    {
        ValueBlocks live = Held(blocks: 1000);
        long before = _store.UsedBytes;
        using FrozenBlocks frozen = _store.Freeze(live.Handle);
        live.Edit(BlockId.Root)[0] = 1;
        Assert.Equal(0, frozen.Blocks.Read(BlockId.Root)[0]);
        Assert.InRange(_store.UsedBytes - before, 4096, before / 100);
        Assert.Equal(before, _store.HeldBytes);
    }

    [Fact]
    public void AHugeValueStopsCountingAtOnceAndIsFreedInSlices()
    {
        ValueBlocks live = Held(blocks: 2000);
        _store.Release(live.Handle);
        Assert.Equal(0, _store.HeldBytes);
        Assert.Equal(4096, live.Read(BlockId.Root).Length);
        Assert.InRange(SweepAll(), 4, 16);
        Assert.Equal(0, _store.UsedBytes);
    }

    [Fact]
    public void AValueThatNoRecordTakesIsFreedWhenTheCommandEnds()
    {
        _store.Create().Allocate(100);
        _store.Sweep();
        Assert.Equal(0, _store.UsedBytes);
    }

    [Fact]
    public void AReserveLetsAChangeFinishAndThenRefusesTheNext()
    {
        ValueBlocks live = Held(blocks: 1);
        _pages.SystemLimit = 6 << 20;
        Assert.Throws<NoRoomException>(() =>
        {
            for (int i = 0; i < 100; i++)
            {
                live.Reserve(100_000);
                Assert.Null(Xunit.Record.Exception(() => live.Allocate(100_000)));
            }
        });
        Assert.Throws<NoRoomException>(() => live.Allocate(10 << 20));
        BlockAudit.VerifyStore(_store, [live.Handle]);
    }

    [Fact]
    public void TheAuditFindsLostDoubledAndFreedBlocks()
    {
        ValueBlocks live = Held(blocks: 2);
        const BlockId second = BlockId.Root + 1;
        BlockAudit.VerifyValue(live, found => found.Add(second));
        Assert.Throws<InvalidOperationException>(() => BlockAudit.VerifyValue(live, _ => { }));
        Assert.Throws<InvalidOperationException>(() => BlockAudit.VerifyValue(live, f => f.AddRange(second, second)));
        Assert.Throws<InvalidOperationException>(() => BlockAudit.VerifyStore(_store, []));
        live.Free(second);
        Assert.Throws<InvalidOperationException>(() => BlockAudit.VerifyValue(live, found => found.Add(second)));
        Assert.Throws<InvalidOperationException>(() => live.Free(second));
    }

#if DEBUG
    [Fact]
    public void AFreedBlockIsPoisoned()
    {
        ValueBlocks live = Held(blocks: 2);
        ReadOnlySpan<byte> stale = live.Read(BlockId.Root + 1);
        live.Free(BlockId.Root + 1);
        Assert.Equal(BlockStore.Poison, stale[100]);
    }
#endif

    [Fact]
    public void AListInBlocksFollowsAModel()
    {
        ValueBlocks live = Held(blocks: 1);
        ref BlockList<long> list = ref live.Edit<BlockList<long>>(BlockId.Root);
        for (int i = 0; i < 3000; i++)
        {
            list.Add(live, i);
        }

        for (int i = 2999; i >= 0; i--)
        {
            Assert.Equal(i / 2, list.Read(live, i / 2));
            Assert.Equal(i, list.RemoveLast(live));
            BlockList<long> now = list;
            BlockAudit.VerifyValue(live, found => now.ListBlocks(live, found));
        }

        list.Clear(live);
        BlockAudit.VerifyValue(live, _ => { });
    }

    private static void AssertHolds(Dictionary<BlockId, byte[]> model, ValueBlocks blocks)
    {
        Assert.Equal(model.Count, Enumerable.Range(0, blocks.IdLimit).Count(id => blocks.IsAllocated((BlockId)id)));
        Assert.True(model.All(pair => blocks.Read(pair.Key).SequenceEqual(pair.Value)));
    }

    private ValueBlocks Held(int blocks = 0)
    {
        ValueBlocks value = _store.Create();
        _store.Hold(value.Handle);
        _store.Sweep();
        for (int i = 0; i < blocks; i++)
        {
            value.Allocate(4096);
        }

        return value;
    }

    private int SweepAll()
    {
        int slices = 0;
        for (; _store.NeedsSweep; slices++)
        {
            _store.Sweep();
        }

        return slices;
    }
}
