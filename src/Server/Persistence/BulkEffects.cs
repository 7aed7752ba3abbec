using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Persistence;

/// <summary>
/// The effects of replacing all keys at once, by a checkpoint or a snapshot: a flush, and then each key.
/// </summary>
internal static class BulkEffects
{
    private const int KeysPerStep = 1024;

    public static void ReplaceAllKeys(this EffectStream effects, Keyspace keyspace)
    {
        if (!effects.IsHeard)
        {
            return;
        }

        effects.Name(0)!.Add("FLUSHALL"u8);
        List<uint> handles = [];
        foreach (Database database in keyspace.Databases)
        {
            ulong cursor = 0;
            do
            {
                cursor = database.Table.Index.Scan(cursor, KeysPerStep, handles);
                handles.ForEach(handle =>
                    Restore(effects, database, database.OpenStored(keyspace.Store.At(handle).Key)));
                handles.Clear();
                keyspace.EndCommand();
            }
            while (cursor != 0);
        }

        effects.Publish();
    }

    private static void Restore(EffectStream effects, Database database, Entry entry) =>
        effects.Name(database.Number)!.Add("RESTORE"u8).Add(entry.Key)
            .Add(entry.ExpiresAt == Value.Never ? 0 : entry.ExpiresAt)
            .Add(DumpPayload.Of(entry, compress: false)).Add("ABSTTL"u8);
}
