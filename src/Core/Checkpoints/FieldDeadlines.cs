using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Checkpoints;

/// <summary>Moves the deadlines of hash fields. They are part of their values, so each hash has to change.</summary>
internal static class FieldDeadlines
{
    /// <summary>The latest that a snapshot can hold.</summary>
    private const long MaxDeadline = (1L << 48) - 1;

    /// <summary>It announces nothing, and must not be called from inside a command.</summary>
    public static void Shift(Keyspace keyspace, long milliseconds)
    {
        RecordStore store = keyspace.Store;
        if (milliseconds == 0 || store.Tables.All(table => table.KeysWithExpiringMembers == 0))
        {
            return;
        }

        var hashes = new List<SavedKey>();
        for (int position = 0; position < store.Deadlines.Count; position++)
        {
            Record record = store.At(store.Deadlines.HandleAt(position));
            if (record.Trailer.HasExpiringMembers)
            {
                hashes.Add(SavedKey.Of(store, record));
            }
        }

        foreach (SavedKey key in hashes)
        {
            Entry entry = keyspace[key.Database].OpenStored(key.Name);
            var hash = (HashValue)entry.EditCollection();
            Shift(hash, milliseconds);
            entry.Put(Contents.Of(hash), entry.ExpiresAt);
            keyspace.EndCommand();
        }
    }

    private static void Shift(HashValue hash, long milliseconds)
    {
        // Last first: a packed hash puts a field before others of its deadline, so this keeps their order.
        var fields = new Stack<(byte[] Name, long Deadline)>();
        foreach (HashEntry field in hash)
        {
            if (field.Deadline != Value.Never)
            {
                fields.Push((field.Field.ToArray(), field.Deadline));
            }
        }

        foreach ((byte[] name, long deadline) in fields)
        {
            hash.SetDeadlineAt(hash.Find(name), Math.Clamp(deadline + milliseconds, 1, MaxDeadline));
        }
    }
}
