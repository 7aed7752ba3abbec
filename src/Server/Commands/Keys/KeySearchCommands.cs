using System.Globalization;
using RespLru.Engine;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Keys;

/// <summary>Finding keys without naming them. None of these commands is a use of any key.</summary>
internal static class KeySearchCommands
{
    private const int KeysPerStep = 1024;

    /// <summary>While expired keys cannot be deleted, a search for a live one must end somehow.</summary>
    private const int MaxFrozenPicks = 100;

    public static CommandFamily Family => new("generic", AclCategories.Keyspace,
    [
        new("keys", "1.0.0", 2, ReadOnly, NoKeys, "pattern", "Lists the keys that match a pattern.", Keys)
        { Subjects = AclCategories.Keyspace | AclCategories.Dangerous },
        new("scan", "2.8.0", -2, ReadOnly, NoKeys, "cursor [MATCH pattern] [COUNT count] [TYPE type]",
            "Lists keys a few at a time.", Scan),
        new("randomkey", "1.0.0", 1, ReadOnly, NoKeys, "", "Gives a key at random.", RandomKey),
    ]);

    private static void Keys(CommandContext context)
    {
        ReadOnlySpan<byte> pattern = context[1];
        bool matchesAll = pattern.SequenceEqual("*"u8);
        int mark = context.Reply.Mark;
        int found = 0;
        var handles = new List<uint>();
        ulong cursor = 0;
        do
        {
            handles.Clear();
            cursor = context.Database.Table.Index.Scan(cursor, KeysPerStep, handles);
            foreach (uint handle in handles)
            {
                Record record = context.Keyspace.Store.At(handle);
                if (!context.Keyspace.IsDue(record.ExpiresAt)
                    && (matchesAll || Glob.IsStrictMatch(pattern, record.Key)))
                {
                    context.Reply.Bulk(record.Key);
                    found++;
                }
            }
        }
        while (cursor != 0);

        context.Reply.InsertArray(mark, found);
    }

    private static void Scan(CommandContext context)
    {
        ulong cursor = ScanOptions.ParseCursor(context[1]);
        var options = new ScanOptions(context, 2);
        string? type = options.TypePosition == 0 ? null : context.Text(options.TypePosition);
        var handles = new List<uint>();
        cursor = context.Database.Table.Index.Scan(cursor, options.Count, handles);
        context.Reply.Array(2);
        context.Reply.Bulk(cursor.ToString(CultureInfo.InvariantCulture));
        int mark = context.Reply.Mark;
        int found = 0;
        foreach (uint handle in handles)
        {
            Record record = context.Keyspace.Store.At(handle);
            if (options.Matches(record.Key) && Live(context, record) is { Exists: true } live
                && (type is null || type.Equals(live.Kind.Name(), StringComparison.OrdinalIgnoreCase)))
            {
                context.Reply.Bulk(live.Key);
                found++;
            }
        }

        context.Reply.InsertArray(mark, found);
    }

    private static void RandomKey(CommandContext context)
    {
        Keyspace keyspace = context.Keyspace;
        for (int picks = 1; context.Database.Count > 0; picks++)
        {
            Record record = keyspace.Store.At(context.Database.Table.Index.PickRandom(keyspace.Random));
            record = keyspace.Expirer.KeepsDueKeys && picks >= MaxFrozenPicks ? record : Live(context, record);
            if (record.Exists)
            {
                context.Reply.Bulk(record.Key);
                return;
            }
        }

        context.Reply.Null();
    }

    private static Record Live(CommandContext context, Record record) => record.Has(RecordBits.HasTrailer)
        ? context.Keyspace.Expirer.ExpireIfDue(record, context.Keyspace.Store.Hash(record.Key))
        : record;
}
