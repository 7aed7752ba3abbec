using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values.Arrays;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Arrays;

/// <summary>Setting, appending and deleting the elements of arrays.</summary>
internal static class ArrayWriteCommands
{
    private static readonly KeyEvent SetEvent = new("arset", KeyEventClass.Array);
    private static readonly KeyEvent SetManyEvent = new("armset", KeyEventClass.Array);
    private static readonly KeyEvent AppendEvent = new("arinsert", KeyEventClass.Array);
    private static readonly KeyEvent RingEvent = new("arring", KeyEventClass.Array);
    private static readonly KeyEvent SeekEvent = new("arseek", KeyEventClass.Array);
    private static readonly KeyEvent DeleteEvent = new("ardel", KeyEventClass.Array);
    private static readonly KeyEvent DeleteRangeEvent = new("ardelrange", KeyEventClass.Array);

    public static CommandFamily Family => new("array", AclCategories.Array,
    [
        new("arset", "8.8.0", -4, Write | DenyOom | Fast, OneKey(KeyUse.Update), "key index value [value ...]",
            "Sets consecutive elements of an array.", Set),
        new("armset", "8.8.0", -4, Write | DenyOom | Fast, OneKey(KeyUse.Update), "key index value [index value ...]",
            "Sets elements at any indexes.", SetMany),
        new("arinsert", "8.8.0", -3, Write | DenyOom | Fast, OneKey(KeyUse.Update), "key value [value ...]",
            "Sets elements at an array's cursor, and moves it on.", Append),
        new("arring", "8.8.0", -4, Write | DenyOom, OneKey(KeyUse.Update), "key size value [value ...]",
            "Sets elements at the cursor, which wraps round at a size.", AppendToRing),
        new("arseek", "8.8.0", 3, Write | Fast, OneKey(KeyUse.Update), "key index", "Moves an array's cursor.", Seek),
        new("ardel", "8.8.0", -3, Write | Fast, OneKey(KeyUse.Delete), "key index [index ...]",
            "Deletes elements, and leaves gaps.", context => Delete(context, wordsEach: 1, DeleteEvent)),
        new("ardelrange", "8.8.0", -4, Write, OneKey(KeyUse.Delete), "key start end [start end ...]",
            "Deletes the elements in ranges of indexes.", context => Delete(context, wordsEach: 2, DeleteRangeEvent)),
    ]);

    private static void Set(CommandContext context)
    {
        ulong first = context.Index(2);
        RequireIndexesFor(context.Count - 3, first, "ERR array index overflow");
        ArrayValue array = context.Database.WriteOrCreate<ArrayValue>(context[1]);
        int added = 0;
        for (int i = 3; i < context.Count; i++)
        {
            added += array.Set(first++, context[i]) ? 1 : 0;
        }

        context.Database.Changed(context[1], array, SetEvent);
        context.Reply.Integer(added);
    }

    private static void SetMany(CommandContext context)
    {
        if (context.Count % 2 != 0)
        {
            throw Errors.WrongArity(context.Command);
        }

        context.RequireIndexes(step: 2);
        ArrayValue array = context.Database.WriteOrCreate<ArrayValue>(context[1]);
        int added = 0;
        for (int i = 2; i < context.Count; i += 2)
        {
            added += array.Set(context.Index(i), context[i + 1]) ? 1 : 0;
        }

        context.Database.Changed(context[1], array, SetManyEvent);
        context.Reply.Integer(added);
    }

    private static void Append(CommandContext context)
    {
        ArrayValue array = context.Database.WriteOrCreate<ArrayValue>(context[1]);
        RequireIndexesFor(context.Count - 2, array.Cursor, "ERR insert index overflow");
        for (int i = 2; i < context.Count; i++)
        {
            array.Set(array.Cursor++, context[i]);
        }

        context.Reply.Index(array.Cursor - 1);
        context.Database.Changed(context[1], array, AppendEvent);
    }

    private static void AppendToRing(CommandContext context)
    {
        ulong size = context.Integer(2, "ERR invalid size") is > 0 and long given
            ? (ulong)given
            : throw new CommandException("ERR size must be positive");
        ArrayValue array = context.Database.WriteOrCreate<ArrayValue>(context[1]);
        if (array.NeedsResizing(size))
        {
            // Built apart, so that running out of memory leaves the ring as it was.
            ArrayValue resized = context.Database.NewValue<ArrayValue>();
            array.CopyNewest(size, resized);
            array = resized;
        }

        for (int i = 3; i < context.Count; i++)
        {
            ulong index = array.Cursor % size;
            array.Set(index, context[i]);
            array.Cursor = index + 1;
        }

        context.Reply.Index(array.Cursor - 1);
        context.Database.Changed(context[1], array, RingEvent);
    }

    private static void Seek(CommandContext context)
    {
        ulong cursor = context.Index(2, max: ulong.MaxValue);
        ArrayValue? array = context.Database.Write<ArrayValue>(context[1]);
        if (array is not null)
        {
            array.Cursor = cursor;
            context.Database.Changed(context[1], array, SeekEvent);
        }

        context.Reply.Integer(array is not null);
    }

    private static void Delete(CommandContext context, int wordsEach, KeyEvent keyEvent)
    {
        if (context.Count % wordsEach != 0)
        {
            throw Errors.WrongArity(context.Command);
        }

        context.RequireIndexes();
        ArrayValue? array = context.Database.Write<ArrayValue>(context[1]);
        long deleted = 0;
        for (int i = 2; array is not null && i < context.Count; i += wordsEach)
        {
            (ulong from, ulong to) = (context.Index(i), context.Index(i + wordsEach - 1));
            deleted += array.Remove(Math.Min(from, to), Math.Max(from, to));
        }

        if (deleted > 0)
        {
            context.Database.Changed(context[1], array!, keyEvent);
        }

        context.Reply.Integer(deleted);
    }

    private static void RequireIndexesFor(int count, ulong first, string error)
    {
        if ((ulong)count > ulong.MaxValue - first)
        {
            throw new CommandException(error);
        }
    }
}
