using RespLru.Eviction;
using RespLru.Values;

namespace RespLru.Storage;

/// <summary>Recounts a keyspace from scratch, for tests and soak runs.</summary>
internal static class KeyspaceAudit
{
    /// <summary>Throws unless the indexes, the eviction order, the expiry heap and the byte counts all agree.</summary>
    public static void Verify(Keyspace keyspace)
    {
        RecordStore store = keyspace.Store;
        var indexed = new HashSet<uint>();
        var views = new ValueViews(store);
        var held = new List<uint>();
        long bytes = 0;
        int withTrailer = 0;
        foreach (KeyTable table in store.Tables)
        {
            var handles = new List<uint>();
            table.Index.Scan(0, int.MaxValue, handles);
            Check(handles.Count == table.Index.Count, "an index's count");
            Check(handles.Count(h => store.At(h).ExpiresAt != Value.Never) == table.ExpiringKeys, "the expiring keys");
            foreach (Record record in handles.Select(store.At))
            {
                Check(indexed.Add(record.Handle), "a record indexed twice");
                VerifyRecord(store, table, record);
                if (record.Kind != ValueKind.String)
                {
                    VerifyCollection(views.Of(record));
                }

                if (store.BlocksOf(record) is { Exists: true } blocks)
                {
                    held.Add(blocks.Handle);
                }

                bytes += store.SizeOf(record);
                withTrailer += record.Has(RecordBits.HasTrailer) ? 1 : 0;
            }
        }

        BlockAudit.VerifyStore(store.Blocks, held);
        Check(indexed.Count == store.Count, "the count of records");
        Check(withTrailer == store.Deadlines.Count, "the size of the expiry heap");
        Check(bytes == store.UsedMemory - store.OverheadBytes, "the bytes in use");
        EvictionPolicy policy = store.Policy;
        for (uint handle = policy.Coldest; handle != 0; handle = policy.Warmer(handle))
        {
            Check(indexed.Remove(handle), "a record in the eviction order that is not indexed, or is there twice");
        }

        Check(indexed.Count == 0, "a record missing from the eviction order");
    }

    private static void VerifyCollection(Value value)
    {
        Check(!value.IsEmpty, "an empty collection");
        if (value.Blocks.Exists)
        {
            BlockAudit.VerifyValue(value.Blocks, value.ListBlocks);
        }
    }

    private static void VerifyRecord(RecordStore store, KeyTable table, Record record)
    {
        Check(record.TableId == table.Id, "a record's table");
        Check(table.Index.Find(store.Arena, store.Hash(record.Key), record.Key).Handle == record.Handle, "a lookup");
        Contents contents = store.ContentsOf(record);
        bool isLongString =
            record.Kind == ValueKind.String && store.TextOf(record).Length > Contents.MaxInlineStringBytes;
        Check(record.Kind != ValueKind.String || isLongString == contents.Blocks.Exists, "the form of a string");
        long due = Math.Min(record.ExpiresAt, contents.NextMemberExpiry);
        Check(record.Has(RecordBits.HasTrailer) == (due != Value.Never), "a trailer");
        if (due != Value.Never)
        {
            Check(store.Deadlines.HandleAt(record.Trailer.HeapPosition) == record.Handle, "a heap position");
            Check(store.Deadlines.DueOf(record) == due && due >= store.Deadlines.FirstDue, "a deadline");
        }
    }

    public static void Check(bool holds, string subject)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"The keyspace audit failed on {subject}.");
        }
    }
}
