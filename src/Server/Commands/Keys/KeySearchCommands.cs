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
        foreach (Entry entry in context.Database.AllKeys)
        {
            if (!context.Keyspace.IsDue(entry.ExpiresAt) && (matchesAll || Glob.IsStrictMatch(pattern, entry.Key)))
            {
                context.Reply.Bulk(entry.Key);
                found++;
            }
        }

        context.Reply.InsertArray(mark, found);
    }

    private static void Scan(CommandContext context)
    {
        ulong cursor = ScanOptions.ParseCursor(context[1]);
        var options = new ScanOptions(context, 2);
        string? type = options.TypePosition == 0 ? null : context.Text(options.TypePosition);
        KeyScan scan = context.Database.Scan(cursor, options.Count);
        context.Reply.Array(2);
        context.Reply.Bulk(scan.Cursor.ToString(CultureInfo.InvariantCulture));
        int mark = context.Reply.Mark;
        int found = 0;
        foreach (Entry entry in scan)
        {
            if (options.Matches(entry.Key) && entry.UnlessExpired() is { Exists: true } live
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
            Entry entry = context.Database.OpenRandom();
            entry = keyspace.Expirer.KeepsDueKeys && picks >= MaxFrozenPicks ? entry : entry.UnlessExpired();
            if (entry.Exists)
            {
                context.Reply.Bulk(entry.Key);
                return;
            }
        }

        context.Reply.Null();
    }
}
