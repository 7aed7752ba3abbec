using static RespLru.Storage.KeyspaceAudit;

namespace RespLru.Storage;

/// <summary>Proves that every block has exactly one owner, for tests and soak runs.</summary>
internal static class BlockAudit
{
    /// <summary>Throws unless a value reaches each of its blocks exactly once, and names no other.</summary>
    public static void VerifyValue(ValueBlocks blocks, Action<List<BlockId>> listBlocks)
    {
        List<BlockId> listed = [BlockId.Root];
        listBlocks(listed);
        listed.RemoveAll(id => id == BlockId.None);
        Check(listed.TrueForAll(blocks.IsAllocated), "a block that a value names and has freed");
        Check(listed.Distinct().Count() == listed.Count, "a block that a value names twice");
        int allocated = Enumerable.Range(0, blocks.IdLimit).Count(id => blocks.IsAllocated((BlockId)id));
        Check(listed.Count == allocated, "a block that a value has lost");
    }

    /// <summary>Throws unless the held values and the store's own lists account for all its memory, once.</summary>
    /// <param name="store">The store.</param>
    /// <param name="held">The handle in each record that has blocks.</param>
    public static void VerifyStore(BlockStore store, IReadOnlyCollection<uint> held)
    {
        Check(held.All(handle => store.HoldersOf(handle) == 1), "the holders of a value");
        Check(held.Sum(handle => store.At(handle).Bytes) == store.HeldBytes, "the bytes of the held values");
        var values = new HashSet<uint>();
        var places = new List<(uint Handle, long Bytes, bool MayBeShared)>();
        foreach (uint handle in held.Concat(store.Unheld))
        {
            Check(values.Add(handle), "a value with two owners");
            Check(store.TryListPlaces(handle, places), "the owner or the size of a block");
        }

        var seen = new HashSet<uint>();
        long bytes = 0;
        foreach ((uint handle, long size, bool mayBeShared) in places)
        {
            bool isNew = seen.Add(handle);
            Check(isNew || mayBeShared, "a block with two owners");
            bytes += isNew ? size : 0;
        }

        Check(bytes == store.UsedBytes, "a block with no owner");
    }
}
