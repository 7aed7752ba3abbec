using RespLru.Blocking;
using RespLru.Engine;
using RespLru.Values;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Lists;

/// <summary>Taking elements from the ends of lists, at once or as soon as there are any.</summary>
internal sealed class ListPopCommands(BlockedClients blocked)
{
    private const CommandTraits Blocks = CommandTraits.Blocking;
    private const string ManySyntax = "numkeys key [key ...] <LEFT | RIGHT> [COUNT count]";
    private const string MoveSyntax = "source destination <LEFT | RIGHT> <LEFT | RIGHT>";
    private const int MaxStackCopyBytes = 256;

    public CommandFamily Family => new("list", AclCategories.List,
    [
        new("lpop", "1.0.0", -2, Write | Fast, OneKey(KeyUse.Take), "key [count]",
            "Takes elements from the head of a list.", context => Pop(context, ListEnd.Head))
        { LaterOptions = [LaterOption.WordsPast("6.2.0", 2)] },
        new("rpop", "1.0.0", -2, Write | Fast, OneKey(KeyUse.Take), "key [count]",
            "Takes elements from the tail of a list.", context => Pop(context, ListEnd.Tail))
        { LaterOptions = [LaterOption.WordsPast("6.2.0", 2)] },
        new("blpop", "2.0.0", -3, Write | Blocks, KeyRange(1, -2, KeyUse.Take), "key [key ...] timeout",
            "Takes the head of the first list that exists, or waits for one.",
            context => PopOrWait(context, ListEnd.Head)),
        new("brpop", "2.0.0", -3, Write | Blocks, KeyRange(1, -2, KeyUse.Take), "key [key ...] timeout",
            "Takes the tail of the first list that exists, or waits for one.",
            context => PopOrWait(context, ListEnd.Tail)),
        new("lmpop", "7.0.0", -4, Write, NoKeys.AndCountedAt(1, KeyUse.Take), ManySyntax,
            "Takes elements from the first list that exists.", PopMany),
        new("blmpop", "7.0.0", -5, Write | Blocks, NoKeys.AndCountedAt(2, KeyUse.Take), $"timeout {ManySyntax}",
            "Takes elements from the first list that exists, or waits for one.", PopMany),
        new("lmove", "6.2.0", 5, Write | DenyOom, TwoKeys(KeyUse.Take, KeyUse.Insert), MoveSyntax,
            "Moves an element from one list to another.",
            context => Move(context, EndAt(context, 3), EndAt(context, 4), null)),
        new("blmove", "6.2.0", 6, Write | DenyOom | Blocks, TwoKeys(KeyUse.Take, KeyUse.Insert),
            $"{MoveSyntax} timeout", "Moves an element from one list to another, or waits for one.",
            context => Move(context, EndAt(context, 3), EndAt(context, 4), context.DeadlineFromSeconds(5))),
        new("rpoplpush", "1.2.0", 3, Write | DenyOom, TwoKeys(KeyUse.Take, KeyUse.Insert), "source destination",
            "Moves the tail of one list to the head of another.",
            context => Move(context, ListEnd.Tail, ListEnd.Head, null)),
        new("brpoplpush", "2.2.0", 4, Write | DenyOom | Blocks, TwoKeys(KeyUse.Take, KeyUse.Insert),
            "source destination timeout", "Moves the tail of one list to the head of another, or waits for one.",
            context => Move(context, ListEnd.Tail, ListEnd.Head, context.DeadlineFromSeconds(3))),
    ]);

    private static void Pop(CommandContext context, ListEnd end)
    {
        long? count = context.Count switch
        {
            2 => null,
            3 => context.NonNegative(2),
            _ => throw Errors.WrongArity(context.Command),
        };

        if (context.Database.Write<ListValue>(context[1]) is { } list)
        {
            Take(context, context[1], list, end, count);
        }
        else if (count is null)
        {
            context.Reply.Null();
        }
        else
        {
            context.Reply.NullArray();
        }
    }

    private void PopOrWait(CommandContext context, ListEnd end) =>
        PopFromFirst(context, PopRequest.ParseSingle(context, end == ListEnd.Tail), asArray: false);

    private void PopMany(CommandContext context) =>
        PopFromFirst(context, PopRequest.ParseMultiple(context, "left"u8, "right"u8), asArray: true);

    private void PopFromFirst(CommandContext context, PopRequest request, bool asArray)
    {
        if (request.FindOrWait<ListValue>(context, blocked, out ReadOnlySpan<byte> key) is { } list)
        {
            long taken = Math.Min(request.Count, list.Count);
            context.Reply.Array(2);
            context.Reply.Bulk(key);
            Take(context, key, list, request.FromHighEnd ? ListEnd.Tail : ListEnd.Head, asArray ? request.Count : null);
            EffectBatch? effect = context.Effect(request.FromHighEnd ? "RPOP"u8 : "LPOP"u8)?.Add(key);
            if (asArray)
            {
                effect?.Add(taken);
            }
        }
    }

    /// <summary>Replies with an array of elements or, given no count, with one alone.</summary>
    private static void Take(CommandContext context, ReadOnlySpan<byte> key, ListValue list, ListEnd end, long? count)
    {
        int taken = (int)Math.Min(count ?? 1, list.Count);
        if (count is not null)
        {
            context.Reply.Array(taken);
        }

        foreach (ReadOnlySpan<byte> element in list.From(end, taken))
        {
            context.Reply.Bulk(element);
        }

        if (taken > 0)
        {
            list.Drop(end, taken);
            context.Database.Changed(key, list, ListEvents.Pop(end));
        }
    }

    private void Move(CommandContext context, ListEnd from, ListEnd to, long? deadline)
    {
        if (context.Database.Write<ListValue>(context[1]) is not { } source)
        {
            if (deadline is null || !blocked.TryBlock(context, new(1, 1, ValueKind.List, deadline.Value)))
            {
                context.Reply.Null();
            }

            return;
        }

        ListValue destination = context.Database.WriteOrCreate<ListValue>(context[2]);
        ReadOnlySpan<byte> element = source.Peek(from);
        context.Reply.Bulk(element);
        if (source == destination)
        {
            Rotate(source, from, to);
            context.Database.Changed(context[2], destination, ListEvents.Push(to));
        }
        else
        {
            // The destination may be refused for lack of room, and the source must then be whole.
            destination.Push(to, element);
            context.Database.Changed(context[2], destination, ListEvents.Push(to));
            source.Drop(from, 1);
        }

        context.Database.Changed(context[1], source, ListEvents.Pop(from));
        if (deadline is not null)
        {
            context.Effect("LMOVE"u8)?.Add(context[1]).Add(context[2]).Add(NameOf(from)).Add(NameOf(to));
        }
    }

    private static ReadOnlySpan<byte> NameOf(ListEnd end) => end == ListEnd.Head ? "LEFT"u8 : "RIGHT"u8;

    private static void Rotate(ListValue list, ListEnd from, ListEnd to)
    {
        ReadOnlySpan<byte> element = list.Peek(from);
        int length = element.Length;
        Span<byte> copy = length <= MaxStackCopyBytes ? stackalloc byte[length] : new byte[length];
        element.CopyTo(copy);
        list.Drop(from, 1);
        list.Push(to, copy);
    }

    private static ListEnd EndAt(CommandContext context, int index) =>
        context.Is(index, "left"u8) ? ListEnd.Head
        : context.Is(index, "right"u8) ? ListEnd.Tail
        : throw Errors.Syntax();
}
