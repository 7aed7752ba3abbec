using System.Globalization;
using System.Text;
using System.Text.Unicode;
using RespLru.Configuration;
using RespLru.Storage;
using RespLru.Values;
using RespLru.Values.Streams;

namespace RespLru.Testing;

/// <summary>The keyspace as lines for a person to read: <c>db0 "cart" hash {"apples": "3"} ttl 00:20:00</c>.</summary>
internal static class KeyspaceDump
{
    private const int MaxItems = 20;
    private const int MaxWordBytes = 200;

    public static string Of(Keyspace keyspace, int maxKeys)
    {
        List<string> lines = [];
        int leftOut = 0;
        foreach (Database database in keyspace.Databases)
        {
            List<byte[]> keys = SortedKeys(database);
            int shown = Math.Min(keys.Count, maxKeys - lines.Count);
            leftOut += keys.Count - shown;
            foreach (byte[] key in keys[..shown])
            {
                Entry entry = database.OpenStored(key);
                lines.Add($"db{database.Number} {Quote(key)} {entry.Kind.Name()} {Describe(entry, keyspace.Now)}"
                    + TimeLeft(entry.ExpiresAt, keyspace.Now));
                keyspace.EndCommand();
            }
        }

        if (leftOut > 0)
        {
            lines.Add($"... and {leftOut} more");
        }

        return lines.Count == 0 ? "(no keys)" : string.Join('\n', lines);
    }

    /// <summary>The keys that have not expired, in the order of their bytes.</summary>
    public static List<byte[]> SortedKeys(Database database)
    {
        List<byte[]> keys = [];
        foreach (Entry entry in database.AllKeys)
        {
            keys.Add(entry.Key.ToArray());
        }

        keys.RemoveAll(key =>
        {
            bool isGone = !database.Open(key, Access.Peek).Exists;
            database.Keyspace.EndCommand();
            return isGone;
        });
        keys.Sort((x, y) => x.AsSpan().SequenceCompareTo(y));
        return keys;
    }

    private static string Describe(Entry entry, long now)
    {
        List<string> items = [];
        switch (entry.Kind == ValueKind.String ? null : entry.Collection())
        {
            case null:
                return Quote(entry.Text);
            case ListValue list:
                foreach (ReadOnlySpan<byte> element in list.Range(0, Math.Min(list.Count, MaxItems)))
                {
                    items.Add(Quote(element));
                }

                return $"[{Join(items, list.Count)}]";
            case SetValue set:
                foreach (ReadOnlySpan<byte> member in set)
                {
                    items.Add(Quote(member));
                }

                return $"{{{Join(items.Order(StringComparer.Ordinal), set.Count)}}}";
            case SortedSetValue set:
                foreach (ScoredMember scored in set.Range(0, Math.Min(set.Count, MaxItems)))
                {
                    items.Add($"{Quote(scored.Member)}: {scored.Score.ToString(CultureInfo.InvariantCulture)}");
                }

                return $"{{{Join(items, set.Count)}}}";
            case HashValue hash:
                foreach (HashEntry field in hash)
                {
                    items.Add($"{Quote(field.Field)}: {Quote(field.Value)}{TimeLeft(field.Deadline, now)}");
                }

                return $"{{{Join(items.Order(StringComparer.Ordinal), hash.Count)}}}";
            case StreamValue stream:
                return $"[{Join(FirstEntries(stream), stream.Length)}]";
            default:
                return $"({entry.MemoryUsage} bytes)";
        }
    }

    private static List<string> FirstEntries(StreamValue stream)
    {
        List<string> entries = [];
        Span<byte> id = stackalloc byte[StreamId.MaxTextLength];
        StreamCursor cursor = stream.Range(StreamId.Min, StreamId.Max);
        while (entries.Count < MaxItems && cursor.MoveNext())
        {
            List<string> fields = [];
            foreach (StreamEntry.Field field in cursor.Current)
            {
                fields.Add($"{Quote(field.Name)}: {Quote(field.Value)}");
            }

            entries.Add($"{Encoding.ASCII.GetString(cursor.Id.Format(id))} {{{Join(fields, fields.Count)}}}");
        }

        return entries;
    }

    private static string Join(IEnumerable<string> items, long count) =>
        string.Join(", ", items.Take(MaxItems)) + (count > MaxItems ? $", ... and {count - MaxItems} more" : "");

    private static string TimeLeft(long deadline, long now) =>
        deadline == Value.Never ? ""
        : deadline - now < TimeSpan.MaxValue.TotalMilliseconds ? $" ttl {TimeSpan.FromMilliseconds(deadline - now):c}"
        : $" ttl {deadline - now} ms";

    /// <summary>Text stays readable. Anything else is escaped, so that no value can break a line.</summary>
    private static string Quote(scoped ReadOnlySpan<byte> word)
    {
        int length = Math.Min(word.Length, MaxWordBytes);
        while (length < word.Length && length > MaxWordBytes - 3 && (word[length] & 0xC0) == 0x80)
        {
            // The cut would fall inside a character.
            length--;
        }

        ReadOnlySpan<byte> shown = word[..length];
        string text = Encoding.UTF8.GetString(shown);
        string quoted = Utf8.IsValid(shown) && !text.Any(char.IsControl)
            ? $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\""
            : ConfigText.Quote(shown);
        return length < word.Length ? $"{quoted}... ({word.Length} bytes)" : quoted;
    }
}
