using RespLru.Engine;
using RespLru.Storage;
using RespLru.Text;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Sorting;

/// <summary>Sorting a list, a set or a sorted set. ALPHA compares bytes, as Redis does in the C locale.</summary>
internal static class SortCommands
{
    private const string Syntax =
        "key [BY pattern] [LIMIT offset count] [GET pattern [GET pattern ...]] [ASC | DESC] [ALPHA]";

    private static readonly KeyEvent StoreEvent = new("sortstore", KeyEventClass.List);

    private const AclCategories Subjects =
        AclCategories.Set | AclCategories.SortedSet | AclCategories.List | AclCategories.Dangerous;

    public static CommandFamily Family => new("generic", Subjects,
    [
        new("sort", "1.0.0", -2, Write | DenyOom,
            OneKey(KeyUse.Read).And(SortOptions.FindDestination, KeyUse.Overwrite), $"{Syntax} [STORE destination]",
            "Sorts a list, a set or a sorted set, and gets or stores the result.", Run),

        // The patterns read keys that no argument names, so Redis reports the keys as movable.
        new("sort_ro", "7.0.0", -2, ReadOnly, OneKey(KeyUse.Read).And(static (_, _) => true, KeyUse.Read), Syntax,
            "Gets the sorted elements of a list, a set or a sorted set.", Run),
    ]);

    private static void Run(CommandContext context)
    {
        var options = new SortOptions(context);
        Entry entry = context.Database.Open(context[1], Access.Read);
        if (entry.Exists && entry.Kind is not (ValueKind.List or ValueKind.Set or ValueKind.SortedSet))
        {
            throw new WrongKindException();
        }

        List<byte[]> elements = entry.Exists ? Arrange(context, options, entry.Collection()) : [];
        if (options.StorePosition > 0)
        {
            // All lookups come first, since each gives back every borrowed value, and would free the new list.
            List<byte[]?> results = [.. Results(context.Database, options, elements)];
            ListValue list = context.Database.NewValue<ListValue>();
            foreach (byte[]? result in results)
            {
                list.Add(result);
            }

            ReadOnlySpan<byte> destination = context[options.StorePosition];
            context.Database.Store(destination, list, StoreEvent);
            NameEffect(context, destination, list);
            context.Reply.Integer(list.Count);
            return;
        }

        context.Reply.Array((long)elements.Count * Math.Max(1, options.Gets.Count));
        foreach (byte[]? result in Results(context.Database, options, elements))
        {
            if (result is null)
            {
                context.Reply.Null();
            }
            else
            {
                context.Reply.Bulk(result);
            }
        }
    }

    // Ties keep the order of the source, and another server holds a set in another order.
    private static void NameEffect(CommandContext context, ReadOnlySpan<byte> destination, ListValue list)
    {
        context.Effect("DEL"u8)?.Add(destination);
        if (list.Count > 0 && context.Effect("RPUSH"u8)?.Add(destination) is { } push)
        {
            foreach (ReadOnlySpan<byte> element in list.From(ListEnd.Head, list.Count))
            {
                push.Add(element);
            }
        }
    }

    private static IEnumerable<byte[]?> Results(Database database, SortOptions options, List<byte[]> elements) =>
        options.Gets.Count == 0
            ? elements
            : elements.SelectMany(_ => options.Gets, (element, pattern) => pattern.Resolve(database, element));

    // Copies of the elements that LIMIT keeps, in their final order.
    private static List<byte[]> Arrange(CommandContext context, SortOptions options, Value source)
    {
        int size = SizeOf(source);
        (int start, int count) = options.Window(size);

        // A set has no order of its own, and what is stored or scripted should not depend on chance.
        bool forcesOrder = options.SkipsSorting && source is SetValue
            && (options.StorePosition > 0 || context.Client.Role == ClientRole.Script);
        if (options.SkipsSorting && !forcesOrder)
        {
            return Copy(source, start, count, options.Descending);
        }

        List<byte[]> elements = Copy(source, 0, size, fromEnd: false);
        SortPattern? by = forcesOrder ? null : options.By;
        bool alphabetical = options.Alphabetical || forcesOrder;
        var items = new Item[size];
        for (int i = 0; i < size; i++)
        {
            byte[]? weight = by is null ? elements[i] : by.Resolve(context.Database, elements[i]);
            items[i] = alphabetical ? new(0, weight, i) : new(ParseScore(weight), elements[i], i);
        }

        Array.Sort(items, options.Descending ? Item.CompareDescending : Item.CompareAscending);
        return [.. items.Skip(start).Take(count).Select(item => elements[item.Index])];
    }

    private static int SizeOf(Value source) => source switch
    {
        ListValue list => list.Count,
        SortedSetValue sorted => sorted.Count,
        _ => ((SetValue)source).Count,
    };

    private static List<byte[]> Copy(Value source, int skipped, int count, bool fromEnd)
    {
        var elements = new List<byte[]>(count);
        if (count == 0)
        {
            return elements;
        }

        int first = fromEnd ? SizeOf(source) - skipped - count : skipped;
        if (source is ListValue list)
        {
            foreach (ReadOnlySpan<byte> element in list.Range(first, count, fromEnd))
            {
                elements.Add(element.ToArray());
            }
        }
        else if (source is SortedSetValue sorted)
        {
            foreach (ScoredMember scored in sorted.Range(first, count, fromEnd))
            {
                elements.Add(scored.Member.ToArray());
            }
        }
        else
        {
            var set = (SetValue)source;
            Span<byte> scratch = stackalloc byte[IntegerText.MaxLength];
            for (int i = 0; i < count; i++)
            {
                elements.Add(set.MemberAt(set.PositionOf(skipped + i), scratch).ToArray());
            }
        }

        return elements;
    }

    // As in Redis, a weight ends at its first zero byte, and a missing or empty one is 0.
    private static double ParseScore(ReadOnlySpan<byte> text)
    {
        text = text.IndexOf((byte)0) is >= 0 and int end ? text[..end] : text;
        if (text.IsEmpty)
        {
            return 0;
        }

        return DoubleText.TryParse(text.TrimStart(" \t\n\v\f\r"u8), out double score) && !double.IsSubnormal(score)
            ? score
            : throw new CommandException("ERR One or more scores can't be converted into double");
    }

    /// <summary>Orders by score and then by text, with a missing text first. Ties keep the source's order.</summary>
    private readonly record struct Item(double Score, byte[]? Text, int Index)
    {
        public static int CompareAscending(Item left, Item right) =>
            Compare(left, right) is not 0 and int order ? order : left.Index - right.Index;

        public static int CompareDescending(Item left, Item right) =>
            Compare(right, left) is not 0 and int order ? order : left.Index - right.Index;

        private static int Compare(Item left, Item right) =>
            left.Score != right.Score ? left.Score.CompareTo(right.Score)
            : left.Text is null || right.Text is null ? (left.Text is not null).CompareTo(right.Text is not null)
            : left.Text.AsSpan().SequenceCompareTo(right.Text);
    }
}
