using RespLru.Engine;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Lists;

/// <summary>Pushing onto lists, and working on them by index.</summary>
internal static class ListCommands
{
    private const string PushSyntax = "key element [element ...]";

    public static CommandFamily Family => new("list", AclCategories.List,
    [
        new("lpush", "1.0.0", -3, Write | DenyOom | Fast, OneKey(KeyUse.Insert), PushSyntax,
            "Adds elements at the head of a list.",
            context => Push(context, ListEnd.Head, context.Database.WriteOrCreate<ListValue>(context[1]))),
        new("rpush", "1.0.0", -3, Write | DenyOom | Fast, OneKey(KeyUse.Insert), PushSyntax,
            "Adds elements at the tail of a list.",
            context => Push(context, ListEnd.Tail, context.Database.WriteOrCreate<ListValue>(context[1]))),
        new("lpushx", "2.2.0", -3, Write | DenyOom | Fast, OneKey(KeyUse.Insert), PushSyntax,
            "Adds elements at the head of an existing list.",
            context => Push(context, ListEnd.Head, context.Database.Write<ListValue>(context[1]))),
        new("rpushx", "2.2.0", -3, Write | DenyOom | Fast, OneKey(KeyUse.Insert), PushSyntax,
            "Adds elements at the tail of an existing list.",
            context => Push(context, ListEnd.Tail, context.Database.Write<ListValue>(context[1]))),
        new("llen", "1.0.0", 2, ReadOnly | Fast, OneKey(KeyUse.ReadsOnly), "key", "Gets the length of a list.", Length),
        new("lindex", "1.0.0", 3, ReadOnly, OneKey(KeyUse.Read), "key index", "Gets a list's element by its index.",
            Get),
        new("lset", "1.0.0", 4, Write | DenyOom, OneKey(KeyUse.Update), "key index element",
            "Replaces a list's element by its index.", Set),
        new("lrange", "1.0.0", 4, ReadOnly, OneKey(KeyUse.Read), "key start stop", "Gets a range of a list's elements.",
            Range),
        new("ltrim", "1.0.0", 4, Write, OneKey(KeyUse.Delete), "key start stop",
            "Keeps only a range of a list's elements.", Trim),
    ]);

    private static void Push(CommandContext context, ListEnd end, ListValue? list)
    {
        if (list is not null)
        {
            for (int i = 2; i < context.Count; i++)
            {
                list.Push(end, context[i]);
            }

            context.Database.Changed(context[1], list, ListEvents.Push(end));
        }

        context.Reply.Integer(list?.Count ?? 0);
    }

    private static void Length(CommandContext context) =>
        context.Reply.Integer(context.Database.Read<ListValue>(context[1])?.Count ?? 0);

    private static void Get(CommandContext context)
    {
        if (context.Database.Read<ListValue>(context[1]) is { } list && IndexIn(list, context.Integer(2)) is { } index)
        {
            context.Reply.Bulk(list[index]);
        }
        else
        {
            context.Reply.Null();
        }
    }

    private static void Set(CommandContext context)
    {
        ListValue list = context.Database.Write<ListValue>(context[1]) ?? throw Errors.NoSuchKey();
        int index = IndexIn(list, context.Integer(2)) ?? throw new CommandException("ERR index out of range");
        list.Replace(index, context[3]);
        context.Database.Changed(context[1], list, ListEvents.Set);
        context.Reply.Ok();
    }

    private static void Range(CommandContext context)
    {
        (long first, long last) = (context.Integer(2), context.Integer(3));
        ReplyWriter reply = context.Reply;
        if (context.Database.Read<ListValue>(context[1]) is not { } list)
        {
            reply.Array(0);
            return;
        }

        (int start, int count) = IndexRange.Clip(first, last, list.Count);
        reply.Array(count);
        foreach (ReadOnlySpan<byte> element in list.Range(start, count))
        {
            reply.Bulk(element);
        }
    }

    private static void Trim(CommandContext context)
    {
        (long first, long last) = (context.Integer(2), context.Integer(3));
        if (context.Database.Write<ListValue>(context[1]) is { } list)
        {
            (int start, int count) = IndexRange.Clip(first, last, list.Count);
            KeyEvent keyEvent = count < list.Count ? ListEvents.Trim : ListEvents.TrimOfNothing;
            list.Drop(ListEnd.Head, start);
            list.Drop(ListEnd.Tail, list.Count - count);
            context.Database.Changed(context[1], list, keyEvent);
        }

        context.Reply.Ok();
    }

    private static int? IndexIn(ListValue list, long index) =>
        index >= -list.Count && index < list.Count ? (int)(index < 0 ? index + list.Count : index) : null;
}
