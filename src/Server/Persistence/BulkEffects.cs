using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Persistence;

/// <summary>
/// The effects of replacing all keys at once, by a checkpoint or a snapshot: a flush, and then each key.
/// </summary>
internal static class BulkEffects
{
    /// <summary>The same for the function libraries too.</summary>
    public static void ReplaceAllData(this EffectStream effects, SnapshotData data, EffectTargets targets)
    {
        effects.ReplaceAllFunctions(data, targets);
        effects.ReplaceAllKeys(data.Keyspace, targets);
    }

    /// <summary><see cref="ReplaceAllKeys"/> must follow, and publishes both.</summary>
    public static void ReplaceAllFunctions(this EffectStream effects, SnapshotData data, EffectTargets targets) =>
        effects.Name(0, targets)?.Add("FUNCTION"u8).Add("RESTORE"u8)
            .Add(DumpPayload.OfLibraries(data.Functions.Sources, compress: false)).Add("FLUSH"u8);

    public static void ReplaceAllKeys(
        this EffectStream effects, Keyspace keyspace, EffectTargets targets = EffectTargets.All)
    {
        if (!effects.IsHeard)
        {
            return;
        }

        effects.Name(0, targets)!.Add("FLUSHALL"u8);
        foreach (Database database in keyspace.Databases)
        {
            foreach (Entry entry in database.AllKeys)
            {
                Restore(effects, targets, database, entry);
                keyspace.EndCommand();
            }
        }

        effects.Publish();
    }

    private static void Restore(EffectStream effects, EffectTargets targets, Database database, Entry entry) =>
        effects.Name(database.Number, targets)!.Add("RESTORE"u8).Add(entry.Key)
            .Add(entry.ExpiresAt == Value.Never ? 0 : entry.ExpiresAt)
            .Add(DumpPayload.Of(entry, compress: false)).Add("ABSTTL"u8);
}
