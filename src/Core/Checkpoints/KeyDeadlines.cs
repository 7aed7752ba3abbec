using RespLru.Eviction;
using RespLru.Storage;

namespace RespLru.Checkpoints;

/// <summary>Moves the expiry times of keys. <see cref="FieldDeadlines"/> moves those of hash fields.</summary>
internal static class KeyDeadlines
{
    /// <summary>How many records ahead to prefetch.</summary>
    private const int Lookahead = 16;

    public static void Shift(RecordStore store, long milliseconds)
    {
        // First, so that every record is in the policy with its old time.
        EvictionPolicy policy = store.Policy;
        ExpiryHeap deadlines = store.Deadlines;
        var withExpiringMembers = new List<uint>();
        for (int position = 0; position < deadlines.Count; position++)
        {
            store.At(deadlines.HandleAt(Math.Min(position + Lookahead, deadlines.Count - 1))).PrefetchStart();
            Record record = store.At(deadlines.HandleAt(position));
            store.BeforeChange(record);
            ref RecordTrailer trailer = ref record.Trailer;
            store.TableOf(record).MoveExpiry(ref trailer, ExpiryHeap.Shifted(trailer.ExpiresAt, milliseconds));
            if (trailer.HasExpiringMembers)
            {
                withExpiringMembers.Add(record.Handle);
            }
        }

        deadlines.Shift(milliseconds);
        policy.ExpiriesShifted();
        foreach (uint handle in withExpiringMembers)
        {
            Record record = store.At(handle);
            deadlines.Update(record, Math.Min(record.ExpiresAt, store.ContentsOf(record).NextMemberExpiry));
        }
    }
}
